import { findColumn } from "../../io/table/columns.js";
import type { Field, FieldList } from "../../io/table/fields.js";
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

interface Condition extends Field {
  values: string[];
  negated: boolean;
  /** For each level of the column that has been met so far: is it one of the values? */
  matches: boolean[];
}

/** The rows that `where` keeps. Conditions on one column are alternatives; different columns must all hold. */
export class Selection {
  private readonly conditions: Condition[] = [];
  private readonly table: Table;
  private readonly option: string;

  constructor(table: Table, fields: FieldList, where: readonly string[] = [], option = "where") {
    this.table = table;
    this.option = option;
    for (const text of where) {
      const parts = /^(.+?)(!?)=(.*)$/s.exec(text);
      if (!parts)
        throw new AreawiseError(
          "invalid-option",
          `${mention(option)} cannot be ${quoted(text)}. It takes COL=VALUE or COL!=VALUE.`,
        );
      const column = findColumn(table, parts[1], option);
      const negated = parts[2] === "!";
      const earlier = this.conditions.find((condition) => condition.column === column && condition.negated === negated);
      if (earlier) earlier.values.push(parts[3].trim());
      else this.conditions.push({ ...fields.addText(column), values: [parts[3].trim()], negated, matches: [] });
    }
  }

  get keepsAll(): boolean {
    return this.conditions.length === 0;
  }

  keeps(texts: readonly TextColumn[], row: number): boolean {
    let kept = true;
    for (let c = 0; c < this.conditions.length; c++) {
      const { field, values, negated, matches } = this.conditions[c];
      const { codes, levels, labels } = texts[field];
      for (let level = matches.length; level < levels.length; level++) {
        matches.push(values.some((value) => fits(value, levels[level], labels[level])));
      }
      if ((codes[row] < 0 ? values.includes("") : matches[codes[row]]) === negated) kept = false;
    }
    return kept;
  }

  /** Call after the last row. A value that its column never holds is probably mistyped, and so is an error. */
  requireMatches(texts: readonly TextColumn[], kept: number): void {
    this.conditions.forEach(({ column, field, values }) => {
      const { levels, labels } = texts[field];
      const absent = values.find((value) => value !== "" && !levels.some((level, i) => fits(value, level, labels[i])));
      if (absent === undefined) return;
      const name = this.table.columns[column];
      throw new AreawiseError(
        "invalid-option",
        `${this.table.name}: no row has ${quoted(absent)} in column ${quoted(name)}, as ${mention(this.option)} asks. Its values are ${valuesOf(texts[field])}.`,
        { file: this.table.name, column: name, value: absent },
      );
    });
    if (kept > 0) return;
    const file = this.table.name;
    if (this.conditions.length === 0)
      throw new AreawiseError("empty-file", `${file} has no rows of data. Check that it is the right file.`, { file });
    throw new AreawiseError(
      "invalid-option",
      `${file}: no row meets every ${mention(this.option)} condition. Remove one.`,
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
