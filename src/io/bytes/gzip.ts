import { damaged } from "../faults.js";
import { unsignedAt } from "./byte-reader.js";
import { crc32 } from "./crc32.js";
import { Inflater } from "./inflate.js";
import type { Input } from "./source.js";

const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };
const GREATEST_EXPANSION = 1032;

/** The contents of a gzipped input. Its hash stays that of the file as stored. */
export function gunzipped(input: Input): Input {
  return {
    name: input.name,
    once: input.once,
    statedSize: statedSize(input),
    store: input.store,
    sha256: input.sha256,
    look: () => inflate(input.look(), input.name),
    chunks: () => inflate(input.chunks(), input.name),
  };
}

function statedSize({ size, slice }: Input): number | undefined {
  if (!slice || size === undefined || size < 4) return undefined;
  const stated = unsignedAt(slice(size - 4, size), 0, 4, true);
  return stated <= GREATEST_EXPANSION * size ? stated : undefined;
}

/** The members of a gzip file (RFC 1952), unpacked and verified. Each piece is overwritten by the next. */
export function* inflate(chunks: Iterable<Uint8Array>, name: string): Iterable<Uint8Array> {
  const inflater = new Inflater(name, chunks);
  const uint32 = (): number => inflater.bits(16) + 2 ** 16 * inflater.bits(16);
  try {
    do {
      skipHeader(inflater, name);
      let [crc, length] = [0, 0];
      for (const piece of inflater.unpack()) {
        crc = crc32(piece, crc);
        length += piece.length;
        yield piece;
      }
      if (uint32() !== crc || uint32() !== length % 2 ** 32)
        throw damaged(name, "what it unpacks to fails its checksum");
    } while (!inflater.atEnd());
  } finally {
    inflater.close();
  }
}

function skipHeader(inflater: Inflater, name: string): void {
  const skip = (bytes: number): void => {
    for (let left = bytes; left > 0; left--) inflater.bits(8);
  };
  if (inflater.bits(16) !== 0x8b1f || inflater.bits(8) !== 8) throw damaged(name, "a part of it is not gzip");
  const flags = inflater.bits(8);
  skip(6);
  if (flags & FLAG.extra) skip(inflater.bits(16));
  for (const text of [FLAG.name, FLAG.comment]) while (flags & text && inflater.bits(8) !== 0);
  if (flags & FLAG.headerChecksum) skip(2);
}
