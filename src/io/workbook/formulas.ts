import { type GridCell, textOf } from "../cells/cells.js";
import { namedTexts } from "../table/fields.js";
import { cellError, type ScanRequest, type Table } from "../table/table.js";
import type { SheetRow } from "./sheet.js";

const CURE = "Open the workbook in a spreadsheet, recalculate it and save it, so that the results are stored.";

/** Refuses formulas that were never calculated, in the columns that a scan uses. */
export class FormulaCheck {
  private readonly table: Table;
  private readonly used: ReadonlySet<number>;
  /** For each column whose formulas have all been 0 so far, the row of the first. */
  private readonly firstZeros = new Map<number, number>();
  private readonly calculated = new Set<number>();

  constructor(table: Table, request: ScanRequest) {
    this.table = table;
    this.used = new Set([...namedTexts(request), ...request.numbers.map(({ column }) => column)]);
  }

  add({ position, cells, uncalculated, toRecalculate }: SheetRow): void {
    const column = uncalculated?.find((each) => this.used.has(each));
    if (column !== undefined) {
      const cell = { position, column, value: textOf(cells[column]) };
      throw cellError(this.table, cell, `is a formula that was saved without its result. ${CURE}`);
    }
    if (toRecalculate === undefined) return;
    for (const each of toRecalculate) {
      if (!this.used.has(each)) continue;
      if (!isZero(cells[each])) this.calculated.add(each);
      else if (!this.firstZeros.has(each)) this.firstZeros.set(each, position);
    }
  }

  /** Programs such as XlsxWriter store 0 for every formula, and ask the spreadsheet to calculate them on opening. */
  finish(): void {
    for (const [column, position] of this.firstZeros) {
      if (this.calculated.has(column)) continue;
      throw cellError(
        this.table,
        { position, column, value: "0" },
        `stands in for a result: every formula in this column holds 0, and the workbook asks to be recalculated. ${CURE}`,
      );
    }
  }
}

function isZero(cell: GridCell | undefined): boolean {
  return (typeof cell === "object" ? cell.value : cell) === 0;
}
