import { findColumn } from "../../io/table/columns.js";
import type { Field } from "../../io/table/fields.js";
import { type Batch, cellError, type Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import type { RecordSink } from "../design/scan.js";
import type { Attribute, AttributeRequest } from "./area-rows.js";
import { AreaKey, type KeyColumns } from "./key.js";

interface FirstCell {
  level: number;
  text: string;
  position: number;
}

/** A column of the respondents' records that describes their areas, as a province does. It is read as they pass. */
export class RecordAttribute {
  private readonly table: Table;
  private readonly keyColumns: KeyColumns;
  private readonly column: number;
  /** By the level of the area's code. */
  private readonly firstCells: (FirstCell | undefined)[] = [];
  private codes: readonly string[] = [];

  constructor(table: Table, keyColumns: KeyColumns, { name, option }: AttributeRequest) {
    this.table = table;
    this.keyColumns = keyColumns;
    this.column = findColumn(table, name, option);
  }

  readonly sink: RecordSink = (fields) => {
    const key = new AreaKey(this.table, this.keyColumns, fields);
    const field = fields.addText(this.column);
    return ({ cell }, _, batch) => {
      const { codes, levels } = key.read(batch, new Uint8Array(batch.length)).areas;
      this.codes = levels;
      for (let row = 0; row < batch.length; row++) if (cell[row] >= 0) this.note(codes[row], batch, field, row);
    };
  };

  /** `sampled` holds each area's code as the records spell it, and is undefined for an area that has none. */
  attribute(sampled: readonly (string | undefined)[], codes: readonly string[]): Attribute {
    const { table, column } = this;
    const name = table.columns[column];
    const byCode = new Map<string | undefined, FirstCell | undefined>(
      this.codes.map((code, level) => [code, this.firstCells[level]]),
    );
    return {
      name,
      percent: false,
      texts: sampled.map((code) => byCode.get(code)?.text ?? null),
      error(area, complaint, code = "invalid-value") {
        const message =
          sampled[area] === undefined
            ? `Area ${quoted(codes[area])} has no records in ${table.name}, so it has no value in column ${quoted(name)}. Add that column to the ${mention("frame")}.`
            : `${table.name}, column ${quoted(name)}: every record of area ${quoted(codes[area])} ${complaint}`;
        return new AreawiseError(code, message, { file: table.name, column: name, value: codes[area] });
      },
    };
  }

  /** An empty cell is passed over, since the area's other records can speak for it. */
  private note(area: number, { texts, positions }: Batch, { field }: Field, row: number): void {
    const { codes, levels, labels } = texts[field];
    const level = codes[row];
    const first = this.firstCells[area];
    if (level < 0 || level === first?.level) return;
    const cell = { level, text: labels[level] ?? levels[level], position: positions[row] };
    this.firstCells[area] = cell;
    if (first === undefined) return;
    const { table, column } = this;
    const both = mention("area", `${table.columns[column]},${this.keyColumns.area}`);
    throw cellError(
      table,
      { position: cell.position, column, value: cell.text },
      `puts area ${quoted(this.codes[area])} in a second group: on ${table.unit} ${first.position} it is in ${quoted(first.text)}. Correct it, or, if these are two areas with one code, give ${both}.`,
    );
  }
}
