import { AreawiseError } from "../../messages/errors.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { allBytes, type ByteSource } from "../bytes/source.js";
import { type GridCell, parseCell } from "../cells/cells.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { emptyFile } from "../faults.js";
import { folded } from "../fold-text.js";
import { findBlocks, stackedError } from "../grid/blocks.js";
import { DataRows, type Grid } from "../grid/data-rows.js";
import { findLayout } from "../grid/layout.js";
import { filled, firstRows, type GridRow } from "../grid/rows.js";
import { type Reading, readingOption, rowRange } from "../read-options.js";
import { Collector } from "../table/collector.js";
import type { Table } from "../table/table.js";
import { readSheets, type SheetRows } from "./sheets.js";

const ABOUT_THE_DATA =
  /^(?:notes?|read ?me|cover(?: sheet)?|(?:table of )?contents|index|metadata|about|information|summary|warnings|provenance)$/i;

/** One sheet of a workbook, which is held in memory whole. */
export function openWorkbook(source: ByteSource, reading: Reading): Table {
  const { name } = reading;
  const notices: Notice[] = [];
  const sheet = chooseSheet(readSheets(allBytes(source), name), reading, notices);
  const { first, last } = rowRange(reading);
  const rows = sheet.rows().filter(({ position }) => position >= first && position <= last);
  const layout = findLayout(firstRows(rows), reading, "row");
  const blocks = findBlocks(rows, layout);
  if (blocks.length > 1 && layout.columns.length > 1) throw stackedError(blocks, reading, "row");
  const data = withMergesFilled(
    rows.filter(({ position }) => position > layout.headerEnd),
    sheet.merges,
  );
  const grid: Grid = { reading, unit: "row", layout, rows: () => rows };
  const style = numberStyle(reading, "guess", () => data.map((row) => row.cells));

  const table: Table = {
    name,
    columns: layout.columns,
    descriptions: layout.descriptions,
    unit: "row",
    scan(request, visit) {
      const collector = new Collector(table, style, request, visit);
      const dataRows = new DataRows(grid, collector);
      let next = layout.headerEnd + 1;
      for (const row of data) {
        if (row.position > next) dataRows.takeBlanks(next, row.position - next);
        dataRows.take(row);
        next = row.position + 1;
      }
      return collector.finish(source.sha256(), [...notices, ...layout.notices, ...dataRows.finish()]);
    },
  };
  return table;
}

function chooseSheet(sheets: readonly SheetRows[], reading: Reading, notices: Notice[]): SheetRows {
  const { name, options } = reading;
  const named = readingOption(reading, "sheet");
  const names = (some: readonly SheetRows[]): string =>
    listed(
      some.map((sheet) => sheet.name),
      20,
    );
  const wanted = options.sheet;
  if (wanted !== undefined) {
    const found =
      sheets.find((sheet) => sheet.name === wanted) ??
      sheets.find((sheet) => folded(sheet.name) === folded(wanted)) ??
      (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
    if (found) return found;
    const message = `${name} has no sheet ${quoted(wanted)}, which ${named} names. Its sheets are ${names(sheets)}.`;
    throw new AreawiseError("invalid-option", message, { file: name });
  }
  const used = sheets.filter((sheet) => sheet.rows().length > 0);
  if (used.length === 0) throw emptyFile(name);
  const tests = [(sheet: SheetRows): boolean => !sheet.hidden, holdsTable, isNotAboutTheData];
  let likely = used;
  for (const test of tests) if (likely.some(test)) likely = likely.filter(test);
  if (likely.length > 1) {
    const message = `${name} has a table on several sheets: ${names(likely)}. Pick one with ${named}.`;
    throw new AreawiseError("ambiguous-input", message, { file: name });
  }
  const [chosen] = likely;
  if (used.length > 1) {
    const others = names(used.filter((sheet) => sheet !== chosen));
    const message = `${name}: read the sheet ${quoted(chosen.name)}, and not ${others}. To choose, give ${named}.`;
    notices.push({ code: "sheet-chosen", message });
  }
  return chosen;
}

function holdsTable(sheet: SheetRows): boolean {
  const isNumber = (cell: GridCell): boolean => typeof cell !== "string" || parseCell(cell).kind === "number";
  const wide = firstRows(sheet.rows()).filter((row) => filled(row) > 1);
  return wide.length > 10 || (wide.length > 1 && wide.some((row) => row.cells.some(isNumber)));
}

function isNotAboutTheData(sheet: SheetRows): boolean {
  return !ABOUT_THE_DATA.test(sheet.name.trim());
}

/** A cell merged down several rows belongs to each of them. */
function withMergesFilled(rows: GridRow[], merges: SheetRows["merges"]): GridRow[] {
  const places = new Map(merges.length > 0 ? rows.map((row, place) => [row.position, place]) : []);
  for (const { column, first, last } of merges) {
    const top = places.get(first);
    if (top === undefined) continue;
    for (let place = top + 1; place < rows.length && rows[place].position <= last; place++) {
      const length = Math.max(column + 1, rows[place].cells.length);
      const cells = Array.from({ length }, (_, at) => rows[at === column ? top : place].cells[at] ?? "");
      rows[place] = { position: rows[place].position, cells };
    }
  }
  return rows;
}
