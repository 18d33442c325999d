import { type CellObject, read, SSF, utils, type WorkSheet } from "@e965/xlsx";
import { zipSync } from "fflate";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted } from "../../messages/notices.js";
import { unzipped } from "../bytes/zip.js";
import type { GridCell } from "../cells/cells.js";
import { checkColumnCount, decoding, limitError, limits } from "../faults.js";
import type { GridRow } from "../grid/rows.js";
import { xlsStream } from "./xls-stream.js";

export interface SheetRows {
  name: string;
  hidden: boolean;
  /** Those that are not blank, read on first use. */
  rows(): GridRow[];
  /** Cells merged down a column: from 1 for rows, from 0 for the column. */
  merges: { column: number; first: number; last: number }[];
}

/** The sheets of an .xlsx, .xlsb, .ods or .xls file. */
export function readSheets(bytes: Uint8Array, name: string): SheetRows[] {
  const stored = bytes[0] === 0x50 ? verifiedArchive(bytes, name) : xlsStream(bytes, name);
  const book = decoding(name, "a workbook", () =>
    read(stored, { type: "buffer", dense: true, cellNF: true, cellText: false, cellHTML: false }),
  );
  const from1904 = book.Workbook?.WBProps?.date1904 === true;
  return book.SheetNames.map((sheetName, index) => {
    const sheet = book.Sheets[sheetName];
    let rows: GridRow[] | undefined;
    return {
      name: sheetName,
      hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
      rows: () => (rows ??= decoding(name, "a workbook", () => rowsOf(sheet, name, from1904))),
      merges: (sheet?.["!merges"] ?? [])
        .filter(({ s, e }) => s.c === e.c)
        .map(({ s, e }) => ({ column: s.c, first: s.r + 1, last: e.r + 1 })),
    };
  });
}

/** SheetJS checks neither sizes nor checksums, so it is given an archive that has passed both. */
function verifiedArchive(bytes: Uint8Array, name: string): Uint8Array {
  const files = unzipped(bytes, name, limits.workbookBytes);
  const paths = Object.keys(files);
  if (!paths.some((path) => /^(?:xl[\\/]workbook|content\.xml$)/i.test(path))) {
    const cure = paths.some((path) => /\.shp$/i.test(path))
      ? `It holds a shapefile, which ${mention("map")} takes.`
      : "Unpack it, and name the table inside.";
    throw new AreawiseError("unreadable-file", `${name} is a zip archive, not a table. ${cure}`, { file: name });
  }
  if (files["content.xml"]) checkCellCount(name, repeatedCells(new TextDecoder().decode(files["content.xml"])));
  for (const path of paths) if (/worksheets.[^/]*\.xml$/i.test(path)) files[path] = markUncalculated(files[path]);
  return zipSync(files, { level: 0 });
}

/** Programs such as openpyxl save formulas without their results, which SheetJS reads as 0 unless they are errors. */
function markUncalculated(sheet: Uint8Array): Uint8Array {
  const xml = new TextDecoder().decode(sheet);
  const marked = xml.replace(
    /<c( [^<>]*)>(<f\b[^<>]*>(?:[^<>]*<\/f>)?)(?:<v ?\/>|<v><\/v>)?<\/c>/g,
    (cell, attributes: string, formula: string) =>
      / t="(?!n")/.test(attributes) ? cell : `<c${attributes.replace(' t="n"', "")} t="e">${formula}</c>`,
  );
  return marked === xml ? sheet : new TextEncoder().encode(marked);
}

/** A few bytes of an .ods file can repeat a value over billions of cells. */
function repeatedCells(content: string): number {
  let [total, rows] = [0, 1];
  for (const [tag] of content.matchAll(/<table:table-(?:row|cell)\b[^<>]*>/g)) {
    const repeats = Number(/-repeated=["'](\d+)/.exec(tag)?.[1] ?? 1);
    if (tag.startsWith("<table:table-row")) rows = repeats;
    else if (tag.includes("value-type") || !tag.endsWith("/>")) total += rows * repeats;
  }
  return total;
}

function checkCellCount(name: string, count: number): void {
  if (count <= limits.sheetCells) return;
  throw limitError(
    name,
    `has more than ${counted(limits.sheetCells, "cell")}, the limit for a workbook. Save the sheet as CSV.`,
  );
}

function rowsOf(sheet: WorkSheet, name: string, from1904: boolean): GridRow[] {
  const rows: GridRow[] = [];
  const formats = new Map<string, Format>();
  let count = 0;
  ((sheet["!data"] ?? []) as (CellObject | undefined)[][]).forEach((stored, index) => {
    count += stored?.length ?? 0;
    checkColumnCount(name, stored?.length ?? 0);
    checkCellCount(name, count);
    const cells = Array.from(stored ?? [], (cell) => (cell ? gridCell(cell, formats, from1904) : ""));
    if (cells.some((cell) => cell !== "")) rows.push({ position: index + 1, cells });
  });
  return rows;
}

type Format = "plain" | "percent" | "date" | "code";

function formatOf(code: string): Format {
  if (code.replace(/"[^"]*"|[\\_*]./g, "").includes("%")) return "percent";
  if (SSF.is_date(code)) return "date";
  return /^00[0\\ -]*$/.test(code) ? "code" : "plain";
}

function gridCell(cell: CellObject, formats: Map<string, Format>, from1904: boolean): GridCell {
  const { t: type, v: value } = cell;
  // A formula that was never calculated must not pass for an empty cell.
  if (value === undefined || value === null) return cell.f ? `=${cell.f}` : "";
  if (type === "e") return utils.format_cell(cell) || "#VALUE!";
  if (value instanceof Date) return value.toJSON() ?? "";
  if (typeof value !== "number") return String(value).trim();
  const code = String(cell.z ?? "General");
  const format = formats.get(code) ?? formatOf(code);
  formats.set(code, format);
  if (format === "percent") {
    const percent = Number((value * 100).toPrecision(15));
    return { value: percent, text: `${percent}%`, percent: true };
  }
  if (format === "date") {
    const pattern = Number.isInteger(value) ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss";
    return SSF.format(pattern, value, { date1904: from1904 }) || value;
  }
  return format === "code" && Number.isInteger(value)
    ? { value, text: SSF.format(code, value), percent: false }
    : value;
}
