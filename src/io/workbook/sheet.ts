import type { GridRow } from "../grid/rows.js";

/** A sheet of a workbook in any format. */
export interface Sheet {
  name: string;
  hidden: boolean;
  /** Its `firstRows`, which may be known without reading the sheet again. */
  sample(): SheetRow[];
  /** Its rows that are not blank, read afresh at each call. */
  rows(): Iterable<SheetRow>;
  merges(): Merge[];
}

export interface SheetRow extends GridRow {
  /** The columns that hold a formula which was saved without its result. Such a cell is the formula's text. */
  uncalculated?: number[];
  /** The columns that hold a formula, in a workbook that asks for all of them to be calculated again. */
  toRecalculate?: number[];
}

/** A block of merged cells. Rows are counted from 1 and columns from 0, and the last of each belongs to the block. */
export interface Merge {
  firstRow: number;
  lastRow: number;
  firstColumn: number;
  lastColumn: number;
}

export function markFormula(row: SheetRow, kind: "uncalculated" | "toRecalculate", column: number): void {
  row[kind] ??= [];
  row[kind].push(column);
}
