import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { textOf } from "../cells/cells.js";
import { flagSign } from "../cells/missing-marks.js";
import { emptyFile } from "../faults.js";
import { type Reading, readingOption, rowRange } from "../read-options.js";
import type { Collector } from "../table/collector.js";
import type { Table } from "../table/table.js";
import { findBlocks, stackedError } from "./blocks.js";
import type { Layout } from "./layout.js";
import { extent, filled, type GridRow, rowText, sameCells } from "./rows.js";

const NOTE = /^(?:(?:data )?sources?|(?:foot)?notes?|quelle|fuente|fonte|last updated?)(?: \d+)? ?:|^(?:©|copyright )/i;
const FOOTNOTE = /^(?:[#*†‡!~:-]+|\(\w{1,2}\)|\[\w{1,2}\]|\/\/) +\S|^[#*†‡]+[a-z]{2}|^(?:foot)?notes?$|^sources?$/i;
const TOTAL = /^(?:grand )?totals?:?$/i;
const MOST_HELD = 1000;

/** Could a row with this cell be something other than data? */
export function mayNotBeData(text: string): boolean {
  return NOTE.test(text) || TOTAL.test(text);
}

export interface Grid {
  reading: Reading;
  unit: Table["unit"];
  layout: Layout;
  /** All its rows again, from the top. */
  rows(): Iterable<GridRow>;
}

/** A row that may not be data. It is held back until the rows after it show what it is. */
interface HeldRow {
  row: GridRow;
  /**
   * A note begins like one ("Source:") and is always skipped. An aside (a line of prose) and a total are skipped only
   * if no data follow them. A doubtful row is skipped only if it stands among the final notes.
   */
  kind: "note" | "aside" | "total" | "doubtful";
}

/** Sorts the rows under a header into data, blank rows, footnotes and faults, and reports the rows that it skips. */
export class DataRows {
  /** True while a row is held back. The next row must then go to `take`, and not down the fast path. */
  undecided = false;
  private readonly grid: Grid;
  private readonly collector: Collector;
  private readonly beforeAdding: ((row: GridRow) => void) | undefined;
  private held: HeldRow[] = [];
  private blanksAhead = 0;
  private firstBlankAhead = 0;
  private readonly blanks = new Tally();
  private readonly notes = new Tally();
  private readonly padded = new Tally();
  private readonly totals = new Tally();

  constructor(grid: Grid, collector: Collector, beforeAdding?: (row: GridRow) => void) {
    this.grid = grid;
    this.collector = collector;
    this.beforeAdding = beforeAdding;
  }

  take(row: GridRow): void {
    const count = filled(row);
    if (count === 0) {
      this.takeBlanks(row.position, 1);
      return;
    }
    const { nameRow } = this.grid.layout;
    if (nameRow && count > 1 && sameCells(row, nameRow)) throw this.secondTableError(row);
    const kind = this.doubtAbout(row, count);
    this.undecided = kind !== undefined;
    if (kind) {
      if (this.held.push({ row, kind }) > MOST_HELD) this.releaseHeld();
      return;
    }
    if (this.held.length > 0) this.releaseHeld();
    if (this.blanksAhead > 0) this.blanks.add({ position: this.firstBlankAhead, cells: [] }, this.blanksAhead);
    this.blanksAhead = 0;
    this.add(row);
  }

  takeBlanks(position: number, count: number): void {
    if (this.blanksAhead === 0) this.firstBlankAhead = position;
    this.blanksAhead += count;
    this.undecided = true;
  }

  finish(): Notice[] {
    const { reading, unit } = this.grid;
    let inNotes = false;
    for (const { row, kind } of this.held) {
      inNotes ||= kind === "note" || kind === "aside";
      if (kind === "total" && row.position !== rowRange(reading).last) this.totals.add(row);
      else if (inNotes && kind !== "total") this.notes.add(row);
      else this.add(row);
    }
    if (this.collector.rows === 0) throw emptyFile(reading.name, "has a header but no rows of data");
    const notices: Notice[] = [];
    const report = (tally: Tally, code: string, describe: (first: GridRow, where: string) => string): void => {
      if (!tally.first) return;
      const where = `${tally.count > 1 ? "from" : "on"} ${unit} ${tally.first.position}`;
      notices.push({ code, message: `${reading.name}: ${describe(tally.first, where)}` });
    };
    report(
      this.blanks,
      "blank-rows-skipped",
      (_, where) => `skipped ${counted(this.blanks.count, `blank ${unit}`)} ${where}.`,
    );
    report(
      this.notes,
      "notes-skipped",
      (first, where) => `skipped ${counted(this.notes.count, unit)} of notes ${where}: ${quoted(rowText(first))}.`,
    );
    report(
      this.totals,
      "total-skipped",
      (first, where) =>
        `skipped the total ${where}: ${quoted(rowText(first))}. To keep it as data, add ${mention("keepTotals")}.`,
    );
    report(
      this.padded,
      "extra-separators",
      (_, where) =>
        `ignored extra empty fields at the end of ${counted(this.padded.count, unit)} ${where}. Check that no value there holds an unquoted separator.`,
    );
    return notices;
  }

  private doubtAbout(row: GridRow, count: number): HeldRow["kind"] | undefined {
    const { layout } = this.grid;
    const width = layout.columns.length;
    const opening = textOf(row.cells.find((cell) => cell !== ""));
    if (NOTE.test(opening)) return "note";
    if (TOTAL.test(opening) && count > 1 && !this.collector.keepTotals) return "total";
    if (width === 1) return undefined;
    const misshapen = this.isMisshapen(row);
    if (count === 1 || misshapen) {
      if (FOOTNOTE.test(opening)) return "note";
      const isProse = opening.length > 1.5 * layout.longestText && /\S+ \S+ \S/.test(opening);
      const setApart = this.blanksAhead > 0 && this.blanks.count === 0;
      const hasNumbers = row.cells.slice(1).some((cell) => /^[-+.,\d]+$/.test(textOf(cell)));
      if (isProse || (setApart && !hasNumbers)) return "aside";
    }
    const amongNotes = this.held.some(({ kind }) => kind === "note" || kind === "aside");
    return misshapen || (amongNotes && (count === 1 || 2 * count <= width)) ? "doubtful" : undefined;
  }

  private isMisshapen(row: GridRow): boolean {
    const width = this.grid.layout.columns.length;
    return this.grid.unit === "line" && (row.cells.length < width || extent(row) > width);
  }

  /** Data follow, so the rows that were held were not the end of the table. */
  private releaseHeld(): void {
    for (const { row, kind } of this.held) {
      if (kind === "note") this.notes.add(row);
      else this.add(row);
    }
    this.held = [];
  }

  private add(row: GridRow): void {
    const { collector } = this;
    const { layout, unit } = this.grid;
    if (this.isMisshapen(row)) throw this.fieldCountError(row);
    if (unit === "line" && row.cells.length > layout.fields) this.padded.add(row);
    this.beforeAdding?.(row);
    collector.fillRow(row.position, row.cells);
    for (const field of layout.flagColumns.size > 0 ? collector.numbers : []) {
      const flags = textOf(row.cells[layout.flagColumns.get(field.request.column) ?? -1]);
      if (flags !== "" && !Number.isNaN(field.values[collector.length]))
        field.putSign(collector.length, flagSign(flags));
    }
    collector.advance(1);
  }

  private fieldCountError(row: GridRow): AreawiseError {
    const { reading, layout } = this.grid;
    const width = layout.columns.length;
    const cure =
      row.cells.length < width
        ? "Add the missing fields, or check that the file is not cut short."
        : "Put quotes around any value that holds the separator.";
    return new AreawiseError(
      "malformed-file",
      `${reading.name}, line ${row.position}: ${quoted(rowText(row))} has ${counted(row.cells.length, "field")}, but the header has ${width}. ${cure} If the line is not part of the table, leave it out with ${readingOption(reading, "rows")}; if the separator is wrong, give ${readingOption(reading, "delimiter")}.`,
      { file: reading.name, line: row.position },
    );
  }

  private secondTableError(row: GridRow): AreawiseError {
    const { reading, unit, layout } = this.grid;
    const blocks = findBlocks(this.grid.rows(), layout);
    const seenSoFar = [
      { first: layout.headerStart, last: (this.held[0]?.row ?? row).position - 1, titles: [] },
      { first: row.position, last: Infinity, titles: [] },
    ];
    return stackedError(blocks.length > 1 ? blocks : seenSoFar, reading, unit);
  }
}

class Tally {
  count = 0;
  first: GridRow | undefined;

  add(row: GridRow, count = 1): void {
    this.first ??= row;
    this.count += count;
  }
}
