import { textOf } from "../cells/cells.js";
import type { GridRow } from "./rows.js";

export interface Header {
  columns: string[];
  descriptions: (string | undefined)[];
  /** For a column of numbers, the column beside it that holds its publisher's flags. */
  flagColumns: Map<number, number>;
}

/** Column names from the header's rows: names above labels, or groups above the names that they tell apart. */
export function headerFrom(rows: readonly GridRow[], width: number): Header {
  const grid = rows.map((row) =>
    Array.from({ length: width }, (_, column) => textOf(row.cells[column]).replace(/\s*[\r\n]\s*/g, " ")),
  );
  const [top = new Array<string>(width).fill(""), ...lower] = grid;
  const beneath = (column: number): string[] => lower.map((row) => row[column]).filter(Boolean);
  const topNames = top.filter(Boolean);
  const grouped =
    lower.length > 0 &&
    (new Set(topNames).size < topNames.length || top.some((name, column) => name === "" && beneath(column).length > 0));
  if (grouped) return groupedHeader(top, lower[0], beneath);
  return {
    columns: top.map((name, column) => name || `column ${column + 1}`),
    descriptions: top.map((_, column) => beneath(column).join(" ") || undefined),
    flagColumns: new Map(),
  };
}

function groupedHeader(
  top: readonly string[],
  names: readonly string[],
  beneath: (column: number) => string[],
): Header {
  const groups: string[] = [];
  for (const [column, group] of top.entries()) groups.push(group || (names[column] && groups[column - 1]) || "");
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);

  // "T01:37 (Aged 16-64 - Unemployed)" is known by its code, where the codes differ.
  const codeOf = (group: string): string => /^(\S*\d\S*) \(.*\)$/.exec(group)?.[1] ?? group;
  const codesSuffice = new Set(groups.map(codeOf)).size === new Set(groups).size;
  const columns = names.map((name, column) => {
    const group = codesSuffice ? codeOf(groups[column]) : groups[column];
    const whole = name !== "" && uses.get(name) === 1 ? name : `${group} ${name}`.trim();
    return whole || `column ${column + 1}`;
  });
  const flagColumns = new Map<number, number>();
  for (const [column, name] of names.entries()) {
    if (/^flags?$/i.test(name) && groups[column] === groups[column - 1]) flagColumns.set(column - 1, column);
  }
  const descriptions = groups.map((group, column) => [group, ...beneath(column)].join(" ").trim() || undefined);
  return { columns, descriptions, flagColumns };
}
