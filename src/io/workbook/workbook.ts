import type { Notice } from "../../messages/notices.js";
import { type ByteSource, readForHash, seekable } from "../bytes/source.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { findBlocks, stackedError } from "../grid/blocks.js";
import { DataRows, type Grid } from "../grid/data-rows.js";
import { findLayout } from "../grid/layout.js";
import { firstRows } from "../grid/rows.js";
import { type Reading, rowRange } from "../read-options.js";
import { Collector } from "../table/collector.js";
import type { Table } from "../table/table.js";
import { chooseSheet } from "./choose-sheet.js";
import { FormulaCheck } from "./formulas.js";
import { withMergesFilled } from "./merges.js";
import type { SheetRow } from "./sheet.js";
import { readSheets } from "./sheets.js";

/** Stacked tables are looked for this far down when a sheet is opened. The scan finds any that begin later. */
const ROWS_SEARCHED = 10_000;

/** One sheet of a workbook. */
export async function openWorkbook(input: ByteSource, reading: Reading): Promise<Table> {
  const source = seekable(input);
  const notices: Notice[] = [];
  const sheet = chooseSheet(await readSheets(source), reading, notices);
  // This reads the whole sheet, so a damaged one fails its checksum before its cells are judged.
  const merges = sheet.merges();
  const range = rowRange(reading);
  function* rows(first = range.first, last = range.last): Iterable<SheetRow> {
    for (const row of sheet.rows()) {
      if (row.position > Math.min(last, range.last)) return;
      if (row.position >= first) yield row;
    }
  }
  const layout = findLayout(firstRows(rows()), reading, "row");
  const { columns, descriptions, headerEnd } = layout;
  if (columns.length > 1 && findBlocks(rows(range.first, headerEnd + ROWS_SEARCHED), layout).length > 1) {
    throw stackedError(findBlocks(rows(), layout), reading, "row");
  }
  const data = (): Iterable<SheetRow> =>
    merges.length > 0 ? withMergesFilled(rows(headerEnd + 1), merges, columns.length) : rows(headerEnd + 1);
  const grid: Grid = { reading, unit: "row", layout, rows };
  const style = numberStyle(reading, "guess", function* () {
    for (const row of data()) yield row.cells;
  });

  const table: Table = {
    name: reading.name,
    columns,
    descriptions,
    unit: "row",
    scan(request, visit) {
      const collector = new Collector(table, style, request, visit);
      const formulas = new FormulaCheck(table, request);
      const dataRows = new DataRows(grid, collector, (row) => formulas.add(row));
      let next = headerEnd + 1;
      for (const row of data()) {
        if (row.position > next) dataRows.takeBlanks(next, row.position - next);
        dataRows.take(row);
        next = row.position + 1;
      }
      const skipped = dataRows.finish();
      formulas.finish();
      readForHash(source);
      return collector.finish(source.sha256(), [...notices, ...layout.notices, ...skipped]);
    },
  };
  return table;
}
