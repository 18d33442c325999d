// LZMA2, the compression inside an .xz file. The decoding follows Igor Pavlov's specification of LZMA.
import { limitError, megabytes } from "../faults.js";
import type { ByteReader } from "./byte-reader.js";

/** Twice what the strongest setting of xz or R keeps of the past. */
const MAX_HISTORY_BYTES = 2 ** 27;
const MAX_CHUNK_BYTES = 2 ** 21;
const NOT_VALID = "a block of it is not valid xz";

/** The chunks of one block. A match may reach `dictionaryBytes` back. */
export function* unpackLzma2(input: ByteReader, dictionaryBytes: number, name: string): Iterable<Uint8Array> {
  const history = new History(dictionaryBytes, name);
  let model: Lzma | undefined;
  for (let control = input.unsigned(1); control !== 0; control = input.unsigned(1)) {
    const nextSize = (): number => 256 * input.unsigned(1) + input.unsigned(1) + 1;
    const isPacked = control >= 0x80;
    if (!isPacked && control > 2) throw input.fault(NOT_VALID);
    const size = (isPacked ? (control & 31) * 2 ** 16 : 0) + nextSize();
    if (control === 1 || control >= 0xe0) history.end = 0;
    history.makeRoom(size);
    if (isPacked) {
      const packedSize = nextSize();
      const settings = control >= 0xc0 ? input.unsigned(1) : model?.settings;
      if (settings === undefined || settings >= 225) throw input.fault(NOT_VALID);
      if (!model || control >= 0xa0) model = new Lzma(settings);
      if (!model.unpack(input.copy(packedSize), history, size)) throw input.fault(NOT_VALID);
    } else history.bytes.set(input.copy(size), history.end);
    history.end += size;
    yield history.bytes.subarray(history.end - size, history.end);
  }
}

/** The latest output, in one array that grows only as it fills. */
class History {
  bytes = new Uint8Array(0);
  end = 0;
  private readonly reach: number;
  private readonly name: string;

  constructor(reach: number, name: string) {
    this.reach = reach;
    this.name = name;
  }

  makeRoom(size: number): void {
    if (this.end + size <= this.bytes.length) return;
    if (Math.min(this.end, this.reach) > MAX_HISTORY_BYTES) {
      const complaint = `is packed with a dictionary of more than ${megabytes(MAX_HISTORY_BYTES)}, which is the limit.`;
      throw limitError(this.name, `${complaint} Unpack it first.`);
    }
    const fullSize = this.reach + Math.ceil(this.reach / 4) + 2 * MAX_CHUNK_BYTES;
    if (this.bytes.length < fullSize) {
      const larger = new Uint8Array(Math.min(fullSize, 4 * (this.end + size)));
      larger.set(this.bytes.subarray(0, this.end));
      this.bytes = larger;
    }
    if (this.end + size <= this.bytes.length) return;
    // The model looks at the last four bits of a position, so the bytes move by a multiple of 16.
    const dropped = 16 * Math.floor((this.end - this.reach) / 16);
    this.bytes.copyWithin(0, dropped, this.end);
    this.end -= dropped;
  }
}

/** Where each group of adaptive probabilities begins in the model's one array. */
const IS_MATCH = 0;
const IS_REPEAT = IS_MATCH + 12 * 16;
const IS_OLDER = IS_REPEAT + 12;
const IS_THIRD_OR_FOURTH = IS_OLDER + 12;
const IS_FOURTH = IS_THIRD_OR_FOURTH + 12;
const IS_LONG = IS_FOURTH + 12;
const DISTANCE_SLOT = IS_LONG + 12 * 16;
const DISTANCE_BITS = DISTANCE_SLOT + 4 * 64;
const DISTANCE_END = DISTANCE_BITS + 128;
const MATCH_LENGTH = DISTANCE_END + 16;
const REPEAT_LENGTH = MATCH_LENGTH + 514;
const LITERAL = REPEAT_LENGTH + 514;
/** In the states below this, the last thing decoded was a literal. */
const AFTER_MATCH = 7;
const SIGN = -(2 ** 31);

class Lzma {
  readonly settings: number;
  private readonly contextBits: number;
  private readonly literalMask: number;
  private readonly positionMask: number;
  private readonly chances: Uint16Array;
  /** The last four distances, each less 1. */
  private readonly distances = new Uint32Array(4);
  private state = 0;
  // The range decoder's two numbers are unsigned, but are held as signed 32-bit integers, which are faster.
  private range = -1;
  private code = 0;
  private packed: Uint8Array = new Uint8Array(0);
  private at = 0;

  constructor(settings: number) {
    const literalBits = Math.floor(settings / 9) % 5;
    this.settings = settings;
    this.contextBits = settings % 9;
    this.literalMask = (1 << literalBits) - 1;
    this.positionMask = (1 << Math.floor(settings / 45)) - 1;
    this.chances = new Uint16Array(LITERAL + (0x300 << (this.contextBits + literalBits))).fill(1024);
  }

  /** Adds `size` bytes after the history's end. It gives false if `packed` does not hold exactly that many. */
  unpack(packed: Uint8Array, { bytes, end: start }: History, size: number): boolean {
    this.packed = packed;
    this.code = (packed[1] << 24) | (packed[2] << 16) | (packed[3] << 8) | packed[4];
    this.range = -1;
    this.at = 5;
    const end = start + size;
    for (let next = start; next < end; ) {
      const phase = next & this.positionMask;
      if (this.bit(IS_MATCH + 16 * this.state + phase) === 0) {
        bytes[next] = this.literal(bytes, next);
        next++;
        continue;
      }
      const stop = next + (this.bit(IS_REPEAT + this.state) === 0 ? this.match(phase) : this.repeat(phase));
      const distance = this.distances[0] + 1;
      if (distance > next || stop > end) return false;
      if (distance === 1 && stop - next > 32) bytes.fill(bytes[next - 1], next, stop);
      else for (; next < stop; next++) bytes[next] = bytes[next - distance];
      next = stop;
    }
    return this.at === packed.length && this.code === 0;
  }

  private literal(bytes: Uint8Array, next: number): number {
    const { contextBits, state } = this;
    const before = next > 0 ? bytes[next - 1] >> (8 - contextBits) : 0;
    const base = LITERAL + 0x300 * (((next & this.literalMask) << contextBits) + before);
    let symbol = 1;
    if (state >= AFTER_MATCH) {
      // The byte that would have continued the match is a guide, for as long as the bits agree with it.
      for (let guide = bytes[next - this.distances[0] - 1]; symbol < 256; guide <<= 1) {
        const expected = (guide >> 7) & 1;
        const bit = this.bit(base + ((1 + expected) << 8) + symbol);
        symbol = (symbol << 1) | bit;
        if (bit !== expected) break;
      }
    }
    while (symbol < 256) symbol = (symbol << 1) | this.bit(base + symbol);
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
    return symbol & 255;
  }

  /** Reads a match at a new distance, and gives its length. */
  private match(phase: number): number {
    const length = this.length(MATCH_LENGTH, phase);
    const slot = this.tree(DISTANCE_SLOT + 64 * Math.min(length - 2, 3), 6);
    const bits = (slot >> 1) - 1;
    let distance = slot < 4 ? slot : ((2 | (slot & 1)) << bits) >>> 0;
    if (slot >= 14) distance += 16 * this.evenBits(bits - 4) + this.reversedTree(DISTANCE_END, 4);
    else if (slot >= 4) distance += this.reversedTree(DISTANCE_BITS + distance - slot, bits);
    this.putFirst(distance, 3);
    this.state = this.state < AFTER_MATCH ? 7 : 10;
    return length;
  }

  /** Reads a match at one of the last four distances, and gives its length. */
  private repeat(phase: number): number {
    const { state } = this;
    if (this.bit(IS_OLDER + state) === 1) {
      const rank = this.bit(IS_THIRD_OR_FOURTH + state) === 0 ? 1 : 2 + this.bit(IS_FOURTH + state);
      this.putFirst(this.distances[rank], rank);
    } else if (this.bit(IS_LONG + 16 * state + phase) === 0) {
      this.state = state < AFTER_MATCH ? 9 : 11;
      return 1;
    }
    this.state = state < AFTER_MATCH ? 8 : 11;
    return this.length(REPEAT_LENGTH, phase);
  }

  private putFirst(distance: number, replaced: number): void {
    for (let rank = replaced; rank > 0; rank--) this.distances[rank] = this.distances[rank - 1];
    this.distances[0] = distance;
  }

  private length(base: number, phase: number): number {
    if (this.bit(base) === 0) return 2 + this.tree(base + 2 + 8 * phase, 3);
    if (this.bit(base + 1) === 0) return 10 + this.tree(base + 130 + 8 * phase, 3);
    return 18 + this.tree(base + 258, 8);
  }

  private tree(base: number, bits: number): number {
    let node = 1;
    for (let left = bits; left > 0; left--) node = (node << 1) | this.bit(base + node);
    return node - (1 << bits);
  }

  private reversedTree(base: number, bits: number): number {
    let value = 0;
    for (let place = 0, node = 1; place < bits; place++) {
      const bit = this.bit(base + node);
      node = (node << 1) | bit;
      value |= bit << place;
    }
    return value;
  }

  /** Bits that are as likely 0 as 1. */
  private evenBits(count: number): number {
    let value = 0;
    for (let left = count; left > 0; left--) {
      this.range >>>= 1;
      const bit = (this.code ^ SIGN) < (this.range ^ SIGN) ? 0 : 1;
      if (bit === 1) this.code = (this.code - this.range) | 0;
      value = (value << 1) | bit;
      this.refill();
    }
    return value;
  }

  private bit(index: number): number {
    const chance = this.chances[index];
    const bound = Math.imul(this.range >>> 11, chance);
    const isZero = (this.code ^ SIGN) < (bound ^ SIGN);
    if (isZero) {
      this.range = bound;
      this.chances[index] = chance + ((2048 - chance) >> 5);
    } else {
      this.range = (this.range - bound) | 0;
      this.code = (this.code - bound) | 0;
      this.chances[index] = chance - (chance >> 5);
    }
    this.refill();
    return isZero ? 0 : 1;
  }

  private refill(): void {
    if (this.range >>> 24 !== 0) return;
    this.range <<= 8;
    this.code = (this.code << 8) | this.packed[this.at++];
  }
}
