import { textOf } from "../cells/cells.js";
import { exactDecimal, POWERS_OF_TEN } from "../cells/exact-decimal.js";
import { HIGHEST_CODE } from "../cells/missing-marks.js";
import { limits } from "../faults.js";
import { mayNotBeData } from "../grid/data-rows.js";
import type { Layout } from "../grid/layout.js";
import { BATCH_ROWS, type Collector } from "../table/collector.js";
import { ByteCodes, Digits, UNSEEN } from "./byte-codes.js";
import type { CsvCursor } from "./cursor.js";

// Enums, because the bundler writes them out as literals, whereas constants become variables to be loaded.
enum Step {
  Skip,
  Number,
  Text,
  Nothing,
}
enum Byte {
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Minus = 45,
  Zero = 48,
  Nine = 57,
}
const NOT_READY = -1;

/**
 * The fast path through a CSV file: it stores ordinary rows straight from their bytes, and stops at any other row,
 * which the general reader then takes. A row is a list of steps, one for each use of each column.
 */
export class PlainRows {
  private readonly cursor: CsvCursor;
  private readonly collector: Collector;
  private readonly kinds: Uint8Array;
  /** Each step's place among the collector's numbers or texts. */
  private readonly fields: Int32Array;
  /** 1 where the next step reads the same cell. */
  private readonly again: Uint8Array;
  private readonly names: string[] = [];
  private readonly values: Float64Array[];
  private readonly codes: Int32Array[];
  private readonly seen: ByteCodes[];
  /** For each field of numbers: its decimal mark, 0 while that is unknown, or NOT_READY. */
  private readonly marks: Int32Array;
  /** The step, start and end of each cell in the row that needs more than the fast path. */
  private readonly deferred: Int32Array;
  private readonly deferredTexts: string[] = [];
  private readonly leastFilled: number;

  constructor(cursor: CsvCursor, collector: Collector, layout: Layout) {
    this.cursor = cursor;
    this.collector = collector;
    const uses = Array.from({ length: layout.fields }, (): [kind: number, field: number][] => []);
    for (const [field, { request }] of collector.numbers.entries()) uses[request.column].push([Step.Number, field]);
    for (const [field, { column }] of collector.texts.entries()) uses[column].push([Step.Text, field]);
    const steps = uses.flatMap((own, column) => {
      if (own.length === 0) own.push([column < layout.columns.length ? Step.Skip : Step.Nothing, 0]);
      return own.map(([kind, field], use) => ({ kind, field, column, again: use < own.length - 1 }));
    });
    this.kinds = Uint8Array.from(steps, (step) => step.kind);
    this.fields = Int32Array.from(steps, (step) => step.field);
    this.again = Uint8Array.from(steps, (step) => Number(step.again));
    this.names = steps.map((step) => textOf(layout.nameRow?.cells[step.column]));
    this.values = collector.numbers.map((field) => field.values);
    this.codes = collector.texts.map((field) => field.codes);
    this.seen = collector.texts.map(() => new ByteCodes());
    this.marks = new Int32Array(collector.numbers.length);
    this.deferred = new Int32Array(3 * steps.length);
    this.leastFilled = Math.min(2, layout.columns.length);
  }

  /** Reads on until a row is not ordinary, the window ends, or `lastLine` has been read. */
  read(lastLine: number): void {
    const { collector, cursor } = this;
    for (let field = 0; field < this.marks.length; field++) this.noteMark(field);
    for (;;) {
      // The first calls are short. Were the loop compiled before any call had ended, every end would discard the code.
      const room = Math.min(BATCH_ROWS - collector.length, lastLine - cursor.line + 1, 4 + collector.rows);
      const count = room > 0 ? this.readRows(collector.length, collector.length + room) : 0;
      collector.advance(count);
      if (count < room || count === 0) return;
    }
  }

  private noteMark(field: number): void {
    const { firstPlain, mark } = this.collector.numbers[field];
    this.marks[field] = firstPlain === undefined ? NOT_READY : (mark?.charCodeAt(0) ?? 0);
  }

  // One long function, because a call for each cell would double the time.
  private readRows(firstRow: number, endRow: number): number {
    const { cursor, kinds, fields, again, values, codes, seen, marks, deferred, leastFilled } = this;
    const { bytes } = cursor;
    const delimiter = cursor.delimiter | 0;
    const linesEnd = cursor.linesEnd | 0;
    const longestRow = limits.fieldBytes | 0;
    const { positions } = this.collector;
    const lastStep = kinds.length - 1;
    const firstLine = cursor.line - firstRow;
    let rowStart = cursor.at | 0;
    let row = firstRow;
    rows: for (; row < endRow && rowStart < linesEnd; row++) {
      let at = rowStart;
      let byte = 0;
      let filled = 0;
      let deferredEnd = 0;
      for (let step = 0; ; step++) {
        const cellStart = at;
        let stop = delimiter;
        byte = bytes[at];
        if (byte <= Byte.Quote) {
          while (byte === Byte.Space) byte = bytes[++at];
          if (byte === Byte.Quote) {
            stop = Byte.Quote;
            byte = bytes[++at];
          }
        }
        const start = at;
        const kind = kinds[step];
        let stored = true;
        if (kind === Step.Number) {
          const field = fields[step];
          const mark = marks[field];
          const negative = byte === Byte.Minus;
          if (negative) byte = bytes[++at];
          let digits = -at;
          let value = 0;
          for (; byte >= Byte.Zero && byte <= Byte.Nine; byte = bytes[++at]) value = value * 10 + (byte - Byte.Zero);
          if (byte === mark && byte !== stop && mark > 0) {
            const point = at + 1;
            for (byte = bytes[++at]; byte >= Byte.Zero && byte <= Byte.Nine; byte = bytes[++at])
              value = value * 10 + (byte - Byte.Zero);
            value /= POWERS_OF_TEN[(at - point) & 15];
            digits--;
          }
          digits += at;
          if (byte !== stop && byte > Byte.Return) {
            stored = false;
            while (byte !== stop && byte > Byte.Return) byte = bytes[++at];
          } else if (at === start) value = Number.NaN;
          else if (digits === 0 || digits > 15 || (mark === NOT_READY && value !== 0)) stored = false;
          else if (negative) {
            value = -value;
            stored = value > HIGHEST_CODE;
          }
          if (!stored && mark > 0) {
            value = exactDecimal(bytes, start, at, mark);
            stored = value > HIGHEST_CODE;
          }
          values[field][row] = value;
        } else if (kind === Step.Text) {
          const field = fields[step];
          let digits = 1;
          for (; byte >= Byte.Zero && byte <= Byte.Nine; byte = bytes[++at])
            digits = (Math.imul(digits, 10) + byte - Byte.Zero) | 0;
          let code: number;
          if ((byte === stop || byte <= Byte.Return) && at - start <= Digits.Most)
            code = seen[field].findDigits(digits);
          else {
            let head = 0;
            let tail = 0;
            at = start;
            for (byte = bytes[at]; byte !== stop && byte > Byte.Return; byte = bytes[++at]) {
              head = (Math.imul(head, 263) + (tail >>> 24)) | 0;
              tail = (tail << 8) | byte;
            }
            code = seen[field].find(bytes, start, at, head, tail);
          }
          codes[field][row] = code;
          stored = code !== UNSEEN;
        } else if (kind === Step.Skip) {
          while (byte !== stop && byte > Byte.Return) byte = bytes[++at];
        }
        if (!stored) {
          deferred[deferredEnd++] = step;
          deferred[deferredEnd++] = start;
          deferred[deferredEnd++] = at;
        }
        if (again[step] === 1) {
          at = cellStart;
          continue;
        }
        if (at > start) filled++;
        if (stop === Byte.Quote) {
          if (byte !== Byte.Quote) break rows;
          byte = bytes[++at];
        }
        if (step === lastStep) break;
        if (byte !== delimiter) break rows;
        at++;
      }
      if ((byte !== Byte.LineFeed && byte !== Byte.Return) || filled < leastFilled || at - rowStart > longestRow) break;
      positions[row] = firstLine + row;
      if (deferredEnd > 0 && !this.storeDeferred(row, deferredEnd)) break;
      rowStart = byte === Byte.Return && bytes[at + 1] === Byte.LineFeed ? at + 2 : at + 1;
    }
    cursor.at = rowStart;
    cursor.line = firstLine + row;
    return row - firstRow;
  }

  /** False, with nothing stored, if the row may be a header, a note or a fault. */
  private storeDeferred(row: number, end: number): boolean {
    const { cursor, collector, deferred, deferredTexts, kinds, fields } = this;
    const line = collector.positions[row];
    for (let at = 0; at < end; at += 3) {
      const step = deferred[at];
      const text = cursor.cellText(deferred[at + 1], deferred[at + 2], line);
      if (text === this.names[step] || (text.length > 4 && mayNotBeData(text))) return false;
      if (kinds[step] === Step.Number && !collector.numbers[fields[step]].accepts(text)) return false;
      deferredTexts[at / 3] = text;
    }
    for (let at = 0; at < end; at += 3) {
      const field = fields[deferred[at]];
      const text = deferredTexts[at / 3];
      const isNumber = kinds[deferred[at]] === Step.Number;
      if (isNumber || !collector.texts[field].isOnlyClue) cursor.decoder.vouchFor(text, line);
      if (isNumber) {
        collector.numbers[field].putText(row, text);
        this.noteMark(field);
      } else {
        const code = collector.texts[field].codeOf(text);
        this.codes[field][row] = code;
        this.seen[field].add(cursor.bytes, deferred[at + 1], deferred[at + 2], code);
      }
    }
    return true;
  }
}
