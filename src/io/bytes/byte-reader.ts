import { damaged } from "../faults.js";
import { latin1 } from "./source.js";

const PIECE_BYTES = 2 ** 19;

/** Reads a binary file from front to back. Running out of bytes is an error, and no length in the file is trusted. */
export class ByteReader {
  bytes = new Uint8Array(0);
  view = new DataView(this.bytes.buffer);
  littleEndian = true;
  private at = 0;
  private end = 0;
  private passed = 0;
  private rest: Uint8Array = this.bytes;
  private readonly name: string;
  private readonly chunks: Iterator<Uint8Array>;

  constructor(name: string, chunks: Iterable<Uint8Array>) {
    this.name = name;
    this.chunks = chunks[Symbol.iterator]();
  }

  get offset(): number {
    return this.passed + this.at;
  }

  /** Whether at least `count` bytes are left. */
  has(count: number): boolean {
    while (this.end - this.at < count) if (!this.fill()) return false;
    return true;
  }

  /** Moves past `count` bytes, and gives their place in `bytes` and `view`, which stay valid until the next read. */
  take(count: number): number {
    if (!(count >= 0) || !this.has(count)) throw this.fault("it ends too soon");
    this.at += count;
    return this.at - count;
  }

  skip(count: number): void {
    for (let left = count; left !== 0; left -= Math.min(left, PIECE_BYTES)) this.take(Math.min(left, PIECE_BYTES));
  }

  /** Reads what is left, so that the file's hash is complete. */
  skipRest(): void {
    while (!this.chunks.next().done);
  }

  close(): void {
    this.chunks.return?.();
  }

  copy(count: number): Uint8Array {
    const at = this.take(count);
    return this.bytes.slice(at, at + count);
  }

  ascii(count: number): string {
    const at = this.take(count);
    return latin1(this.bytes, at, at + count);
  }

  /** Moves past this text if it comes next. */
  accept(text: string): boolean {
    const found = this.has(text.length) && latin1(this.bytes, this.at, this.at + text.length) === text;
    if (found) this.at += text.length;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.fault(`${text} is not where it should be`);
  }

  unsigned(size: number): number {
    const at = this.take(size);
    return unsignedAt(this.bytes, at, size, this.littleEndian);
  }

  int32(): number {
    return this.unsigned(4) | 0;
  }

  float64(): number {
    const at = this.take(8);
    return this.view.getFloat64(at, this.littleEndian);
  }

  fault(detail: string): Error {
    return damaged(this.name, detail);
  }

  private fill(): boolean {
    while (this.rest.length === 0) {
      const next = this.chunks.next();
      if (next.done) return false;
      this.rest = next.value;
    }
    const piece = this.rest.subarray(0, PIECE_BYTES);
    this.rest = this.rest.subarray(PIECE_BYTES);
    const held = this.end - this.at;
    if (held + piece.length > this.bytes.length) {
      const larger = new Uint8Array(2 * held + piece.length);
      larger.set(this.bytes.subarray(this.at, this.end));
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    } else if (this.at > 0) this.bytes.copyWithin(0, this.at, this.end);
    this.bytes.set(piece, held);
    this.passed += this.at;
    this.at = 0;
    this.end = held + piece.length;
    return true;
  }
}

export function unsignedAt(bytes: Uint8Array, at: number, size: number, littleEndian: boolean): number {
  let value = 0;
  for (let byte = 0; byte < size; byte++) value = value * 256 + bytes[at + (littleEndian ? size - 1 - byte : byte)];
  return value;
}

/** Calls `use` with a reader, and closes the file even if `use` throws. */
export function withReader<Result>(
  name: string,
  chunks: Iterable<Uint8Array>,
  use: (reader: ByteReader) => Result,
): Result {
  const reader = new ByteReader(name, chunks);
  try {
    return use(reader);
  } finally {
    reader.close();
  }
}

/** The short decimal that a 4-byte float stands for: 0.1, not 0.10000000149, which would count as above 0.1. */
export function fromFloat32(value: number): number {
  if (Number.isInteger(value)) return value;
  const scale = 10 ** (6 - Math.floor(Math.log10(Math.abs(value))));
  const short = Math.round(value * scale) / scale;
  return Math.fround(short) === value ? short : value;
}
