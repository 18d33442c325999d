import { findColumn } from "../../io/table/columns.js";
import type { Table, TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, quoted } from "../../messages/notices.js";

/** Whether a cell says what the user typed: ignoring case, as the same number, or by its value label. */
export function sameValue(typed: string, level: string, label: string | undefined): boolean {
  const plain = (text: string): string => text.trim().normalize("NFC").toLowerCase();
  if (plain(typed) === plain(level) || (label !== undefined && plain(typed) === plain(label))) return true;
  const numeric = /^[+-]?\d{1,15}([.,]\d+)?$/;
  return (
    numeric.test(typed) &&
    numeric.test(level) &&
    Number(typed.replace(",", ".")) === Number(level.replace(/,(?!\d{3}$)/, "."))
  );
}

/** The distinct values of a column, for a message. */
export function valuesOf({ levels, labels }: TextColumn): string {
  return levels.length === 0
    ? "none"
    : listed(
        levels.map((level, i) => labels[i] ?? level),
        8,
      );
}

interface Condition {
  column: number;
  values: string[];
  negated: boolean;
  /** By level, as far as levels have been met. */
  matches: boolean[];
}

/** The rows that `where` keeps. Conditions on one column are alternatives; different columns must all hold. */
export class Selection {
  /** The text columns to read, in the order in which `keeps` expects them. */
  readonly columns: number[];
  private readonly conditions: Condition[] = [];
  private readonly table: Table;
  private readonly key: string;

  constructor(table: Table, where: readonly string[] = [], key = "where") {
    this.table = table;
    this.key = key;
    for (const text of where) {
      const parts = /^(.+?)(!?)=(.*)$/s.exec(text);
      if (!parts)
        throw new AreawiseError(
          "invalid-option",
          `${mention(key)} cannot be ${quoted(text)}. It takes COL=VALUE or COL!=VALUE.`,
        );
      const column = findColumn(table, parts[1], key);
      const negated = parts[2] === "!";
      const earlier = this.conditions.find((condition) => condition.column === column && condition.negated === negated);
      if (earlier) earlier.values.push(parts[3].trim());
      else this.conditions.push({ column, values: [parts[3].trim()], negated, matches: [] });
    }
    this.columns = this.conditions.map(({ column }) => column);
  }

  keeps(texts: readonly TextColumn[], row: number): boolean {
    let kept = true;
    for (let c = 0; c < this.conditions.length; c++) {
      const { values, negated, matches } = this.conditions[c];
      const { codes, levels, labels } = texts[c];
      for (let level = matches.length; level < levels.length; level++) {
        matches.push(values.some((value) => fits(value, levels[level], labels[level])));
      }
      if ((codes[row] < 0 ? values.includes("") : matches[codes[row]]) === negated) kept = false;
    }
    return kept;
  }

  /** After the last row: a value that the column never holds is a slip, whichever way it was asked for. */
  requireMatches(texts: readonly TextColumn[], kept: number): void {
    this.conditions.forEach(({ column, values }, c) => {
      const { levels, labels } = texts[c];
      const absent = values.find((value) => value !== "" && !levels.some((level, i) => fits(value, level, labels[i])));
      if (absent === undefined) return;
      const name = this.table.columns[column];
      throw new AreawiseError(
        "invalid-option",
        `${this.table.name}: no row has ${quoted(absent)} in column ${quoted(name)}, as ${mention(this.key)} asks. Its values are ${valuesOf(texts[c])}.`,
        { file: this.table.name, column: name, value: absent },
      );
    });
    if (kept > 0) return;
    const file = this.table.name;
    if (this.conditions.length === 0)
      throw new AreawiseError("empty-file", `${file} has no rows of data. Check that it is the right file.`, { file });
    throw new AreawiseError(
      "invalid-option",
      `${file}: no row meets every ${mention(this.key)} condition. Remove one.`,
      {
        file,
      },
    );
  }
}

function fits(value: string, level: string, label: string | undefined): boolean {
  if (sameValue(value, level, label)) return true;
  const prefix = value.slice(0, -1).toLowerCase();
  return value.endsWith("*") && [level, label].some((text) => text?.toLowerCase().startsWith(prefix));
}
