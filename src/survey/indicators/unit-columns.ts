import { findColumn } from "../../io/table/columns.js";
import type { Field, FieldList } from "../../io/table/fields.js";
import { type Batch, cellError, type Table } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import type { RecordDesign } from "../design/design.js";
import type { Rows } from "../design/totals.js";
import type { Indicator, Population } from "./indicator.js";
import { dividesByLine } from "./indicators.js";
import { isRelative, type Line, linesOf, SIDES } from "./line.js";

/** What some records have besides their values and weights. A line that is a share of the median is not yet known. */
export type UnitColumns = Pick<Population, "below" | "above" | "denominators">;

/** Reads the records' own lines and denominators, and refuses the values that the indicators cannot take. */
export function unitColumnsReader(
  table: Table,
  design: RecordDesign,
  indicators: readonly Indicator[],
  fields: FieldList,
): (rows: Rows, values: readonly Float64Array[], batch: Batch) => UnitColumns {
  const lines = linesOf(design);
  const fieldOf = (line: Line | undefined, side: string): Field | undefined =>
    typeof line === "object" && "column" in line
      ? fields.addNumber({ column: findColumn(table, line.column, side) })
      : undefined;
  const lineFields = SIDES.map((side) => fieldOf(lines[side], side));
  const denominator =
    design.denominator === undefined
      ? undefined
      : fields.addNumber({
          column: findColumn(table, design.denominator, "denominator"),
          missing: design.missing,
          yesNo: true,
        });
  const least = indicators.some(dividesByLine) ? 0 : -Infinity;
  const noNegatives = indicators.find((one) => one.kind === "ordered" && one.range === "share");
  const valueColumns = design.value.map((name) => findColumn(table, name, "value"));

  return (rows, values, batch) => {
    const refuse = (row: number, column: number, value: number, complaint: string): never => {
      const cell = { position: batch.positions[row], column, value: Number.isNaN(value) ? "" : String(value) };
      throw cellError(table, cell, complaint);
    };
    for (let k = 0; noNegatives && k < values.length; k++) {
      for (let row = 0; row < rows.length; row++) {
        if (!(values[k][row] < 0) || rows.cell[row] < 0 || rows.weight[row] === 0) continue;
        const leaveOut = mention("where", `${table.columns[valueColumns[k]]}>=0`);
        const complaint = `is negative, and a ${noNegatives.title} needs values of 0 or more. Set such values to 0, leave them out with ${leaveOut}, or name a code for no answer with ${mention("missing")}.`;
        refuse(row, valueColumns[k], values[k][row], complaint);
      }
    }
    const columns: UnitColumns = { denominators: denominator && batch.numbers[denominator.field] };
    SIDES.forEach((side, s) => {
      const [line, own] = [lines[side], lineFields[s]];
      if (line === undefined || isRelative(line)) return;
      columns[side] = own ? batch.numbers[own.field] : (line as number);
      for (let row = 0; own && row < rows.length; row++) {
        const value = batch.numbers[own.field][row];
        if (value > least || rows.cell[row] < 0) continue;
        if (values.every((outcome) => Number.isNaN(outcome[row]))) continue;
        const complaint = Number.isNaN(value)
          ? `gives this record no line for ${mention(side)}. Fill it in, or leave the record out with ${mention("where")}.`
          : "cannot be a poverty line, since the gap is a share of it. Give every record a line above 0.";
        refuse(row, own.column, value, complaint);
      }
    });
    return columns;
  };
}
