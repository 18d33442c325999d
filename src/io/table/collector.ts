import type { Notice } from "../../messages/notices.js";
import type { ShownNumber } from "../cells/cells.js";
import type { NumberStyle } from "../cells/decimal-mark.js";
import { type FieldContext, NumberField } from "../cells/number-field.js";
import { namedTexts } from "./fields.js";
import { type Batch, cellError, type ScanReport, type ScanRequest, type TextColumn } from "./table.js";

export const BATCH_ROWS = 4096;

/** One requested column of text. */
class TextField implements TextColumn {
  readonly codes = new Int32Array(BATCH_ROWS);
  readonly levels: string[] = [];
  readonly labels: (string | undefined)[] = [];
  readonly column: number;
  /** No option names the column, so neither its encoding nor its cells need be sound. */
  readonly isOnlyClue: boolean;
  private readonly known = new Map<string | number, number>();

  constructor(column: number, isOnlyClue: boolean) {
    this.column = column;
    this.isOnlyClue = isOnlyClue;
  }

  codeOf(value: string | number, label?: string): number {
    let code = this.known.get(value);
    if (code !== undefined) return code;
    const text = String(value).trim();
    if (text === "") return -1;
    if (text !== value) code = this.codeOf(text, label);
    else {
      code = this.levels.push(text) - 1;
      this.labels.push(label);
    }
    this.known.set(value, code);
    return code;
  }
}

/** How to read text in formats that store numbers as numbers, where "1.234" is always a fraction. */
export const programStyle: NumberStyle = { lonePoint: "fraction", rows: () => [] };

/** Gathers the requested cells of any format into batches. */
export class Collector {
  readonly positions = new Float64Array(BATCH_ROWS);
  readonly numbers: NumberField[];
  /** A column that is asked for several times is stored once. */
  readonly texts: TextField[];
  readonly notices: Notice[] = [];
  readonly keepTotals: boolean;
  /** How many rows the current batch holds, which is also the index of its next row. */
  length = 0;
  rows = 0;
  private readonly context: FieldContext;
  private readonly batch: Batch;
  private readonly visit: (batch: Batch) => void;

  constructor(table: FieldContext["table"], style: NumberStyle, request: ScanRequest, visit: (batch: Batch) => void) {
    const { positions, notices } = this;
    const context: FieldContext = { table, style, positions, notices, marks: [], words: [] };
    const named = new Set(namedTexts(request));
    const byColumn = new Map(request.texts.map((column) => [column, new TextField(column, !named.has(column))]));
    this.context = context;
    this.visit = visit;
    this.keepTotals = request.keepTotals === true;
    this.numbers = request.numbers.map((number, index) => new NumberField(context, number, index));
    this.texts = [...byColumn.values()];
    this.batch = {
      length: 0,
      positions,
      numbers: this.numbers.map((field) => field.values),
      texts: request.texts.map((column) => byColumn.get(column) as TextField),
      marks: context.marks,
      words: context.words,
    };
  }

  putNumber(field: NumberField, row: number, value: unknown): void {
    if (typeof value === "number") field.putNumber(row, value);
    else if (typeof value === "bigint") field.putNumber(row, Number(value));
    else if (isShownNumber(value)) field.putNumber(row, value.value, value.percent, value.text);
    else field.putText(row, this.asText(value, row, field.request.column).trim());
  }

  putText(field: TextField, row: number, value: unknown): void {
    if (field.isOnlyClue && typeof value === "object" && !isShownNumber(value)) field.codes[row] = -1;
    else
      field.codes[row] = field.codeOf(
        Number.isFinite(value) ? (value as number) : this.asText(value, row, field.column),
      );
  }

  addRow(position: number, cells: readonly unknown[]): void {
    this.fillRow(position, cells);
    this.advance(1);
  }

  fillRow(position: number, cells: readonly unknown[]): void {
    const row = this.length;
    this.positions[row] = position;
    for (const field of this.numbers) this.putNumber(field, row, cells[field.request.column]);
    for (const field of this.texts) this.putText(field, row, cells[field.column]);
  }

  /** Adds rows that are stored column by column; `cellsOf` gives a column's cell in any of them. */
  addColumns(count: number, firstPosition: number, cellsOf: (column: number) => (row: number) => unknown): void {
    for (let done = 0; done < count; ) {
      const start = this.length;
      const end = Math.min(BATCH_ROWS, start + count - done);
      const shift = done - start;
      for (let row = start; row < end; row++) this.positions[row] = firstPosition + shift + row;
      for (const field of this.numbers) {
        const cell = cellsOf(field.request.column);
        for (let row = start; row < end; row++) this.putNumber(field, row, cell(row + shift));
      }
      for (const field of this.texts) {
        const cell = cellsOf(field.column);
        for (let row = start; row < end; row++) this.putText(field, row, cell(row + shift));
      }
      done += end - start;
      this.advance(end - start);
    }
  }

  /** Counts rows whose cells have been stored. */
  advance(count: number): void {
    this.length += count;
    this.rows += count;
    if (this.length === BATCH_ROWS) this.flush();
  }

  finish(sha256: string | null, notices: readonly Notice[] = []): ScanReport {
    this.flush();
    for (const field of this.numbers) field.finishScan();
    const percent = this.numbers.map((field) => field.firstPercent !== undefined);
    const distinct = new Map([...notices, ...this.notices].map((notice) => [notice.message, notice]));
    const missingFound = this.numbers.flatMap((field) => [...field.missingFound]);
    return { rows: this.rows, percent, missingFound, notices: [...distinct.values()], sha256 };
  }

  /** Hands over the rows that have been stored, if there are any. */
  flush(): void {
    if (this.length === 0) return;
    for (const field of this.numbers) field.finishBatch(this.length);
    this.batch.length = this.length;
    this.visit(this.batch);
    this.context.marks.length = 0;
    this.context.words.length = 0;
    this.length = 0;
  }

  private asText(value: unknown, row: number, column: number): string {
    if (typeof value === "string") return value;
    if (value === null || value === undefined || Number.isNaN(value)) return "";
    if (typeof value === "boolean" || typeof value === "bigint") return String(value);
    if (isShownNumber(value)) return value.text;
    if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? "";
    const [shown, complaint] =
      typeof value === "number"
        ? [String(value), "is not a finite number. Correct it or leave it out."]
        : [Array.isArray(value) ? "[...]" : "{...}", "is neither a number nor text. Give each cell one plain value."];
    throw cellError(this.context.table, { position: this.positions[row], column, value: shown }, complaint);
  }
}

function isShownNumber(value: unknown): value is ShownNumber {
  return typeof value === "object" && value !== null && "percent" in value && "text" in value && "value" in value;
}
