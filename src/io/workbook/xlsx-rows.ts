import type { GridCell } from "../cells/cells.js";
import { isoDateText } from "../cells/dates.js";
import { checkColumnCount, damaged } from "../faults.js";
import { type NumberFormat, withAllDigits } from "./number-formats.js";
import { type Merge, markFormula, type SheetRow } from "./sheet.js";
import { cellText, richText } from "./xlsx-texts.js";
import { type XmlCursor, xmlName } from "./xml-cursor.js";

const [SHEET_DATA, ROW, CELL, VALUE, FORMULA, INLINE_TEXT] = ["sheetData", "row", "c", "v", "f", "is"].map(xmlName);
const [MERGE, RANGE, REFERENCE, STYLE, TYPE] = ["mergeCell", "ref", "r", "s", "t"].map(xmlName);
const [LETTER_A, LETTER_Z, LOWER_CASE] = [65, 90, 32];

/** What the workbook's other parts say about its cells. */
export interface CellContext {
  sharedText(index: number): string | undefined;
  /** By the index of a cell's style. */
  formats: readonly (NumberFormat | undefined)[];
  recalculatesOnOpening: boolean;
}

interface RowInProgress extends SheetRow {
  cells: GridCell[];
}

/** The rows of a worksheet's XML (ECMA-376, part 1, 18.3), as they are unpacked. */
export function* xlsxRows(xml: XmlCursor, context: CellContext): Iterable<SheetRow> {
  do if (!xml.next()) return;
  while (xml.name !== SHEET_DATA);
  if (xml.closes) return;
  let position = 0;
  while (xml.nextWithin(SHEET_DATA)) {
    if (xml.name !== ROW) continue;
    const previous = position;
    position = xml.count(REFERENCE, position + 1);
    if (position <= previous) throw damaged(xml.file, `its row ${position} is out of order`);
    if (xml.closes) continue;
    const row: RowInProgress = { position, cells: [], uncalculated: undefined, toRecalculate: undefined };
    readRow(xml, context, row);
    if (row.cells.length > 0) yield row;
  }
}

function readRow(xml: XmlCursor, context: CellContext, row: RowInProgress): void {
  const { cells } = row;
  let column = -1;
  while (xml.nextWithin(ROW)) {
    if (xml.name !== CELL) continue;
    const reference = xml.find(REFERENCE);
    column = reference < 0 ? column + 1 : columnAt(xml.bytes, xml.valueStarts[reference]);
    if (column < 0) throw xml.invalid();
    const cell = xml.closes ? "" : readCell(xml, context, row, column);
    if (cell === "") continue;
    checkColumnCount(xml.file, column + 1);
    while (cells.length < column) cells.push("");
    cells[column] = cell;
  }
}

/** The column of a reference such as "AB12", counted from 0. */
function columnAt(bytes: Uint8Array, start: number): number {
  let column = 0;
  for (let at = start; ; at++) {
    const letter = bytes[at] & ~LOWER_CASE;
    if (!(letter >= LETTER_A && letter <= LETTER_Z)) return column - 1;
    column = 26 * column + letter - LETTER_A + 1;
  }
}

function readCell(xml: XmlCursor, context: CellContext, row: SheetRow, column: number): GridCell {
  const type = xml.attribute(TYPE) ?? "n";
  const style = xml.count(STYLE, 0);
  let cell: GridCell | undefined;
  let formula: string | undefined;
  while (xml.nextWithin(CELL)) {
    if (xml.name === INLINE_TEXT) cell = richText(xml);
    else if (!xml.closes) continue;
    else if (xml.name === FORMULA) formula = xml.opens ? "" : xml.text();
    // An empty result is a result only if the cell says that it is text.
    else if (xml.name === VALUE && xml.opens) cell ??= type === "str" ? "" : undefined;
    else if (xml.name === VALUE) cell = storedValue(xml, type, style, context);
  }
  if (formula === undefined) return cell ?? "";
  if (cell === undefined) markFormula(row, "uncalculated", column);
  else if (context.recalculatesOnOpening) markFormula(row, "toRecalculate", column);
  return cell ?? `=${formula}`;
}

function storedValue(xml: XmlCursor, type: string, style: number, context: CellContext): GridCell | undefined {
  const value = type === "n" || type === "s" ? xml.number() : Number.NaN;
  if (Number.isNaN(value)) {
    const text = cellText(xml.text());
    if (text === "") return type === "str" ? "" : undefined;
    if (type === "s") throw xml.invalid();
    if (type === "b") return String(text === "1" || text === "true");
    return type === "d" ? isoDateText(text) : text;
  }
  if (type === "s") {
    const text = context.sharedText(value);
    if (text === undefined) throw damaged(xml.file, "the text of one of its cells is missing");
    return text;
  }
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return withAllDigits(value, xml.text());
  const format = context.formats[style];
  return format ? format(value) : value;
}

/** A sheet lists its merged cells after its rows, so finding them takes a quick pass of its own. */
export function xlsxMerges(xml: XmlCursor): Merge[] {
  const merges: Merge[] = [];
  const columnOf = (letters: string): number => columnAt(new TextEncoder().encode(letters), 0);
  xml.skipTo("mergeCells");
  while (xml.next()) {
    const range = xml.name === MERGE && /^([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)$/i.exec(xml.attribute(RANGE) ?? "");
    if (!range) continue;
    const [, left, top, right, bottom] = range;
    merges.push({
      firstRow: Number(top),
      lastRow: Number(bottom),
      firstColumn: columnOf(left),
      lastColumn: columnOf(right),
    });
  }
  return merges;
}
