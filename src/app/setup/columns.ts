// What the first rows of a file say about its columns.

import { snakeCase } from "../../io/write/csv.js";
import type { Preview } from "../work/engine-tasks.js";

/** A heading as lower-case words with single spaces between them. */
export function wordsOf(heading: string): string {
  return snakeCase(heading)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

export function cellsOf({ columns, rows }: Preview, column: string): string[] {
  const place = columns.indexOf(column);
  return rows.map((row) => row[place]).filter(Boolean);
}

const numeric = new WeakMap<Preview, string[]>();

/** The columns in which most cells are numbers. Not all need be, since published tables mark missing values with signs. */
export function numericColumns(preview: Preview): string[] {
  const found =
    numeric.get(preview) ??
    preview.columns.filter((column) => {
      const cells = cellsOf(preview, column).filter((cell) => /[\p{L}\p{N}]/u.test(cell) && cell !== "NA");
      return 2 * cells.filter((cell) => /^[-+±]?[\d.,\s]+(e[-+]?\d+)?%?$/i.test(cell)).length > cells.length;
    });
  numeric.set(preview, found);
  return found;
}

/** A column's different values, if it has few. */
export function valuesOf(preview: Preview | undefined, column: unknown): readonly string[] | undefined {
  return preview?.values[preview.columns.indexOf(String(column))];
}

const widenings = new WeakMap<Preview, { long: string; wide: Preview }>();

/**
 * A long table as the library will read it, with a column for each measure. The measures of one area stay on rows of
 * their own, which does no harm to a guess.
 */
export function widened(preview: Preview, long: unknown): Preview {
  const last = widenings.get(preview);
  if (last && last.long === long) return last.wide;
  const { columns } = preview;
  const text = String(long);
  const name = columns.findIndex((one) => text.startsWith(`${one}:`) && columns.includes(text.slice(one.length + 1)));
  if (name < 0) return preview;
  const value = columns.indexOf(text.slice(columns[name].length + 1));
  const measures = preview.values[name] ?? [];
  const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, at) => at !== name && at !== value);
  // In a table that is sorted by measure, the first rows show only some. The others are numbers all the same.
  const unseen = measures.map((measure) => (preview.rows.some((row) => row[name] === measure) ? "" : "0"));
  const wide = {
    columns: [...kept(columns), ...measures],
    descriptions: kept(preview.descriptions),
    values: kept(preview.values),
    rows: preview.rows.map((row) => [
      ...kept(row),
      ...measures.map((measure, at) => (measure === row[name] ? row[value] : unseen[at])),
    ]),
  };
  widenings.set(preview, { long: text, wide });
  return wide;
}
