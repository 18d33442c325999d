import { ByteReader } from "../bytes/byte-reader.js";
import { CellDecoder, encodingNamed, givenEncoding } from "../bytes/encoding.js";
import type { StoredBytes } from "../bytes/source.js";
import { limitError, limits, megabytes } from "../faults.js";
import type { Reading } from "../read-options.js";
import type { Value } from "../table/labelled.js";
import { attribute, type RObject, type Serialised, TYPE } from "./objects.js";

/** Every column that is being read has its own buffer, so the buffers are small. */
const SLICE_BYTES = 2 ** 15;
const MISSING_INTEGER = -(2 ** 31);
const MARK = { latin1: 1 << 14, utf8: 1 << 15 };
/** For the levels, labels and names that are held in memory whole. */
const MAX_LISTED_VALUES = 5_000_000;

/** A plain vector, whether R stored its elements or only a rule for them. */
export interface Vector {
  type: number;
  length: number;
  /** Gives a function that returns the next element at each call, beginning with element `first`. NA is NaN or "". */
  open(first?: number): () => Value;
}

/** Reads the elements of a file's vectors. */
export class Vectors {
  /** The decoder of text that has no mark of its encoding. */
  readonly decoder: CellDecoder;
  private readonly utf8: CellDecoder;
  private readonly latin1: CellDecoder;
  private readonly bytes: StoredBytes;
  private readonly littleEndian: boolean;
  private readonly file: string;

  constructor(bytes: StoredBytes, { littleEndian, nativeEncoding = "" }: Serialised, reading: Reading) {
    // A session in UTF-8 or ASCII keeps whatever bytes it was given, so those two names prove nothing.
    const stated = /^(?:utf|ansi|(?:us-)?ascii)/i.test(nativeEncoding) ? undefined : encodingNamed(nativeEncoding);
    this.decoder = new CellDecoder(reading, givenEncoding(reading) ?? stated);
    this.utf8 = new CellDecoder(reading, "utf-8");
    this.latin1 = new CellDecoder(reading, "windows-1252");
    this.bytes = bytes;
    this.littleEndian = littleEndian;
    this.file = reading.name;
  }

  /** Undefined for anything but logical values, numbers and text. */
  of(object: RObject | undefined, isInteger64 = false): Vector | undefined {
    if (object?.type === TYPE.altrep) return this.ofAltrep(object, isInteger64);
    const types: unknown[] = [TYPE.logical, TYPE.integer, TYPE.double, TYPE.text];
    if (!object || !types.includes(object.type)) return undefined;
    return { type: object.type, length: object.length, open: (first = 0) => this.open(object, first, isInteger64) };
  }

  /** All the elements of a short vector, such as an attribute. */
  values(object: RObject | undefined): Value[] {
    const vector = this.of(object);
    if (!vector) return [];
    if (vector.length > MAX_LISTED_VALUES)
      throw limitError(this.file, "has more than 5 million levels or labels in a column. Save that column as text.");
    return Array.from({ length: vector.length }, vector.open());
  }

  attribute(object: RObject, name: string): Value[] {
    return this.values(attribute(object, name));
  }

  /** The name of a symbol, such as that of a saved object. */
  nameOf(symbol: RObject | undefined): string {
    const bytes = Uint8Array.from(symbol?.name ?? "", (character) => character.charCodeAt(0));
    return this.decoder.decode(bytes, 0, bytes.length);
  }

  /** R's own compact forms: `1:n`, numbers that are yet to be turned into text, and vectors marked as sorted. */
  private ofAltrep({ name, items: [state] }: RObject, isInteger64: boolean): Vector | undefined {
    if (name?.startsWith("wrap_")) return this.of(state.items[0], isInteger64);
    if (name === "compact_intseq" || name === "compact_realseq") {
      const [length, start, step] = this.values(state).map(Number);
      if (!Number.isInteger(length) || length < 0 || length >= 2 ** 31) return undefined;
      const open = (first = 0): (() => Value) => {
        let next = first;
        return () => start + step * next++;
      };
      return { type: name === "compact_intseq" ? TYPE.integer : TYPE.double, length, open };
    }
    const numbers = name === "deferred_string" ? this.of(state.items[0]) : undefined;
    if (!numbers) return undefined;
    const penalty = numbers.type === TYPE.integer ? Infinity : Number(this.values(state.items[1])[0]);
    const open = (first = 0): (() => Value) => {
      const next = numbers.open(first);
      return () => asCharacter(Number(next()), penalty);
    };
    return { type: TYPE.text, length: numbers.length, open };
  }

  private open({ type, start, end }: RObject, first: number, isInteger64: boolean): () => Value {
    const { bytes, littleEndian } = this;
    const skipped = type === TYPE.text ? 0 : first * (type === TYPE.double ? 8 : 4);
    function* slices(): Iterable<Uint8Array> {
      for (let at = start + skipped; at < end; at += SLICE_BYTES)
        yield bytes.slice(at, Math.min(end, at + SLICE_BYTES));
    }
    const reader = new ByteReader(this.file, slices());
    if (type === TYPE.text) {
      for (let left = first; left > 0; left--) this.nextText(reader);
      return () => this.nextText(reader);
    }
    if (type !== TYPE.double) {
      return () => {
        const at = reader.take(4);
        const value = reader.view.getInt32(at, littleEndian);
        return value === MISSING_INTEGER ? Number.NaN : value;
      };
    }
    return () => {
      const at = reader.take(8);
      if (!isInteger64) return reader.view.getFloat64(at, littleEndian);
      const value = reader.view.getBigInt64(at, littleEndian);
      if (value === -(2n ** 63n)) return Number.NaN;
      return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    };
  }

  private nextText(reader: ByteReader): string {
    const header = reader.take(8);
    const flags = reader.view.getInt32(header, this.littleEndian);
    const length = Math.max(0, reader.view.getInt32(header + 4, this.littleEndian));
    if (length > limits.fieldBytes)
      throw limitError(this.file, `has a text longer than the limit of ${megabytes(limits.fieldBytes)}. Shorten it.`);
    const at = reader.take(length);
    const decoder = flags & MARK.utf8 ? this.utf8 : flags & MARK.latin1 ? this.latin1 : this.decoder;
    return decoder.decode(reader.bytes, at, at + length).trim();
  }
}

/** R's `as.character`: 15 significant digits, with an exponent where that saves more characters than `penalty`. */
function asCharacter(value: number, penalty: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : String(value).replace("inity", "");
  const rounded = Number(value.toPrecision(15));
  const [digits, exponent] = rounded.toExponential().split("e");
  const scientific = `${digits}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
  const decimals = (digits.split(".")[1]?.length ?? 0) - Number(exponent);
  const fixed = value.toFixed(Math.min(100, Math.max(0, decimals)));
  return fixed.length <= scientific.length + penalty ? fixed : scientific;
}
