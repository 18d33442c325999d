import { latin1 } from "../bytes/source.js";
import { exactDecimal } from "../cells/exact-decimal.js";
import { damaged, limitError, limits, megabytes } from "../faults.js";

const [SPACE, QUOTE, APOSTROPHE, POINT, SLASH, ZERO, COLON, LESS, EQUALS, GREATER] = [
  32, 34, 39, 46, 47, 48, 58, 60, 61, 62,
];
const [EXCLAMATION, AMPERSAND, QUESTION] = [33, 38, 63];
const MOST_ATTRIBUTES = 64;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
/** How the markup that is no tag begins and ends. */
const NOT_TAGS = [
  ["<![CDATA[", "]]>"],
  ["<!--", "-->"],
  ["<?", "?>"],
  ["<!", ">"],
];

/** The number by which a cursor knows a tag or an attribute, whatever its namespace. Numbers compare faster than text. */
export function xmlName(name: string): number {
  let hash = 0;
  for (let at = 0; at < name.length; at++) hash = (Math.imul(hash, 31) + name.charCodeAt(at)) | 0;
  return hash;
}

/** Steps through the tags of UTF-8 XML of any length. It builds no tree, and makes a string only when asked. */
export class XmlCursor {
  /** The current tag's `xmlName`. */
  name = 0;
  /** Both are true for an empty element, such as `<v/>`. */
  opens = false;
  closes = false;
  bytes = new Uint8Array(0);
  readonly file: string;
  private readonly chunks: Iterator<Uint8Array>;
  private readonly decoder = new TextDecoder();
  private at = 0;
  private end = 0;
  /** Every tag that begins before this offset is whole in `bytes`. */
  private wholeEnd = 0;
  private finished = false;
  private textStart = 0;
  private textEnd = 0;
  /** The part of the text that came before a comment or in a CDATA section. */
  private earlierText = "";
  private attributeCount = 0;
  private readonly attributeNames = new Int32Array(MOST_ATTRIBUTES);
  readonly valueStarts = new Int32Array(MOST_ATTRIBUTES);
  readonly valueEnds = new Int32Array(MOST_ATTRIBUTES);

  constructor(file: string, chunks: Iterable<Uint8Array>) {
    this.file = file;
    this.chunks = chunks[Symbol.iterator]();
  }

  /** Moves to the next tag, or returns false after the last. */
  next(): boolean {
    this.earlierText = "";
    for (let start = this.at; ; ) {
      const { bytes, wholeEnd } = this;
      while (start < wholeEnd && bytes[start] !== LESS) start++;
      if (start >= wholeEnd) {
        start -= this.at;
        if (!this.fill()) return false;
      } else if (bytes[start + 1] === EXCLAMATION || bytes[start + 1] === QUESTION) {
        this.passNonTag(start);
        start = this.at;
      } else {
        this.textStart = this.at;
        this.textEnd = start;
        this.readTag(start + 1);
        return true;
      }
    }
  }

  /** Moves to the next tag, and returns false if that one closes the element `name`. */
  nextWithin(name: number): boolean {
    if (!this.next()) throw this.invalid();
    return this.name !== name || this.opens;
  }

  /** Moves to the end of the element that has just opened. */
  skipElement(): void {
    for (let depth = Number(!this.closes); depth > 0; ) {
      if (!this.next()) throw this.invalid();
      depth += Number(this.opens) - Number(this.closes);
    }
  }

  /** Moves quickly to just before the first tag that holds this word, or to the end (Horspool's search). */
  skipTo(word: string): void {
    const last = word.length - 1;
    const jumps = new Uint8Array(256).fill(word.length);
    for (let at = 0; at < last; at++) jumps[word.charCodeAt(at)] = last - at;
    const lastByte = word.charCodeAt(last);
    do {
      const { bytes, wholeEnd } = this;
      for (let at = this.at + last; at < wholeEnd; at += jumps[bytes[at]]) {
        if (bytes[at] !== lastByte || bytes[at - last] !== word.charCodeAt(0)) continue;
        if (latin1(bytes, at - last, at + 1) !== word) continue;
        this.at = Math.max(this.at, bytes.lastIndexOf(LESS, at));
        return;
      }
      this.at = Math.max(this.at, wholeEnd);
    } while (this.fill());
  }

  /** The index of the current tag's attribute in `valueStarts` and `valueEnds`, or -1. */
  find(name: number): number {
    for (let index = 0; index < this.attributeCount; index++) if (this.attributeNames[index] === name) return index;
    return -1;
  }

  attribute(name: number): string | undefined {
    const index = this.find(name);
    return index < 0 ? undefined : this.decode(this.valueStarts[index], this.valueEnds[index]);
  }

  /** An attribute that holds a count or an index. */
  count(name: number, otherwise: number): number {
    const index = this.find(name);
    if (index < 0) return otherwise;
    const value = this.numberIn(this.valueStarts[index], this.valueEnds[index]);
    if (!Number.isSafeInteger(value) || value < 0) throw this.invalid();
    return value;
  }

  /** The text between the previous tag and this one. */
  text(): string {
    return this.earlierText + this.decode(this.textStart, this.textEnd);
  }

  /** That text as a number, or NaN. */
  number(): number {
    return this.earlierText === "" ? this.numberIn(this.textStart, this.textEnd) : numberFrom(this.text());
  }

  invalid(): Error {
    return damaged(this.file, "the XML inside it is not valid");
  }

  private numberIn(start: number, end: number): number {
    const { bytes } = this;
    let value = 0;
    let at = start;
    for (; at < end && bytes[at] >= ZERO && bytes[at] < ZERO + 10; at++) value = 10 * value + (bytes[at] - ZERO);
    if (at === end && at > start && end - start < 16) return value;
    value = at < end ? exactDecimal(bytes, start, end, POINT) : Number.NaN;
    return Number.isNaN(value) ? numberFrom(this.decode(start, end)) : value;
  }

  private decode(start: number, end: number): string {
    const { bytes } = this;
    // Short ASCII text is fastest without TextDecoder.
    let isPlain = end - start <= 12;
    for (let at = start; isPlain && at < end; at++) isPlain = bytes[at] < 128 && bytes[at] !== AMPERSAND;
    if (isPlain) return latin1(bytes, start, end);
    const text = this.decoder.decode(bytes.subarray(start, end));
    return text.includes("&") ? text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,4});/gi, entityText) : text;
  }

  private readTag(start: number): void {
    const { bytes, wholeEnd, attributeNames, valueStarts, valueEnds } = this;
    this.opens = bytes[start] !== SLASH;
    let at = this.opens ? start : start + 1;
    let hash = 0;
    for (let byte = bytes[at]; byte > SPACE && byte !== GREATER && byte !== SLASH; byte = bytes[++at]) {
      hash = byte === COLON ? 0 : (Math.imul(hash, 31) + byte) | 0;
    }
    this.name = hash;
    let count = 0;
    for (hash = 0; at < wholeEnd && bytes[at] !== GREATER; at++) {
      const byte = bytes[at];
      if (byte === QUOTE || byte === APOSTROPHE) {
        const valueStart = ++at;
        while (at < wholeEnd && bytes[at] !== byte) at++;
        if (count < MOST_ATTRIBUTES) {
          attributeNames[count] = hash;
          valueStarts[count] = valueStart;
          valueEnds[count++] = at;
        }
        hash = 0;
      } else if (byte > SPACE && byte !== EQUALS) hash = byte === COLON ? 0 : (Math.imul(hash, 31) + byte) | 0;
    }
    if (at >= wholeEnd) throw this.invalid();
    this.attributeCount = count;
    this.closes = !this.opens || bytes[at - 1] === SLASH;
    this.at = at + 1;
  }

  private passNonTag(start: number): void {
    this.earlierText += this.decode(this.at, start);
    this.at = start;
    const isAhead = (text: string, offset: number): boolean => {
      while (this.at + offset + text.length > this.end) if (!this.fill()) return false;
      return latin1(this.bytes, this.at + offset, this.at + offset + text.length) === text;
    };
    const [opening, closing] = NOT_TAGS.find(([each]) => isAhead(each, 0)) as string[];
    let length = opening.length;
    for (; !isAhead(closing, length); length++) if (this.finished && this.at + length > this.end) throw this.invalid();
    if (closing === "]]>") {
      this.earlierText += this.decoder.decode(this.bytes.subarray(this.at + opening.length, this.at + length));
    }
    this.at += length + closing.length;
  }

  /** Drops the bytes before `at` and takes in another chunk. It returns false if there was nothing more to see. */
  private fill(): boolean {
    if (this.finished) return false;
    const held = this.end - this.at;
    if (held > limits.rowBytes) {
      throw limitError(this.file, `has a cell longer than the limit of ${megabytes(limits.rowBytes)}. Shorten it.`);
    }
    const next = this.chunks.next();
    this.finished = next.done === true;
    const chunk: Uint8Array = next.done ? new Uint8Array(0) : next.value;
    if (held + chunk.length >= this.bytes.length) {
      const larger = new Uint8Array(2 * (held + chunk.length) + 1);
      larger.set(this.bytes.subarray(this.at, this.end));
      this.bytes = larger;
    } else if (this.at > 0) this.bytes.copyWithin(0, this.at, this.end);
    this.bytes.set(chunk, held);
    this.end = held + chunk.length;
    this.bytes[this.end] = 0;
    const lastTag = chunk.lastIndexOf(LESS);
    this.wholeEnd = this.finished ? this.end : lastTag >= 0 ? held + lastTag : this.wholeEnd - this.at;
    this.at = 0;
    return true;
  }
}

function numberFrom(text: string): number {
  return text.trim() === "" ? Number.NaN : Number(text);
}

function entityText(whole: string, entity: string): string {
  if (entity[0] !== "#") return Object.hasOwn(ENTITIES, entity) ? ENTITIES[entity] : whole;
  const code = Number(`0${entity.slice(1)}`);
  return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
}
