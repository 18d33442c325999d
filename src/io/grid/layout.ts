import { counted, type Notice, quoted } from "../../messages/notices.js";
import { type GridCell, isMissingText, parseCell, textOf, yesOrNo } from "../cells/cells.js";
import { emptyFile } from "../faults.js";
import { type Reading, readingOption } from "../read-options.js";
import type { Table } from "../table/table.js";
import { type Header, headerFrom } from "./header.js";
import { extent, filled, type GridRow, rowText } from "./rows.js";

const LONGEST_PREAMBLE = 25;
const JUDGED_COLUMNS = 40;

/** Where a table lies among the rows of a text file or a sheet. */
export interface Layout extends Header {
  headerStart: number;
  /** The position of the header's last row: data follow it. */
  headerEnd: number;
  /** The row of names as written, by which a second table is recognised. */
  nameRow: GridRow | undefined;
  /** How many fields a row of data usually has, with any trailing empty ones. */
  fields: number;
  /** The length of the longest text in the first rows of data; a footnote is usually longer. */
  longestText: number;
  notices: Notice[];
}

/** Finds the header among the first rows, below any titles, and any second row of it. */
export function findLayout(rows: readonly GridRow[], reading: Reading, unit: Table["unit"]): Layout {
  if (rows.length === 0) throw emptyFile(reading.name, reading.options.rows ? "is empty in those rows" : "is empty");
  const top = new FirstRows(rows);
  const { headerRows } = reading.options;
  const pinned = headerRows !== undefined && reading.options.rows !== undefined;
  const names = pinned ? 0 : headerRows === 0 ? top.firstWide() : top.nameRow();
  const first = !pinned && (headerRows ?? 2) > 1 && top.hasGroupsAbove(names) ? names - 1 : names;
  const count = headerRows ?? names - first + (top.isSecondHeader(names + 1) ? 2 : 1);
  const [header, data] = [rows.slice(first, first + count), rows.slice(first + count)];
  if (data.length === 0) throw emptyFile(reading.name, "has a header but no rows of data");

  const notices: Notice[] = [];
  const titles = rows.slice(0, first).filter((row) => !/^sep=.?$/i.test(textOf(row.cells[0])));
  if (titles.length > 0) {
    notices.push({
      code: "title-skipped",
      message: `${reading.name}: skipped ${counted(titles.length, unit)} above the table, which begins on ${unit} ${rows[first].position}: ${quoted(rowText(titles[0]))}. To choose the header yourself, give ${readingOption(reading, "rows")} and ${readingOption(reading, "headerRows")}.`,
    });
  }
  if (count > 1 && headerRows === undefined) {
    const last = header[count - 1];
    notices.push({
      code: "second-header-row",
      message: `${reading.name}: ${unit} ${last.position} was read as part of the header, not as data: ${quoted(rowText(last))}. If it is data, give ${readingOption(reading, "headerRows", count - 1)}.`,
    });
  }
  // Cells past the last name make a nameless column only if the header has empty fields above them.
  const wide = data.filter((row) => filled(row) > 1);
  const even = unit === "row" || count === 0 || wide.every((row) => row.cells.length === header[0].cells.length);
  const width = Math.max(1, ...header.map(extent), ...(even ? wide.map(extent) : []));
  const nameRow = header[Math.min(names - first, count - 1)];
  const usual = median(wide.map((row) => row.cells.length)) ?? width;
  return {
    ...headerFrom(header, width),
    headerStart: rows[first].position,
    headerEnd: header.at(-1)?.position ?? rows[first].position - 1,
    nameRow: isMatrixRow(nameRow) ? undefined : nameRow,
    fields: Math.max(width, usual),
    longestText: Math.max(0, ...wide.map((row) => textOf(row.cells.find((cell) => cell !== "")).length)),
    notices,
  };
}

/** The first row of a matrix that has no header. A later row may equal it without being a second header. */
function isMatrixRow(row: GridRow | undefined): boolean {
  const cells = row?.cells.map(textOf) ?? [];
  return new Set(cells).size < cells.length && cells.every((cell) => parseCell(cell).kind === "number");
}

function median(values: readonly number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function isValue(cell: GridCell): boolean {
  return typeof cell !== "string" || parseCell(cell).kind !== "word" || yesOrNo(cell) !== undefined;
}

/** What the first rows, none of them blank, show of the table's width and of its columns of numbers. */
class FirstRows {
  private readonly rows: readonly GridRow[];
  private readonly width: number;
  private readonly numeric: number[] = [];

  constructor(rows: readonly GridRow[]) {
    this.rows = rows;
    const several = rows.filter((row) => filled(row) > 1);
    const lower = (several.length > 0 ? several : rows).slice(several.length >> 1).slice(-12);
    this.width = median(lower.map(filled)) ?? 1;
    const columns = Math.min(JUDGED_COLUMNS, Math.max(...lower.map(extent)));
    for (let column = 0; column < columns; column++) {
      const cells = lower.map((row) => row.cells[column] ?? "").filter((cell) => !isMissingText(textOf(cell)));
      if (cells.length > 0 && 2 * cells.filter(isValue).length >= cells.length) this.numeric.push(column);
    }
  }

  firstWide(): number {
    const wide = (row: GridRow): boolean => 2 * filled(row) > this.width && !/^#(?: |$)/.test(textOf(row.cells[0]));
    // A header may itself begin with "#", when it numbers the rows.
    const headsData = (at: number): boolean => this.isLabels(at) && this.isData(at + 1) && !this.namesAll(at + 1);
    const index = this.rows.findIndex((row, at) => wide(row) || headsData(at));
    return Math.max(0, index);
  }

  nameRow(): number {
    const { rows } = this;
    let best = this.firstWide();
    for (let later = best + 1; later < Math.min(rows.length - 1, best + LONGEST_PREAMBLE); later++) {
      if (!this.namesAll(later)) continue;
      const row = rows[later];
      const above = rows.slice(best, later);
      if (rowText(row) === rowText(rows[best])) break;
      const narrower = above.every((other) => filled(other) < filled(row) || extent(other) > extent(row));
      const setApart = this.followsGap(later) && (later - best > 1 || !this.isLabels(best) || this.isData(later + 1));
      const dataAbove = above.filter((_, at) => at > 0 && this.isData(best + at)).length;
      if (narrower ? dataAbove < 3 : setApart && 2 * dataAbove < above.length - 1 + Number(above.length === 1)) {
        best = later;
      }
    }
    return best;
  }

  /** Names that repeat or are blank are told apart by the row above, as under merged cells. */
  hasGroupsAbove(index: number): boolean {
    if (index === 0 || this.followsGap(index)) return false;
    const [above, row] = [this.rows[index - 1], this.rows[index]];
    const names = row.cells.map(textOf).filter(Boolean);
    const fillsGap = above.cells.some((cell, column) => cell !== "" && (row.cells[column] ?? "") === "");
    return filled(above) > 1 && extent(above) <= extent(row) && (fillsGap || new Set(names).size < names.length);
  }

  /** Labels or units under the names. One stray word in the first row of data is not enough. */
  isSecondHeader(index: number): boolean {
    if (index >= this.rows.length - 1) return false;
    const { cells } = this.rows[index];
    const keyColumn = this.rows[index + 1].cells.findIndex((cell) => cell !== "");
    const isUnit = (cell: GridCell): boolean => /^[-–—Nn]?$/.test(textOf(cell)) || !isValue(cell);
    const hasDashes = this.numeric.some((column) => /^[-–—]$/.test(textOf(cells[column])));
    if (hasDashes && cells[keyColumn] === "" && cells.every(isUnit)) return true;
    if (!this.isLabels(index) || this.isData(index)) return false;
    const words = this.words(index);
    const below = this.rows.slice(index + 1).filter((row) => rowText(row) !== rowText(this.rows[index]));
    if (words.some((column) => below.some((row) => row.cells[column] === cells[column]))) return false;
    const texts = words.map((column) => textOf(cells[column]));
    if (texts.some((text) => /^[-+<>]?\.?\d+(?![\d,.]*%? [a-z]{3})/i.test(text))) return false;
    const looksLikeLabel = (text: string): boolean => /^[([].*[)\]]$|^%$|!!|\S+ \S+ \S+/.test(text);
    return cells[keyColumn] === "" || new Set(texts).size > 1 || texts.every(looksLikeLabel);
  }

  private followsGap(index: number): boolean {
    return this.rows[index].position > this.rows[index - 1].position + 1;
  }

  /** The columns of numbers in which this row has words. */
  private words(index: number): number[] {
    return this.numeric.filter((column) => !isValue(this.rows[index].cells[column] ?? ""));
  }

  /** Has it a name for every column of numbers? Beside other words, "n" and "yes" are names. */
  private namesAll(index: number): boolean {
    const isName = (cell: GridCell): boolean => !isValue(cell) || yesOrNo(textOf(cell)) !== undefined;
    return this.isLabels(index) && this.numeric.every((column) => isName(this.rows[index].cells[column] ?? ""));
  }

  private isData(index: number): boolean {
    const cells = this.rows[index]?.cells ?? [];
    return this.numeric.some((column) => (cells[column] ?? "") !== "" && isValue(cells[column]));
  }

  /** Words, and no numbers, where the rows below have numbers. A column may well be named "n" or "y". */
  private isLabels(index: number): boolean {
    const { cells } = this.rows[index];
    const isNumber = (cell: GridCell): boolean => typeof cell !== "string" || parseCell(cell).kind === "number";
    return this.words(index).length > 0 && !this.numeric.some((column) => isNumber(cells[column] ?? ""));
  }
}
