import { limits, tooLarge } from "../faults.js";

/** A file's bytes, wherever they are kept. */
export interface ByteSource {
  name: string;
  size?: number;
  /** The least that a gzip file unpacks to, by its own account. */
  statedSize?: number;
  /** True for a pipe, which can be read only once. */
  once?: boolean;
  /** The bytes from the start. A chunk's memory may be overwritten when the next chunk is asked for. */
  chunks(): Iterable<Uint8Array>;
  /** A part of the file, for formats that keep their index at the end. Without it they are read whole. */
  slice?(start: number, end: number): Uint8Array;
  /** Keeps bytes that cannot be read twice or at an offset. Without it they are kept in memory. */
  store?(chunks: Iterable<Uint8Array>): StoredBytes;
  /** Valid only after `chunks` has been read to its end. */
  sha256(): string;
}

export interface StoredBytes {
  size: number;
  slice(start: number, end: number): Uint8Array;
}

const SLICE_BYTES = 2 ** 19;

/** Bytes in memory as a source, with the hash that the caller knows or can find. */
export function bytesAsSource(bytes: Uint8Array, name: string, sha256: () => string): Seekable {
  return { name, size: bytes.length, chunks: () => [bytes], slice: (start, end) => bytes.subarray(start, end), sha256 };
}

/** A source whose beginning can be looked at any number of times before it is read. */
export interface Input extends ByteSource {
  /** Like `chunks`, but it does not use a pipe up. */
  look(): Iterable<Uint8Array>;
}

/** Thrown by `look` on a pipe whose reading has begun, once the buffered bytes run out. */
export class OutOfSight extends Error {}

export function inputFrom(source: ByteSource): Input {
  const common = {
    name: source.name,
    size: source.size,
    once: source.once,
    slice: source.slice?.bind(source),
    store: source.store?.bind(source),
    sha256: () => source.sha256(),
  };
  if (!source.once) return { ...common, chunks: () => source.chunks(), look: () => source.chunks() };

  const pipe = source.chunks()[Symbol.iterator]();
  const kept: Uint8Array[] = [];
  let reading = false;
  let allKept = false;
  return {
    ...common,
    *look() {
      for (let index = 0; ; index++) {
        if (index === kept.length) {
          if (allKept) return;
          if (reading) throw new OutOfSight();
          const next = pipe.next();
          allKept = next.done === true;
          if (next.done) return;
          kept.push(new Uint8Array(next.value));
        }
        yield kept[index];
      }
    },
    *chunks() {
      if (reading && !allKept) throw new Error(`${source.name} can be read only once`);
      reading = true;
      yield* kept;
      if (allKept) return;
      for (let next = pipe.next(); !next.done; next = pipe.next()) yield next.value;
    },
  };
}

/** Buffers a pipe's first bytes, so that a small file behaves there as it does on disk. */
export function bufferStart(input: Input, bytes: number): void {
  let seen = 0;
  for (const chunk of input.look()) {
    seen += chunk.length;
    if (seen > bytes) return;
  }
}

export function concatenated(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function firstBytes(chunks: Iterable<Uint8Array>, count: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let wanted = count;
  for (const chunk of chunks) {
    parts.push(new Uint8Array(chunk.subarray(0, wanted)));
    wanted -= chunk.length;
    if (wanted <= 0) break;
  }
  return concatenated(parts);
}

/** Chunks of a known total size, in one array. */
export function gathered(chunks: Iterable<Uint8Array>, size: number): Uint8Array {
  const whole = new Uint8Array(size);
  let at = 0;
  for (const chunk of chunks) {
    const part = chunk.subarray(0, size - at);
    whole.set(part, at);
    at += part.length;
  }
  return whole.subarray(0, at);
}

/** Refuses a source that is known to be too large to hold whole. */
function checkSize({ name, size, statedSize }: ByteSource): void {
  if ((size ?? 0) > limits.unpackedBytes) throw tooLarge(name);
  if ((statedSize ?? 0) > limits.unpackedBytes) {
    throw tooLarge(name, limits.unpackedBytes, "Unpack it first. If it should not be so large, it is cut short.");
  }
}

export function allBytes(source: ByteSource): Uint8Array {
  checkSize(source);
  if (source.size !== undefined) return gathered(source.chunks(), source.size);
  const { size, slice } = seekable(source);
  return slice(0, size);
}

export type Seekable = ByteSource & StoredBytes;

/** The source itself if it can be read at any offset; otherwise a stored copy of it. */
export function seekable(source: ByteSource): Seekable {
  if (source.slice && source.size !== undefined) return source as Seekable;
  checkSize(source);
  function* withinLimit(): Iterable<Uint8Array> {
    let size = 0;
    for (const chunk of source.chunks()) {
      size += chunk.length;
      if (size > limits.unpackedBytes) throw tooLarge(source.name);
      yield chunk;
    }
  }
  const stored = source.store?.(withinLimit()) ?? storeInMemory(Array.from(withinLimit(), (c) => new Uint8Array(c)));
  return { ...stored, name: source.name, chunks: () => slices(stored, 0, stored.size), sha256: () => source.sha256() };
}

export function storeInMemory(parts: readonly Uint8Array[]): StoredBytes {
  const bytes = concatenated(parts);
  return { size: bytes.length, slice: (start, end) => bytes.subarray(start, end) };
}

/** A range of bytes in chunks. It stops early if the range runs past the end. */
export function* slices(bytes: StoredBytes, start: number, end: number): Iterable<Uint8Array> {
  const last = Math.min(end, bytes.size);
  for (let at = start; at < last; at += SLICE_BYTES) yield bytes.slice(at, Math.min(last, at + SLICE_BYTES));
}

/** One character for each byte: for signatures, and for text known to be ASCII. */
export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = "";
  let at = start;
  for (; at + 4096 < end; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  for (; at < end; at++) text += String.fromCharCode(bytes[at]);
  return text;
}

/** Reads the file to its end so that its hash is known, for readers that otherwise use only `slice`. */
export function readForHash(source: ByteSource): void {
  for (const _ of source.chunks());
}
