// Deflate (RFC 1951), which gzip files and zip archives are packed with. fflate and pako unpack a large sheet at half
// this speed, and as they are fed rather than asked, one small piece of input can give them many megabytes at once.
import { damaged } from "../faults.js";

const INPUT_BYTES = 2 ** 16;
const OUTPUT_BYTES = 2 ** 18;
/** How far back a match may reach. */
const HISTORY_BYTES = 2 ** 15;
const LONGEST_MATCH = 258;
/** Room past the end of each buffer, since they are read and written several bytes at a time. */
const SLACK_BYTES = 16;
const END_OF_BLOCK = 256;
const LONGEST_CODE = 15;
const TABLE_BITS = 10;
const TABLE_MASK = 2 ** TABLE_BITS - 1;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** A prefix code. A decoded entry is 16 times the symbol plus the length of its code, or 0 if no code fits. */
class HuffmanCode {
  /** The entries of the short codes, by the next bits of input. */
  readonly table = new Uint16Array(2 ** TABLE_BITS);
  private readonly counts = new Uint16Array(LONGEST_CODE + 1);
  private readonly symbols: Uint16Array;

  constructor(lengths: Uint8Array) {
    const { table, counts } = this;
    for (const length of lengths) if (length > 0) counts[length]++;
    const nextCode = [0];
    const nextIndex = [0];
    for (let length = 1; length <= LONGEST_CODE; length++) {
      nextCode[length] = 2 * (nextCode[length - 1] + counts[length - 1]);
      nextIndex[length] = nextIndex[length - 1] + counts[length - 1];
    }
    this.symbols = new Uint16Array(lengths.length);
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      const length = lengths[symbol];
      if (length === 0) continue;
      this.symbols[nextIndex[length]++] = symbol;
      if (length > TABLE_BITS) continue;
      const code = nextCode[length]++;
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >> bit) & 1);
      for (let at = reversed; at < table.length; at += 1 << length) table[at] = (symbol << 4) | length;
    }
  }

  /** The entry of a code of any length, found one bit at a time. */
  search(bits: number): number {
    for (let length = 1, code = 0, first = 0, index = 0; length <= LONGEST_CODE; length++) {
      code = 2 * code + ((bits >>> (length - 1)) & 1);
      const count = this.counts[length];
      if (code - first < count) return (this.symbols[index + code - first] << 4) | length;
      index += count;
      first = 2 * (first + count);
    }
    return 0;
  }
}

/** Reads packed bytes bit by bit, and unpacks the deflate streams among them. It verifies no checksum. */
export class Inflater {
  private readonly name: string;
  private readonly chunks: Iterator<Uint8Array>;
  private readonly input = new Uint8Array(INPUT_BYTES + SLACK_BYTES);
  private readonly inputView = new DataView(this.input.buffer);
  private readonly output = new Uint8Array(OUTPUT_BYTES + LONGEST_MATCH + SLACK_BYTES);
  private readonly outputView = new DataView(this.output.buffer);
  private rest: Uint8Array = new Uint8Array(0);
  private bit = 0;
  private endBit = 0;
  private written = 0;

  constructor(name: string, chunks: Iterable<Uint8Array>) {
    this.name = name;
    this.chunks = chunks[Symbol.iterator]();
  }

  close(): void {
    this.chunks.return?.();
  }

  atEnd(): boolean {
    if (this.bit >= this.endBit) this.refill();
    return this.bit >= this.endBit;
  }

  /** The next 16 bits or fewer, as a number whose lowest bit came first. */
  bits(count: number): number {
    const value = this.peek() & ((1 << count) - 1);
    this.bit += count;
    if (this.bit > this.endBit) throw damaged(this.name, "it ends too soon");
    return value;
  }

  /** One deflate stream, unpacked. Each piece is overwritten by the next. */
  *unpack(): Iterable<Uint8Array> {
    this.written = 0;
    let given = 0;
    for (let isLast = false; !isLast; ) {
      isLast = this.bits(1) === 1;
      for (const unpackSome = this.beginBlock(); unpackSome(); ) {
        if (this.written < OUTPUT_BYTES) continue;
        yield this.output.subarray(given, this.written);
        this.output.copyWithin(0, this.written - HISTORY_BYTES, this.written);
        given = this.written = HISTORY_BYTES;
      }
    }
    this.skipToByte();
    if (this.written > given) yield this.output.subarray(given, this.written);
  }

  /** Reads a block's header. The result unpacks more of the block at each call, and returns false at its end. */
  private beginBlock(): () => boolean {
    const kind = this.bits(2);
    if (kind === 3) throw this.invalid();
    if (kind > 0) {
      const [literals, distances] = kind === 1 ? fixedCodes() : this.readCodes();
      return () => this.decode(literals, distances);
    }
    this.skipToByte();
    let left = this.bits(16);
    if (this.bits(16) !== (left ^ 0xffff)) throw this.invalid();
    return () => {
      if (left === 0) return false;
      if (this.atEnd()) throw damaged(this.name, "it ends too soon");
      const start = this.bit >> 3;
      const count = Math.min(left, (this.endBit >> 3) - start, OUTPUT_BYTES - this.written);
      this.output.set(this.input.subarray(start, start + count), this.written);
      this.written += count;
      this.bit += 8 * count;
      left -= count;
      return true;
    };
  }

  private readCodes(): HuffmanCode[] {
    const [literalCount, distanceCount, lengthCount] = [this.bits(5) + 257, this.bits(5) + 1, this.bits(4) + 4];
    const lengthLengths = new Uint8Array(CODE_LENGTH_ORDER.length);
    for (const symbol of CODE_LENGTH_ORDER.slice(0, lengthCount)) lengthLengths[symbol] = this.bits(3);
    const lengthCode = new HuffmanCode(lengthLengths);
    const lengths = new Uint8Array(literalCount + distanceCount);
    for (let at = 0; at < lengths.length; ) {
      const entry = lengthCode.search(this.peek());
      if (entry === 0) throw this.invalid();
      this.bits(entry & 15);
      const symbol = entry >> 4;
      // 16 repeats the last length, and 17 and 18 are runs of zeros.
      const run = symbol < 16 ? 1 : symbol === 18 ? 11 + this.bits(7) : 3 + this.bits(symbol - 14);
      lengths.fill(symbol < 16 ? symbol : symbol === 16 ? lengths[at - 1] : 0, at, at + run);
      at += run;
    }
    return [new HuffmanCode(lengths.subarray(0, literalCount)), new HuffmanCode(lengths.subarray(literalCount))];
  }

  /** Decodes until the input runs low or the output is full, and returns false if the block ends first. */
  private decode(literals: HuffmanCode, distances: HuffmanCode): boolean {
    const isAll = this.refill();
    const { inputView, output, outputView } = this;
    const [literalTable, distanceTable] = [literals.table, distances.table];
    // A match takes at most 48 bits.
    const lastStart = isAll ? this.endBit : this.endBit - 48;
    let { bit, written } = this;
    let goesOn = true;
    while (bit <= lastStart && written < OUTPUT_BYTES) {
      let bits = inputView.getInt32(bit >> 3, true) >> (bit & 7);
      let entry = literalTable[bits & TABLE_MASK] || literals.search(bits);
      let symbol = entry >> 4;
      if (entry === 0 || symbol > 285) throw this.invalid();
      bit += entry & 15;
      if (symbol < END_OF_BLOCK) {
        output[written++] = symbol;
        continue;
      }
      if (symbol === END_OF_BLOCK) {
        goesOn = false;
        break;
      }
      // Lengths and distances are coded like floating-point numbers: the symbol is the exponent and the leading bits.
      let length = symbol === 285 ? LONGEST_MATCH : symbol - 254;
      if (symbol > 264 && symbol < 285) {
        const extra = (symbol - 261) >> 2;
        length = 3 + ((4 + ((symbol - 261) & 3)) << extra) + ((bits >> (entry & 15)) & ((1 << extra) - 1));
        bit += extra;
      }
      bits = inputView.getInt32(bit >> 3, true) >> (bit & 7);
      entry = distanceTable[bits & TABLE_MASK] || distances.search(bits);
      symbol = entry >> 4;
      bit += entry & 15;
      let distance = symbol + 1;
      if (symbol > 3) {
        const extra = (symbol >> 1) - 1;
        bits = inputView.getInt32(bit >> 3, true) >> (bit & 7);
        distance = 1 + ((2 + (symbol & 1)) << extra) + (bits & ((1 << extra) - 1));
        bit += extra;
      }
      if (entry === 0 || symbol > 29 || distance > written) throw this.invalid();
      const end = written + length;
      if (distance === 1 && length > 16) output.fill(output[written - 1], written, end);
      else {
        if (distance < 4) {
          // After three more bytes, a short pattern can be copied from further back, four bytes at a time.
          for (const stop = written + 3; written < stop; written++) output[written] = output[written - distance];
          distance = distance === 3 ? 6 : 4;
        }
        for (; written < end; written += 4) {
          outputView.setInt32(written, outputView.getInt32(written - distance, true), true);
        }
      }
      written = end;
    }
    if (bit > this.endBit) throw damaged(this.name, "it ends too soon");
    this.bit = bit;
    this.written = written;
    return goesOn;
  }

  private peek(): number {
    if (this.endBit - this.bit < 32) this.refill();
    return this.inputView.getInt32(this.bit >> 3, true) >> (this.bit & 7);
  }

  private skipToByte(): void {
    this.bit = (this.bit + 7) & ~7;
  }

  /** Fills the input buffer if it is low, and returns true if nothing is left to put in it. */
  private refill(): boolean {
    if (this.endBit - this.bit > 1024) return false;
    let end = (this.endBit >> 3) - (this.bit >> 3);
    this.input.copyWithin(0, this.bit >> 3, this.endBit >> 3);
    this.bit &= 7;
    while (end < INPUT_BYTES) {
      if (this.rest.length === 0) {
        const next = this.chunks.next();
        if (next.done) break;
        this.rest = next.value;
      }
      const piece = this.rest.subarray(0, INPUT_BYTES - end);
      this.input.set(piece, end);
      this.rest = this.rest.subarray(piece.length);
      end += piece.length;
    }
    this.endBit = 8 * end;
    return end < INPUT_BYTES;
  }

  private invalid(): Error {
    return damaged(this.name, "its compressed data are not valid");
  }
}

function fixedCodes(): HuffmanCode[] {
  const lengths = new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
  return [new HuffmanCode(lengths), new HuffmanCode(new Uint8Array(30).fill(5))];
}

/** The contents of a bare deflate stream. */
export function* inflated(name: string, chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  const inflater = new Inflater(name, chunks);
  try {
    yield* inflater.unpack();
  } finally {
    inflater.close();
  }
}
