import { AreawiseError } from "../../messages/errors.js";
import type { CellDecoder } from "../bytes/encoding.js";
import { checkColumnCount, limitError, limits, megabytes, rowTooLong } from "../faults.js";
import { unguarded } from "../write/csv.js";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const END_OF_FILE_MARK = "\x1a";

export interface CsvRecord {
  position: number;
  cells: string[];
}

/** A window on a text file's bytes, and the general reader of one record from it. */
export class CsvCursor {
  bytes = new Uint8Array(0);
  at = 0;
  end = 0;
  /** Just past the last whole line in the window. */
  linesEnd = 0;
  line = 1;
  readonly delimiter: number;
  readonly decoder: CellDecoder;
  private readonly name: string;
  private readonly pieces: Iterator<Uint8Array>;
  private finished = false;

  constructor(name: string, pieces: Iterable<Uint8Array>, delimiter: string, decoder: CellDecoder) {
    this.name = name;
    this.pieces = pieces[Symbol.iterator]();
    this.delimiter = delimiter.charCodeAt(0);
    this.decoder = decoder;
    while (this.end < 3 && !this.finished) this.fill();
    if (this.bytes[0] === 0xef && this.bytes[1] === 0xbb && this.bytes[2] === 0xbf) this.at = 3;
  }

  /** Lets go of the file. */
  close(): void {
    this.pieces.return?.();
  }

  /** Passes over what is left, so that the file's hash and any checksum are complete. */
  skipRest(): void {
    while (!this.finished) this.finished = this.pieces.next().done === true;
  }

  next(): CsvRecord | undefined {
    for (;;) {
      if (this.at >= this.end && this.finished) return undefined;
      const { at, line } = this;
      const record = this.parseRecord();
      const held = (record ? this.at : this.end) - at;
      if (held > limits.rowBytes) throw rowTooLong(this.name, line);
      if (record) return record;
      // Doubling keeps the repeated attempts at a very long row linear in its length.
      do this.fill();
      while (this.end - this.at < 2 * held && !this.finished);
    }
  }

  cellText(start: number, end: number, line: number): string {
    return unguarded(this.decoder.decode(this.bytes, start, end, line).trim());
  }

  private fill(): void {
    const next = this.pieces.next();
    if (next.done) {
      this.finished = true;
      return;
    }
    const held = this.end - this.at;
    const length = held + next.value.length;
    if (length >= this.bytes.length) {
      const larger = new Uint8Array(2 * length + 1);
      larger.set(this.bytes.subarray(this.at, this.end));
      this.bytes = larger;
    } else if (this.at > 0) this.bytes.copyWithin(0, this.at, this.end);
    const heldLinesEnd = Math.max(0, this.linesEnd - this.at);
    const { bytes } = this;
    bytes.set(next.value, held);
    bytes[length] = 0;
    this.at = 0;
    this.end = length;
    // A carriage return at the very end may be half of a line end.
    let last = bytes[length - 1] === CR ? length - 1 : length;
    // The bytes that were held have been searched already, and a very long row would be searched again and again.
    const searched = Math.max(0, held - 1);
    while (last > searched && bytes[last - 1] !== LF && bytes[last - 1] !== CR) last--;
    this.linesEnd = last > searched ? last : heldLinesEnd;
  }

  /** Undefined if the window ends before the record does. */
  private parseRecord(): CsvRecord | undefined {
    const { bytes, end, delimiter, finished } = this;
    const cells: string[] = [];
    let { at, line } = this;
    for (; ; at++) {
      while (at < end && bytes[at] === SPACE) at++;
      const start = at;
      let text: string | undefined;
      if (bytes[at] === QUOTE) {
        const opened = line;
        let hasDelimiter = false;
        for (at++; at < end && (bytes[at] !== QUOTE || bytes[++at] === QUOTE); at++) {
          if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
          else if (bytes[at] === delimiter) hasDelimiter = true;
        }
        if (at - start > limits.fieldBytes) throw this.longField(opened, "A quote that opens there may be unclosed.");
        if (at >= end && !finished) return undefined;
        if (!isClosed(bytes, start, at)) throw this.unclosedQuote(opened, start);
        const close = at - 1;
        while (at < end && bytes[at] === SPACE) at++;
        if (at >= end || bytes[at] === delimiter || bytes[at] === LF || bytes[at] === CR) {
          text = this.cellText(start + 1, close, opened).replaceAll('""', '"');
        } else if (hasDelimiter || line > opened) throw this.unclosedQuote(opened, start);
      }
      if (text === undefined) {
        while (at < end && bytes[at] !== delimiter && bytes[at] !== LF && bytes[at] !== CR) at++;
        if (at - start > limits.fieldBytes) throw this.longField(line, "Check that the file is a table.");
        if (at >= end && !finished) return undefined;
        text = this.cellText(start, at, line);
      }
      cells.push(at >= end && text === END_OF_FILE_MARK ? "" : text);
      checkColumnCount(this.name, cells.length);
      if (at >= end || bytes[at] !== delimiter) break;
    }
    if (!finished && (at >= end || (at === end - 1 && bytes[at] === CR))) return undefined;
    const record = { position: this.line, cells };
    this.at = Math.min(end, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
    this.line = line + 1;
    return record;
  }

  private longField(line: number, cure: string): AreawiseError {
    return limitError(this.name, `a field is longer than the limit of ${megabytes(limits.fieldBytes)}. ${cure}`, line);
  }

  private unclosedQuote(line: number, start: number): AreawiseError {
    const opening = new TextDecoder().decode(this.bytes.subarray(start, Math.min(this.end, start + 30)));
    const value = opening.replace(/\p{Cc}.*/su, "");
    return new AreawiseError(
      "malformed-file",
      `${this.name}, line ${line}: the quote that opens ${value} is not closed at the end of its field. Close it, write a quote inside a field as "", or check that the file is not cut short.`,
      { file: this.name, line, value },
    );
  }
}

/** Inside a quoted field, two quotes stand for one. So the field is closed if it ends in an odd number of quotes. */
function isClosed(bytes: Uint8Array, start: number, end: number): boolean {
  let run = 0;
  while (end - run - 1 > start && bytes[end - run - 1] === QUOTE) run++;
  return run % 2 === 1;
}
