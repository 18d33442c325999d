import { findColumn } from "../../io/table/columns.js";
import type { Field, FieldList } from "../../io/table/fields.js";
import { tableFrom } from "../../io/table/memory.js";
import { type Batch, cellError, type Table, type TextColumn } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { type AreaRows, type AttributeRequest, readAreaRows } from "../areas/area-rows.js";

/** Columns of the census that describe its areas, such as their names or provinces, and so serve as a frame. */
export class AreaValues {
  private readonly table: Table;
  private readonly requests: readonly AttributeRequest[];
  /** For each area's code, its number or the code of its text. */
  private readonly columns: (Field & { isNumber: boolean; firsts: number[]; text?: TextColumn })[];

  constructor(table: Table, requests: readonly AttributeRequest[], fields: FieldList) {
    this.table = table;
    this.requests = requests;
    this.columns = requests.map(({ name, option, kind }) => {
      const column = findColumn(table, name, option);
      return {
        ...(kind === "number" ? fields.addNumber({ column }) : fields.addText(column)),
        isNumber: kind === "number",
        firsts: [],
      };
    });
  }

  /** `areas` has a negative code for each row that is left out. */
  add(batch: Batch, areas: TextColumn): void {
    this.columns.forEach((own, k) => {
      const { field, column, isNumber, firsts } = own;
      own.text = isNumber ? undefined : batch.texts[field];
      const cells = own.text?.codes ?? batch.numbers[field];
      while (firsts.length < areas.levels.length) firsts.push(Infinity);
      for (let row = 0; row < batch.length; row++) {
        const area = areas.codes[row];
        if (area < 0 || Object.is(firsts[area], cells[row])) continue;
        if (firsts[area] !== Infinity) {
          const value = isNumber ? String(cells[row]).replace("NaN", "") : (own.text?.levels[cells[row]] ?? "");
          const { option } = this.requests[k];
          const cure =
            option === "covariates"
              ? "The survey has no such column, so it must describe whole areas: add it to the survey, or drop the covariate."
              : `${mention(option)} needs one value for each area: correct it, or give the column in a ${mention("frame")}.`;
          const complaint = `differs from an earlier row of area ${quoted(areas.levels[area])}. ${cure}`;
          throw cellError(this.table, { position: batch.positions[row], column, value }, complaint);
        }
        firsts[area] = cells[row];
      }
    });
  }

  /** The frame of some of the areas, given by their codes' positions. */
  frame(areas: TextColumn, kept: readonly number[]): AreaRows {
    const { table } = this;
    const key = "\0area";
    const columns = this.columns.map(({ column, firsts, text }) => [
      table.columns[column],
      kept.map((area) => (text ? (text.labels[firsts[area]] ?? text.levels[firsts[area]]) : firsts[area])),
    ]);
    const frame = tableFrom(
      Object.fromEntries([[key, kept.map((area) => areas.levels[area])], ...columns]),
      `the areas of ${table.name}`,
    );
    const attributes = this.requests.map((request, k) => ({ ...request, name: table.columns[this.columns[k].column] }));
    const rows = readAreaRows(frame, { area: key, keepCodes: true, keepTotals: true, measures: [], attributes });
    const labels = kept.map((area) => areas.labels[area]);
    return { ...rows, table, labels: labels.some((label) => label !== undefined) ? labels : undefined };
  }
}
