import type { GridCell } from "../cells/cells.js";
import { isoDateText } from "../cells/dates.js";
import { checkCellCount, checkColumnCount, limits, passwordError } from "../faults.js";
import { firstRows } from "../grid/rows.js";
import { percentCell, withAllDigits } from "./number-formats.js";
import type { Parts } from "./parts.js";
import { type Merge, markFormula, type Sheet, type SheetRow } from "./sheet.js";
import { type XmlCursor, xmlName } from "./xml-cursor.js";

const [TABLE, ROW, CELL, COVERED_CELL] = ["table", "table-row", "table-cell", "covered-table-cell"].map(xmlName);
const [STYLE, TABLE_PROPERTIES, DISPLAY] = ["style", "table-properties", "display"].map(xmlName);
const [NAME, STYLE_NAME, FORMULA, ENCRYPTION] = ["name", "style-name", "formula", "encryption-data"].map(xmlName);
const [ROW_REPEATS, COLUMN_REPEATS] = ["number-rows-repeated", "number-columns-repeated"].map(xmlName);
const [ROW_SPAN, COLUMN_SPAN] = ["number-rows-spanned", "number-columns-spanned"].map(xmlName);
const [PARAGRAPH, SPACES, SPACE_COUNT, TAB, LINE_BREAK] = ["p", "s", "c", "tab", "line-break"].map(xmlName);
const VALUE_TYPE = xmlName("value-type");
/** The attribute that holds a value of each type. */
const VALUE_ATTRIBUTES = new Map([
  ...["float", "percentage", "currency"].map((type) => [type, xmlName("value")] as const),
  ...["date", "boolean", "string"].map((type) => [type, xmlName(`${type}-value`)] as const),
]);
const MANIFEST = "META-INF/manifest.xml";

/** The sheets of an .ods file (OpenDocument 1.3, part 3, chapter 9). They share one part, which is surveyed once here. */
export function odsSheets(parts: Parts): Sheet[] {
  for (const manifest = parts.has(MANIFEST) ? parts.xml(MANIFEST) : undefined; manifest?.next(); ) {
    if (manifest.name === ENCRYPTION) throw passwordError(parts.file);
  }
  const content = (): XmlCursor => parts.xml("content.xml", limits.sheetBytes);
  function* rowsOf(index: number): Iterable<SheetRow> {
    const xml = content();
    for (let passed = 0; xml.next(); ) {
      if (xml.name !== TABLE) continue;
      if (passed++ === index) return yield* tableRows(xml);
      xml.skipElement();
    }
  }

  const sheets: Sheet[] = [];
  const hiddenStyles = new Set<string | undefined>();
  let style = "";
  for (const xml = content(); xml.next(); ) {
    if (xml.name === STYLE) style = xml.attribute(NAME) ?? "";
    if (xml.name === TABLE_PROPERTIES && xml.attribute(DISPLAY) === "false") hiddenStyles.add(style);
    if (xml.name !== TABLE) continue;
    const [name, hidden] = [xml.attribute(NAME) ?? "", hiddenStyles.has(xml.attribute(STYLE_NAME))];
    const index = sheets.length;
    const merges: Merge[] = [];
    const rows = tableRows(xml, merges);
    // The wrapper keeps the end of the sample from closing the rows, whose rest must be read for its merged cells.
    const sample = firstRows({ [Symbol.iterator]: () => ({ next: () => rows.next() }) });
    while (!rows.next().done);
    sheets.push({ name, hidden, sample: () => sample, rows: () => rowsOf(index), merges: () => merges });
  }
  return sheets;
}

/** The rows of the table that has just opened. Its merged cells are added to `merges`. */
function* tableRows(xml: XmlCursor, merges?: Merge[]): Generator<SheetRow> {
  if (xml.closes) return;
  let position = 1;
  let repeatedCells = 0;
  while (xml.nextWithin(TABLE)) {
    if (xml.name === TABLE) xml.skipElement();
    if (xml.name !== ROW) continue;
    const repeats = xml.count(ROW_REPEATS, 1);
    const { row, written } = readRow(xml, position, merges);
    if (written > 0) {
      // A few bytes can repeat a value over billions of cells.
      if (repeats > 1 || row.cells.length > 100 * written) repeatedCells += repeats * row.cells.length - written;
      checkCellCount(xml.file, repeatedCells);
      for (let copy = 0; copy < repeats; copy++) yield copy === 0 ? row : { ...row, position: position + copy };
    }
    position += repeats;
  }
}

/** The row that has just opened, and how many of its cells the file spells out. */
function readRow(xml: XmlCursor, position: number, merges: Merge[] | undefined): { row: SheetRow; written: number } {
  const cells: GridCell[] = [];
  const row: SheetRow = { position, cells, uncalculated: undefined };
  let [column, written] = [0, 0];
  for (const isEmpty = xml.closes; !isEmpty && xml.nextWithin(ROW); ) {
    if (xml.name !== CELL && xml.name !== COVERED_CELL) continue;
    const first = column;
    column += xml.count(COLUMN_REPEATS, 1);
    const [height, width] = [xml.count(ROW_SPAN, 1), xml.count(COLUMN_SPAN, 1)];
    if (height * width > 1) {
      merges?.push({
        firstRow: position,
        lastRow: position + height - 1,
        firstColumn: first,
        lastColumn: first + width - 1,
      });
    }
    const formula = xml.attribute(FORMULA);
    const stored = readCell(xml);
    const isUncalculated = stored === undefined && formula !== undefined;
    const cell = isUncalculated ? formula.replace(/^\w+:/, "") : (stored ?? "");
    if (cell === "" || column === first) continue;
    checkColumnCount(xml.file, column);
    written++;
    while (cells.length < first) cells.push("");
    while (cells.length < column) {
      if (isUncalculated) markFormula(row, "uncalculated", cells.length);
      cells.push(cell);
    }
  }
  return { row, written };
}

/** The cell that has just opened, or undefined if it holds neither a value nor a paragraph. */
function readCell(xml: XmlCursor): GridCell | undefined {
  const type = xml.attribute(VALUE_TYPE) ?? "";
  const stored = xml.attribute(VALUE_ATTRIBUTES.get(type) ?? 0);
  const shown = shownText(xml);
  if (!stored) return shown ?? stored;
  if (type === "date") return isoDateText(stored);
  const value = Number(stored);
  if (type === "string" || Number.isNaN(value)) return stored.trim();
  // Older programs store an error as the number 0.
  if (value === 0 && /^#[A-Z]|^Err:/.test(shown ?? "")) return shown;
  if (type === "percentage") return percentCell(value);
  const hasLeadingZeros = shown !== undefined && /^0\d[\d -]*$/.test(shown) && Number.isInteger(value);
  return hasLeadingZeros ? { value, text: shown, percent: false } : withAllDigits(value, stored);
}

/** The cell's paragraphs, without its comments and drawings. */
function shownText(xml: XmlCursor): string | undefined {
  const { name, closes } = xml;
  let text: string | undefined;
  while (!closes && xml.nextWithin(name)) {
    if (xml.name !== PARAGRAPH) {
      xml.skipElement();
      continue;
    }
    text = text === undefined ? "" : `${text}\n`;
    for (let goesOn = !xml.closes; goesOn; ) {
      goesOn = xml.nextWithin(PARAGRAPH);
      text += xml.text();
      if (!xml.opens) continue;
      if (xml.name === SPACES) text += " ".repeat(Math.min(xml.count(SPACE_COUNT, 1), 1000));
      else if (xml.name === TAB) text += "\t";
      else if (xml.name === LINE_BREAK) text += "\n";
    }
  }
  return text?.trim();
}
