import { AreawiseError } from "../../errors.js";
import { listed, quoted } from "../../notices.js";
import { isMissingText } from "../../tables/cells.js";
import type { Batch, Table, TextColumn } from "../../tables/table.js";
import { sameValue, valuesOf } from "../selection.js";
import type { RecordDesign } from "./design.js";

/** Turns one column's cells into the numbers to be averaged, with NaN for missing. */
export interface OutcomeReader {
  read(batch: Batch): Float64Array;
  /** After the last row. */
  check(): void;
}

/** A column of numbers as it is, or as 1 and 0 for `--below` and `--above`. */
export function numericOutcome(field: number, { below, above }: RecordDesign): OutcomeReader {
  const isRate = below !== undefined || above !== undefined;
  const [low, high] = [above ?? -Infinity, below ?? Infinity];
  return {
    read({ numbers, length }) {
      const values = numbers[field];
      if (!isRate) return values;
      for (let row = 0; row < length; row++) {
        if (!Number.isNaN(values[row])) values[row] = values[row] > low && values[row] < high ? 1 : 0;
      }
      return values;
    },
    check() {},
  };
}

/** 1 where a column of text equals `--equals`. */
export function textOutcome(
  field: number,
  table: Table,
  column: number,
  equals: string,
  missing: readonly string[] = [],
): OutcomeReader {
  const byLevel: number[] = [];
  let values = new Float64Array(0);
  let seen: TextColumn | undefined;
  return {
    read({ texts, length }) {
      seen = texts[field];
      const { codes, levels, labels } = seen;
      for (let level = byLevel.length; level < levels.length; level++) {
        const says = (typed: string): boolean => sameValue(typed, levels[level], labels[level]);
        byLevel.push(says(equals) ? 1 : isMissingText(levels[level]) || missing.some(says) ? NaN : 0);
      }
      if (values.length < length) values = new Float64Array(length);
      for (let row = 0; row < length; row++) values[row] = codes[row] < 0 ? NaN : byLevel[codes[row]];
      return values;
    },
    check() {
      if (seen === undefined || byLevel.includes(1)) return;
      const name = table.columns[column];
      throw new AreawiseError(
        "invalid-option",
        `${table.name}: no row has ${quoted(equals)} in column ${quoted(name)}, as --equals asks. Its values are ${valuesOf(seen)}.`,
        { file: table.name, column: name, value: equals },
      );
    },
  };
}

/** The columns that `--replicates` names. PREFIX* takes those that go on with a number, if any do, and never the weight. */
export function replicateColumns(
  table: Table,
  patterns: readonly string[],
  weight: number,
  exactly: (name: string) => number,
): number[] {
  const columns = patterns.flatMap((pattern) => {
    if (!pattern.endsWith("*")) return [exactly(pattern)];
    const prefix = pattern.slice(0, -1).toLowerCase();
    const rests = table.columns.map((name, column) =>
      column !== weight && name.trim().toLowerCase().startsWith(prefix) ? name.trim().slice(prefix.length) : undefined,
    );
    const isNumbered = (rest: string | undefined): boolean => rest !== undefined && /^\D?\d+$/.test(rest);
    const wanted = rests.some(isNumbered) ? isNumbered : (rest: string | undefined): boolean => rest !== undefined;
    return rests.flatMap((rest, column) => (wanted(rest) ? [column] : []));
  });
  if (new Set(columns).size >= 2) return [...new Set(columns)];
  throw new AreawiseError(
    "unknown-column",
    `${table.name}: --replicates ${patterns.join(",")} must name at least two columns, as in "rep*". The columns are ${listed(table.columns, 12)}.`,
    { file: table.name },
  );
}
