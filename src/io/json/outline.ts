// A first, quick pass over a JSON document. It finds the lists of rows, so that they can be parsed a block at a time.
import { concatenated, latin1 } from "../bytes/source.js";
import { checkColumnCount, limits, rowTooLong } from "../faults.js";

const [LF, SPACE, QUOTE, COLON, OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  10, 32, 34, 58, 91, 92, 93, 123, 125,
];
const BLOCK_BYTES = 2 ** 16;
/** A document with more than this outside its lists of rows is of another layout, and is parsed whole. */
const MOST_OTHER_BYTES = 2 ** 24;

interface Place {
  offset: number;
  line: number;
}

/** An array of objects or arrays that is the document itself or one of its members. */
export interface ListOutline {
  /** Where each block of rows begins. The first begins with the first row. */
  blocks: Place[];
  /** Just after the closing bracket; undefined if the document stops before it. */
  end: Place | undefined;
  /** The keys of its objects in order of appearance, as written between their quotes. */
  keys: Uint8Array[];
}

export interface Outline {
  /** The document, in which the rows of the list numbered n are replaced by the single row `[n]`. */
  skeleton: Uint8Array;
  lists: ListOutline[];
  /** Of the whole document, in bytes. */
  size: number;
}

/** Only brackets and quotes are followed. Everything else is checked later, when it is parsed. */
export function outlineOf(pieces: Iterable<Uint8Array>, name: string): Outline | undefined {
  const scanner = new Scanner(name);
  for (const piece of pieces) {
    scanner.scan(piece);
    if (scanner.otherBytes > MOST_OTHER_BYTES) return undefined;
  }
  return { skeleton: concatenated(scanner.skeleton), lists: scanner.lists, size: scanner.offset };
}

class Scanner {
  readonly lists: ListOutline[] = [];
  readonly skeleton: Uint8Array[] = [];
  otherBytes = 0;
  offset = 0;
  private readonly name: string;
  private line = 1;
  private depth = 0;
  private inString = false;
  /** 1 if the last piece ended with a backslash in a string. */
  private escapedBytes = 0;
  private isObject = false;
  /** The last byte outside strings that was no space. */
  private previous = 0;
  private memberName = "";
  private list: ListOutline | undefined;
  private listDepth = 0;
  private rowLimit = 0;
  private rowStart = 0;
  private rowLine = 0;
  private keys = new Keys();
  /** What earlier pieces held of the latest string, which a colon may yet show to be a key. */
  private stringHead: Uint8Array[] = [];

  constructor(name: string) {
    this.name = name;
  }

  scan(bytes: Uint8Array): void {
    let { inString, depth, previous, line } = this;
    let [stringStart, stringEnd, otherStart] = [0, 0, 0];
    let at = this.escapedBytes;
    for (; at < bytes.length; at++) {
      let byte = bytes[at];
      if (inString) {
        while (byte !== QUOTE && byte !== BACKSLASH && ++at < bytes.length) byte = bytes[at];
        if (at === bytes.length) break;
        if (byte === BACKSLASH) at++;
        else inString = false;
        stringEnd = at;
        continue;
      }
      if (byte <= SPACE) {
        if (byte === LF) line++;
        continue;
      }
      if (byte === QUOTE) {
        inString = true;
        stringStart = at + 1;
        if (this.stringHead.length > 0) this.stringHead = [];
      } else if (byte === COLON) {
        if (previous === QUOTE && depth === (this.list ? this.listDepth + 1 : 1))
          this.takeKey(bytes, stringStart, stringEnd);
      } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
        if (depth === 0) this.isObject = byte === OPEN_OBJECT;
        if (!this.list && previous === OPEN_ARRAY && depth === (this.isObject ? 2 : 1)) {
          this.keepOther(bytes.subarray(otherStart, at));
          this.beginList(depth, at, line);
        }
        if (this.list && depth === this.listDepth) this.beginRow(this.list, at, line);
        depth++;
      } else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --depth < this.listDepth && this.list) {
        this.checkRow(at);
        this.list.end = { offset: this.offset + at + 1, line };
        this.list = undefined;
        otherStart = at + 1;
      }
      previous = byte;
    }
    if (this.list) this.checkRow(bytes.length);
    else this.keepOther(bytes.subarray(otherStart));
    if (previous === QUOTE) {
      this.stringHead.push(new Uint8Array(bytes.subarray(stringStart, inString ? bytes.length : stringEnd)));
    }
    Object.assign(this, { inString, depth, previous, line, escapedBytes: at - bytes.length });
    this.offset += bytes.length;
  }

  private keepOther(bytes: Uint8Array): void {
    this.skeleton.push(new Uint8Array(bytes));
    this.otherBytes += bytes.length;
  }

  private takeKey(bytes: Uint8Array, start: number, end: number): void {
    if (this.stringHead.length > 0) {
      const whole = concatenated([...this.stringHead.splice(0), bytes.subarray(start, end)]);
      this.takeKey(whole, 0, whole.length);
    } else if (this.list) checkColumnCount(this.name, this.keys.add(bytes, start, end));
    else this.memberName = latin1(bytes, start, Math.min(end, start + 20));
  }

  private beginList(depth: number, at: number, line: number): void {
    this.keepOther(new TextEncoder().encode(`[${this.lists.length}]]`));
    this.keys = new Keys();
    this.list = { blocks: [{ offset: this.offset + at, line }], end: undefined, keys: this.keys.found };
    this.lists.push(this.list);
    this.listDepth = depth;
    this.rowStart = this.offset + at;
    // The outline of one area can be far longer than any row of a table.
    this.rowLimit = this.memberName === "features" ? limits.unpackedBytes : limits.rowBytes;
  }

  private beginRow({ blocks }: ListOutline, at: number, line: number): void {
    this.checkRow(at);
    this.rowStart = this.offset + at;
    this.rowLine = line;
    this.keys.beginRow();
    if (this.rowStart - blocks[blocks.length - 1].offset > BLOCK_BYTES) blocks.push({ offset: this.rowStart, line });
  }

  private checkRow(at: number): void {
    if (this.offset + at - this.rowStart > this.rowLimit) throw rowTooLong(this.name, this.rowLine);
  }
}

/** The distinct keys of a list's rows. Most rows repeat the keys of the row before, which is checked first. */
class Keys {
  readonly found: Uint8Array[] = [];
  private readonly known = new Map<string, Uint8Array>();
  private readonly lastRow: Uint8Array[] = [];
  private index = 0;

  beginRow(): void {
    this.index = 0;
  }

  /** Returns how many are known. */
  add(bytes: Uint8Array, start: number, end: number): number {
    const expected = this.lastRow[this.index++];
    let isSame = expected?.length === end - start;
    for (let at = start; isSame && at < end; at++) isSame = bytes[at] === expected[at - start];
    if (isSame) return this.found.length;
    const text = latin1(bytes, start, end);
    const key = this.known.get(text) ?? new Uint8Array(bytes.subarray(start, end));
    if (!this.known.has(text)) this.found.push(key);
    this.known.set(text, key);
    this.lastRow[this.index - 1] = key;
    return this.found.length;
  }
}
