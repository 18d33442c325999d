import { Gunzip } from "fflate";
import { damaged, decoding } from "../faults.js";
import { crc32 } from "./crc32.js";
import { concatenated, type Input } from "./source.js";

/** Deflate expands at most about a thousandfold, so this bounds what one step can unpack to. */
const PIECE_BYTES = 2 ** 15;
const TRAILER_BYTES = 8;

/** The contents of a gzipped input. Its hash stays that of the file as stored. */
export function gunzipped(input: Input): Input {
  return {
    name: input.name,
    once: input.once,
    sha256: input.sha256,
    look: () => inflate(input.look(), input.name),
    chunks: () => inflate(input.chunks(), input.name),
  };
}

export function* inflate(chunks: Iterable<Uint8Array>, name: string): Iterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  let [crc, length, fed] = [0, 0, 0];
  let recent: Uint8Array = new Uint8Array(0);
  const stream = new Gunzip((bytes) => {
    crc = crc32(bytes, crc);
    length += bytes.length;
    ready.push(bytes);
  });
  // Each member of the file ends with its checksum and its length.
  const endMember = (offset: number): void => {
    const at = recent.length - (fed - offset) - TRAILER_BYTES;
    const view = new DataView(recent.buffer, recent.byteOffset, recent.length);
    if (at < 0 || view.getUint32(at, true) !== crc || view.getUint32(at + 4, true) !== length % 2 ** 32) {
      throw damaged(name, "what it unpacks to fails its checksum");
    }
    [crc, length] = [0, 0];
  };
  stream.onmember = endMember;
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const piece = new Uint8Array(chunk.subarray(at, at + PIECE_BYTES));
      recent = concatenated([recent.subarray(-1024), piece]);
      fed += piece.length;
      decoding(name, "gzip", () => stream.push(piece));
      yield* ready.splice(0);
    }
  }
  decoding(name, "gzip", () => stream.push(new Uint8Array(0), true));
  endMember(fed);
  yield* ready;
}
