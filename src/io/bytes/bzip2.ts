// bzip2, which many of R's packages keep their data in. The libraries for it need Node's Buffer or its streams.
import { ByteReader } from "./byte-reader.js";

const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;
const SYMBOLS_PER_SELECTOR = 50;
const LONGEST_CODE = 20;
const OUTPUT_BYTES = 2 ** 18;
const LONGEST_RUN = 255;
const BAD_BLOCK = "a block of it is not valid bzip2";

/** The same polynomial as gzip's checksum, but with the bits in the other order. */
const CRC_TABLE = /* @__PURE__ */ Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

/** Reads bits, the highest of each byte first. */
class BitReader extends ByteReader {
  private held = 0;
  private heldBits = 0;

  /** The next 1 to 24 bits, left unread. The stream's own ending ensures that a code is followed by enough of them. */
  peek(count: number): number {
    while (this.heldBits < count) {
      const at = this.take(1);
      this.held = (this.held << 8) | this.bytes[at];
      this.heldBits += 8;
    }
    return (this.held >>> (this.heldBits - count)) & ((1 << count) - 1);
  }

  bits(count: number): number {
    const value = this.peek(count);
    this.heldBits -= count;
    return value;
  }

  checksum(): number {
    return (this.bits(16) << 16) | this.bits(16);
  }

  skipToByte(): void {
    this.heldBits = 0;
  }
}

/** The streams of a bzip2 file, unpacked and verified. Each piece is overwritten by the next. */
export function* unbzip2(chunks: Iterable<Uint8Array>, name: string): Iterable<Uint8Array> {
  const input = new BitReader(name, chunks);
  const output = new Uint8Array(OUTPUT_BYTES + LONGEST_RUN);
  try {
    do {
      const level = input.accept("BZh") ? Number(input.ascii(1)) : 0;
      if (!(level >= 1)) throw input.fault("a part of it is not bzip2");
      const block = new Int32Array(100_000 * level);
      let wholeCrc = 0;
      for (;;) {
        const mark = input.bits(24) * 2 ** 24 + input.bits(24);
        const stated = input.checksum();
        if (mark !== BLOCK_MARK && mark !== END_MARK) throw input.fault(BAD_BLOCK);
        const crc = mark === END_MARK ? wholeCrc : yield* unpackBlock(input, block, output);
        if (crc !== stated) throw input.fault("what it unpacks to fails its checksum");
        if (mark === END_MARK) break;
        wholeCrc = ((wholeCrc << 1) | (wholeCrc >>> 31)) ^ crc;
      }
      input.skipToByte();
    } while (input.has(1));
  } finally {
    input.close();
  }
}

/** Yields a block's bytes, and returns their checksum. */
function* unpackBlock(input: BitReader, block: Int32Array, output: Uint8Array): Generator<Uint8Array, number> {
  const isRandomised = input.bits(1) === 1;
  const origin = input.bits(24);
  const length = readSortedBytes(input, block);
  if (isRandomised || origin >= length) throw input.fault(BAD_BLOCK);
  linkInOrder(block, length);
  const walk = { next: block[origin] >>> 8, left: length, previous: -1, repeats: 0, crc: -1 };
  while (walk.left > 0) yield output.subarray(0, expandRuns(block, walk, output));
  return ~walk.crc;
}

/** Undoes the Burrows–Wheeler sort. Above its own byte, each entry gets the place of the one that follows it. */
function linkInOrder(block: Int32Array, length: number): void {
  const starts = new Int32Array(257);
  for (let at = 0; at < length; at++) starts[block[at] + 1]++;
  for (let byte = 0; byte < 256; byte++) starts[byte + 1] += starts[byte];
  for (let at = 0; at < length; at++) block[starts[block[at] & 255]++] |= at << 8;
}

/** Follows the links until the output is full. After four equal bytes comes a count of further ones. */
function expandRuns(
  block: Int32Array,
  walk: { next: number; left: number; previous: number; repeats: number; crc: number },
  output: Uint8Array,
): number {
  let { next, left, previous, repeats, crc } = walk;
  let size = 0;
  for (; left > 0 && size < OUTPUT_BYTES; left--) {
    const byte = block[next] & 255;
    next = block[next] >>> 8;
    if (repeats === 4) {
      output.fill(previous, size, size + byte);
      size += byte;
      repeats = 0;
    } else {
      repeats = byte === previous ? repeats + 1 : 1;
      previous = byte;
      output[size++] = byte;
    }
  }
  for (let at = 0; at < size; at++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ output[at]];
  Object.assign(walk, { next, left, previous, repeats, crc });
  return size;
}

/** Undoes the prefix codes and the move-to-front coding, and gives the number of bytes. */
function readSortedBytes(input: BitReader, block: Int32Array): number {
  const used: number[] = [];
  const ranges = input.bits(16);
  for (let high = 0; high < 16; high++) {
    const members = ranges & (0x8000 >> high) ? input.bits(16) : 0;
    for (let low = 0; low < 16; low++) if (members & (0x8000 >> low)) used.push(16 * high + low);
  }
  const codeCount = input.bits(3);
  const selectors = readSelectors(input, codeCount);
  const codes = Array.from({ length: codeCount }, () => new PrefixCode(input, used.length + 2));
  const recent = Uint8Array.from(used);
  let [length, run, runDigit] = [0, 0, 1];
  for (const selector of selectors) {
    const code = codes[selector];
    for (let count = 0; count < SYMBOLS_PER_SELECTOR; count++) {
      const symbol = code.read(input);
      if (symbol < 2) {
        // The symbols 0 and 1 are the digits 1 and 2 of a run's length, in base 2.
        run += (symbol + 1) * runDigit;
        runDigit *= 2;
        continue;
      }
      const isEnd = symbol === used.length + 1;
      if (length + run + (isEnd ? 0 : 1) > block.length) throw input.fault(BAD_BLOCK);
      for (; run > 0; run--) block[length++] = recent[0];
      runDigit = 1;
      if (isEnd) return length;
      const byte = recent[symbol - 1];
      for (let at = symbol - 1; at > 0; at--) recent[at] = recent[at - 1];
      recent[0] = byte;
      block[length++] = byte;
    }
  }
  throw input.fault(BAD_BLOCK);
}

/** Which prefix code each group of symbols uses. */
function readSelectors(input: BitReader, codeCount: number): number[] {
  const recent = Array.from({ length: codeCount }, (_, code) => code);
  return Array.from({ length: input.bits(15) }, () => {
    let rank = 0;
    while (rank < codeCount && input.bits(1) === 1) rank++;
    if (rank === codeCount) throw input.fault(BAD_BLOCK);
    recent.unshift(...recent.splice(rank, 1));
    return recent[0];
  });
}

/** A canonical prefix code. With every code padded to the longest length, those of one length fill a range. */
class PrefixCode {
  private readonly rangeEnds = new Int32Array(LONGEST_CODE + 1);
  private readonly firstSymbols = new Int32Array(LONGEST_CODE + 1);
  private readonly symbols: number[] = [];

  constructor(input: BitReader, count: number) {
    let current = input.bits(5);
    const lengths = Array.from({ length: count }, () => {
      while (input.bits(1) === 1) current += input.bits(1) === 1 ? -1 : 1;
      if (current < 1 || current > LONGEST_CODE) throw input.fault(BAD_BLOCK);
      return current;
    });
    for (let length = 1; length <= LONGEST_CODE; length++) {
      this.firstSymbols[length] = this.symbols.length;
      for (let symbol = 0; symbol < count; symbol++) if (lengths[symbol] === length) this.symbols.push(symbol);
      const added = this.symbols.length - this.firstSymbols[length];
      this.rangeEnds[length] = this.rangeEnds[length - 1] + (added << (LONGEST_CODE - length));
    }
  }

  read(input: BitReader): number {
    const padded = input.peek(LONGEST_CODE);
    let length = 1;
    while (length <= LONGEST_CODE && padded >= this.rangeEnds[length]) length++;
    if (length > LONGEST_CODE) throw input.fault(BAD_BLOCK);
    input.bits(length);
    return this.symbols[this.firstSymbols[length] + ((padded - this.rangeEnds[length - 1]) >> (LONGEST_CODE - length))];
  }
}
