import { findColumn } from "../../io/table/columns.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed } from "../../messages/notices.js";

/** The columns that `replicates` names. PREFIX* prefers names that end in a number, and never takes the full weight. */
export function replicateColumns(table: Table, patterns: readonly string[], weight: number): number[] {
  const columns = patterns.flatMap((pattern) => {
    if (!pattern.endsWith("*")) return [findColumn(table, pattern, "replicates")];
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
    `${table.name}: ${mention("replicates", patterns.join(","))} must name at least two columns, as in "rep*". The columns are ${listed(table.columns, 12)}.`,
    { file: table.name },
  );
}
