import type { NumberColumn } from "../../io/table/columns.js";
import { cellError, type Mark } from "../../io/table/table.js";
import { quoted } from "../../messages/notices.js";
import { pick } from "../../numerics/vectors.js";
import type { AreaRows } from "../areas/area-rows.js";

/** The options that name the columns of numbers in a table of areas. The first that is given is the figure itself. */
export const MEASURES = [
  "estimate",
  "count",
  "size",
  "se",
  "variance",
  "cv",
  "moe",
  "lower",
  "upper",
  "denominator",
  "denominatorMoe",
] as const;
export type Measure = (typeof MEASURES)[number];

/** One measure's cells, by area. */
export interface Cells {
  values: Float64Array;
  percent: boolean;
  /** Names the file and column, to begin a message about all the cells. */
  title: string;
  /** 1 where the publisher's sign says that there is no sampling error. */
  exact: Float64Array;
  markOf(area: number): Mark | undefined;
  /** Throws for the first area whose value fails. */
  require(holds: (value: number, area: number) => boolean, complaint: (area: number) => string): void;
}

/** Gives a measure's cells, or undefined if no option names it. */
export type MeasureReader = (measure: Measure) => Cells | undefined;

export function cellsOf(
  { table, positions }: AreaRows,
  column: number,
  { values: all, percent, marks }: NumberColumn,
  rows: Int32Array,
): Cells {
  const values = pick(all, rows);
  return {
    values,
    percent,
    title: `${table.name}, column ${quoted(table.columns[column])}`,
    exact:
      marks.size === 0
        ? new Float64Array(rows.length)
        : Float64Array.from(rows, (row) => Number(marks.get(row)?.kind === "no-sampling-error")),
    markOf: (area) => marks.get(rows[area]),
    require(holds, complaint) {
      for (let area = 0; area < values.length; area++) {
        if (Number.isNaN(values[area]) || holds(values[area], area)) continue;
        const cell = { position: positions[rows[area]], column, value: String(values[area]) };
        throw cellError(table, cell, complaint(area));
      }
    },
  };
}
