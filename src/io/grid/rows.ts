import { type GridCell, textOf } from "../cells/cells.js";

/** A record of a text file, or a row of a sheet. */
export interface GridRow {
  position: number;
  cells: readonly GridCell[];
}

export function filled(row: GridRow): number {
  let count = 0;
  for (const cell of row.cells) if (cell !== "") count++;
  return count;
}

/** How many cells there are up to the last one that is filled. */
export function extent(row: GridRow): number {
  return row.cells.findLastIndex((cell) => cell !== "") + 1;
}

export function rowText(row: GridRow): string {
  return row.cells.map(textOf).filter(Boolean).join(", ");
}

export function sameCells(row: GridRow, other: GridRow): boolean {
  const same = other.cells.every((cell, column) => textOf(cell) === textOf(row.cells[column]));
  return same && extent(row) === extent(other);
}

const SAMPLE_ROWS = 60;

/** The first rows that are not blank: enough to find the header by. */
export function firstRows(rows: Iterable<GridRow>): GridRow[] {
  const sample: GridRow[] = [];
  for (const row of rows) if (filled(row) > 0 && sample.push(row) === SAMPLE_ROWS) break;
  return sample;
}
