// The binary workbooks, .xls and .xlsb. SheetJS reads them, and holds them in memory whole.
import { type CellObject, read, utils, type WorkSheet } from "@e965/xlsx";
import { zipSync } from "fflate";
import { ByteReader } from "../bytes/byte-reader.js";
import type { Seekable } from "../bytes/source.js";
import { entryBytes, type ZipEntry } from "../bytes/zip.js";
import type { GridCell } from "../cells/cells.js";
import { checkCellCount, checkColumnCount, decoding, limits, tooLarge } from "../faults.js";
import { firstRows } from "../grid/rows.js";
import { type NumberFormat, numberFormat } from "./number-formats.js";
import { markFormula, type Sheet, type SheetRow } from "./sheet.js";
import { xlsStream } from "./xls-stream.js";

/** The kinds of record that hold a cell's value ([MS-XLSB] 2.3.2), with their short forms. */
const XLSB_CELL_RECORDS = { first: 2, last: 18 };

export function xlsSheets(source: Seekable): Sheet[] {
  if (source.size > limits.workbookBytes) throw tooLarge(source.name, limits.workbookBytes);
  return sheetsIn(xlsStream(source), source.name);
}

/** SheetJS checks neither sizes nor checksums, so it is given an archive that has passed both. */
export function xlsbSheets(entries: readonly ZipEntry[], name: string): Sheet[] {
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (size > limits.workbookBytes) throw tooLarge(name, limits.workbookBytes);
  let cells = 0;
  for (const entry of entries.filter(({ path }) => /sheet\d*\.bin$/i.test(path))) {
    for (const reader = new ByteReader(name, entry.chunks()); reader.has(1); ) {
      const kind = variableLengthNumber(reader);
      reader.skip(variableLengthNumber(reader));
      if (kind >= XLSB_CELL_RECORDS.first && kind <= XLSB_CELL_RECORDS.last) checkCellCount(name, ++cells);
    }
  }
  const files = Object.fromEntries(entries.map((entry) => [entry.path, entryBytes(entry)]));
  return sheetsIn(zipSync(files, { level: 0 }), name);
}

/** Seven bits to a byte, lowest first, in four bytes at most. */
function variableLengthNumber(reader: ByteReader): number {
  let value = 0;
  for (let shift = 0, byte = 128; byte >= 128 && shift < 28; shift += 7) {
    byte = reader.unsigned(1);
    value |= (byte & 127) << shift;
  }
  return value;
}

function sheetsIn(bytes: Uint8Array, name: string): Sheet[] {
  const book = decoding(name, "a workbook", () =>
    read(bytes, { type: "buffer", dense: true, cellNF: true, cellText: false, cellHTML: false }),
  );
  const formats = new Map<string, NumberFormat | undefined>();
  const formatOf = (code: string): NumberFormat | undefined => {
    if (!formats.has(code)) formats.set(code, numberFormat(code, book.Workbook?.WBProps?.date1904 === true));
    return formats.get(code);
  };
  return book.SheetNames.map((sheetName, index) => {
    const sheet: WorkSheet | undefined = book.Sheets[sheetName];
    const rows = (): Iterable<SheetRow> => rowsOf(sheet?.["!data"] ?? [], name, formatOf);
    return {
      name: sheetName,
      hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
      rows,
      sample: () => firstRows(rows()),
      merges: () =>
        (sheet?.["!merges"] ?? []).map(({ s, e }) => ({
          firstRow: s.r + 1,
          lastRow: e.r + 1,
          firstColumn: s.c,
          lastColumn: e.c,
        })),
    };
  });
}

type FormatOf = (code: string) => NumberFormat | undefined;

function* rowsOf(data: (CellObject | undefined)[][], name: string, formatOf: FormatOf): Iterable<SheetRow> {
  // The list has gaps, which a damaged file can make billions of rows long.
  for (const index of Object.keys(data)) {
    const stored = data[Number(index)] ?? [];
    checkColumnCount(name, stored.length);
    const row: SheetRow = { position: Number(index) + 1, cells: [] };
    row.cells = Array.from(stored, (cell, column) => {
      if (cell?.v !== undefined && cell.v !== null) return gridCell(cell, formatOf);
      if (!cell?.f) return "";
      markFormula(row, "uncalculated", column);
      return `=${cell.f}`;
    });
    if (row.cells.some((cell) => cell !== "")) yield row;
  }
}

function gridCell(cell: CellObject, formatOf: FormatOf): GridCell {
  const { t: type, v: value } = cell;
  if (type === "e") return utils.format_cell(cell) || "#VALUE!";
  if (value instanceof Date) return value.toJSON() ?? "";
  if (typeof value !== "number") return String(value).trim();
  return formatOf(String(cell.z ?? "General"))?.(value) ?? value;
}
