// A line given with `below` or `above` can mean two things when the outcome is not stored as the user sees it.
import { yesNoCodes } from "../../io/table/labelled.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";

interface Lines {
  below?: number;
  above?: number;
  percent?: boolean;
}

/** Codes labelled Yes and No are read as 1 and 0. A line that was plainly meant for the codes is refused. */
export function checkLinesOnYesNo(table: Table, column: number, { below, above }: Lines): void {
  const answers = [...(yesNoCodes(table.valueLabels?.[column] ?? new Map()) ?? [])];
  if ((below ?? above) === undefined || answers.every(([code, answer]) => code === answer)) return;
  const counts = (value: number): boolean => value > (above ?? -Infinity) && value < (below ?? Infinity);
  const countsByCode = answers.map(([code]) => counts(Number(code)));
  const partsCodes = new Set(countsByCode).size > 1;
  const agrees = answers.every(([, answer], at) => counts(answer) === countsByCode[at]);
  if (counts(0) !== counts(1) && (agrees || !partsCodes)) return;
  const name = table.columns[column];
  const codes = answers.map(([code, answer]) => `${code} for ${answer === 1 ? "yes" : "no"}`).join(" and ");
  throw new AreawiseError(
    "ambiguous-input",
    `${table.name}, column ${quoted(name)}: its codes, ${codes}, are read as 1 for yes and 0 for no, so ${mention(below === undefined ? "above" : "below")} would not apply to them. Name the answer to count instead, as in ${mention("equals", answers[0][0])}.`,
    { file: table.name, column: name },
  );
}

/**
 * Cells shown as 20% are compared with a line as 20, though a spreadsheet holds 0.2 and their mean is given as 0.2.
 * So a line of 1 or less is doubtful: it is refused if every value lies on one side of it, and otherwise draws a warning.
 */
export class PercentLineCheck {
  private readonly lines: [key: "below" | "above", line: number][];
  private least = Infinity;
  private greatest = -Infinity;

  constructor(design: Lines) {
    this.lines = (["below", "above"] as const).flatMap((key) => {
      const line = design[key];
      return !design.percent && line && Math.abs(line) <= 1 ? [[key, line]] : [];
    });
  }

  add(values: Float64Array, length: number): void {
    for (let row = 0; this.lines.length > 0 && row < length; row++) {
      if (values[row] < this.least) this.least = values[row];
      if (values[row] > this.greatest) this.greatest = values[row];
    }
  }

  /** Call this only if the cells had percent signs. */
  finish(table: Table, column: number): Notice[] {
    const { least, greatest } = this;
    const name = table.columns[column];
    return this.lines.flatMap(([key, line]) => {
      const asPercent = Number((100 * line).toPrecision(15));
      const message = `${table.name}, column ${quoted(name)}: its cells are percentages from ${least}% to ${greatest}%, and ${mention(key, line)} means ${line}%. For ${asPercent}%, give ${mention(key, asPercent)}; if you do mean ${line}%, add ${mention("percent")}.`;
      if (line > 0 ? least > line : greatest < line) {
        throw new AreawiseError("ambiguous-input", message, { file: table.name, column: name });
      }
      return least <= asPercent && asPercent <= greatest ? [{ code: "line-read-as-percent", message }] : [];
    });
  }
}
