import type { GridCell } from "../cells/cells.js";
import type { Merge, SheetRow } from "./sheet.js";

interface OpenMerge extends Merge {
  cell: GridCell;
}

/**
 * Rows of data in which a merged cell belongs to every row that it covers. Text belongs to each of its columns too,
 * as where a city is both region and district. A number does not, or an estimate would become its own standard error;
 * nor does text that is alone in its row, which is a heading or a note.
 */
export function* withMergesFilled(
  rows: Iterable<SheetRow>,
  merges: readonly Merge[],
  width: number,
): Iterable<SheetRow> {
  const waiting = merges.filter((merge) => merge.firstColumn < width).sort((a, b) => b.firstRow - a.firstRow);
  let open: OpenMerge[] = [];
  for (const row of rows) {
    if (open.length > 0) open = open.filter(({ lastRow }) => lastRow >= row.position);
    for (let next = waiting.at(-1); next && next.firstRow <= row.position; next = waiting.at(-1)) {
      waiting.pop();
      if (next.firstRow === row.position) open.push({ ...next, cell: row.cells[next.firstColumn] ?? "" });
    }
    yield open.length === 0 ? row : { ...row, cells: filledCells(row, open, width) };
  }
}

function filledCells(row: SheetRow, merges: readonly OpenMerge[], width: number): GridCell[] {
  const cells = Array.from({ length: Math.max(width, row.cells.length) }, (_, column) => row.cells[column] ?? "");
  for (const { firstColumn, lastColumn, cell } of merges) {
    cells.fill("", firstColumn, lastColumn + 1)[firstColumn] = cell;
  }
  if (cells.filter((cell) => cell !== "").length < 2) return cells;
  for (const { firstColumn, lastColumn, cell } of merges) {
    if (typeof cell === "string") cells.fill(cell, firstColumn, lastColumn + 1);
  }
  return cells;
}
