// The .xz container, as in "The .xz File Format" of the Tukaani project. The libraries for it are native or
// asynchronous, and a table's scan can use neither.
import { AreawiseError } from "../../messages/errors.js";
import { ByteReader } from "./byte-reader.js";
import { crc32 } from "./crc32.js";
import { unpackLzma2 } from "./lzma2.js";

const LZMA2_FILTER = 0x21;
const CHECK = { crc32: 1, crc64: 4 };
const FAILED_CHECKSUM = "what it unpacks to fails its checksum";

/** The streams of an .xz file, unpacked and verified. Each piece is overwritten by a later one. */
export function* unxz(chunks: Iterable<Uint8Array>, name: string): Iterable<Uint8Array> {
  const input = new ByteReader(name, chunks);
  try {
    do {
      if (!input.accept("\xfd7zXZ\0")) throw input.fault("a part of it is not xz");
      const check = verified(input, input.copy(2))[1] & 15;
      let blocks = 0;
      for (; !input.accept("\0"); blocks++) yield* unpackBlock(input, check, name);
      skipIndex(input, blocks);
      input.skip(10);
      if (!input.accept("YZ")) throw input.fault("it ends too soon");
      while (input.accept("\0\0\0\0"));
    } while (input.has(1));
  } finally {
    input.close();
  }
}

/** Gives the bytes back if the checksum that comes next is theirs. */
function verified(input: ByteReader, bytes: Uint8Array): Uint8Array {
  if (input.unsigned(4) !== crc32(bytes)) throw input.fault("a header in it fails its checksum");
  return bytes;
}

function* unpackBlock(input: ByteReader, check: number, name: string): Iterable<Uint8Array> {
  const words = input.unsigned(1);
  const header = new ByteReader(name, [verified(input, Uint8Array.of(words, ...input.copy(4 * words - 1)))]);
  header.skip(1);
  const flags = header.unsigned(1);
  for (const hasSize of [flags & 0x40, flags & 0x80]) if (hasSize) variableInteger(header);
  if ((flags & 3) !== 0 || variableInteger(header) !== LZMA2_FILTER) {
    throw new AreawiseError("unreadable-file", `${name} is packed with an xz filter for programs. Unpack it first.`, {
      file: name,
    });
  }
  header.skip(1);
  const size = header.unsigned(1);
  let crc = 0;
  const longCrc = check === CHECK.crc64 ? new Crc64() : undefined;
  for (const piece of unpackLzma2(input, (2 + (size & 1)) * 2 ** ((size >> 1) + 11), name)) {
    if (check === CHECK.crc32) crc = crc32(piece, crc);
    longCrc?.add(piece);
    yield piece;
  }
  input.skip(-input.offset & 3);
  // R writes the first of these checks and the xz program the second. Any other, such as SHA-256, is passed over.
  const expected = longCrc?.halves() ?? (check === CHECK.crc32 ? [crc] : undefined);
  if (expected?.some((half) => half !== input.unsigned(4))) throw input.fault(FAILED_CHECKSUM);
  if (!expected && check > 0) input.skip(4 << Math.floor((check - 1) / 3));
}

function skipIndex(input: ByteReader, blocks: number): void {
  if (variableInteger(input) !== blocks) throw input.fault("a block of it is missing");
  for (let sizes = 2 * blocks; sizes > 0; sizes--) variableInteger(input);
  input.skip((-input.offset & 3) + 4);
}

/** Seven bits to a byte, the lowest first. The top bit says that more follow. */
function variableInteger(input: ByteReader): number {
  let value = 0;
  for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
    byte = input.unsigned(1);
    value += (byte & 0x7f) * scale;
  }
  return value;
}

/** The checksum of ECMA-182, in two halves of 32 bits. */
class Crc64 {
  private low = -1;
  private high = -1;
  private readonly table = new Int32Array(512);

  constructor() {
    for (let byte = 0; byte < 256; byte++) {
      let crc = BigInt(byte);
      for (let bit = 0; bit < 8; bit++) crc = crc & 1n ? (crc >> 1n) ^ 0xc96c5795d7870f42n : crc >> 1n;
      this.table.set([Number(crc & 0xffffffffn), Number(crc >> 32n)], 2 * byte);
    }
  }

  add(bytes: Uint8Array): void {
    let { low, high, table } = this;
    for (let at = 0; at < bytes.length; at++) {
      const entry = 2 * ((low ^ bytes[at]) & 255);
      low = ((low >>> 8) | (high << 24)) ^ table[entry];
      high = (high >>> 8) ^ table[entry + 1];
    }
    this.low = low;
    this.high = high;
  }

  halves(): number[] {
    return [~this.low >>> 0, ~this.high >>> 0];
  }
}
