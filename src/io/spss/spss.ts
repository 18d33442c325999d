import { unzlibSync } from "fflate";
import { counted } from "../../messages/notices.js";
import { ByteReader, withReader } from "../bytes/byte-reader.js";
import { type ByteSource, concatenated, type Input, readForHash, type Seekable, seekable } from "../bytes/source.js";
import { damaged, decoding, emptyFile, limits } from "../faults.js";
import type { Reading } from "../read-options.js";
import { labelledTable, paddedText, type Value } from "../table/labelled.js";
import type { Table } from "../table/table.js";
import { readSpssDictionary, type SpssDictionary } from "./dictionary.js";

const SYSTEM_MISSING = -Number.MAX_VALUE;
const CODE = { padding: 0, end: 252, literal: 253, spaces: 254, missing: 255 };

/** An SPSS .sav or .zsav file, streamed. */
export function openSpss(input: Input, reading: Reading): Table {
  const { name } = reading;
  const dictionary = withReader(name, input.look(), (reader) => readSpssDictionary(reader, reading));
  const { variables, weight, decoder, littleEndian, compression } = dictionary;
  if (variables.length === 0 || dictionary.cases === 0) throw emptyFile(name, "has no rows");
  const source: ByteSource = compression === "zlib" ? seekable(input) : input;
  const current = new Uint8Array(dictionary.caseBytes);
  const view = new DataView(current.buffer);

  function valueReader(column: number): () => Value {
    const { segments, missing, missingRange } = variables[column];
    const [{ start, width }] = segments;
    if (width > 0) {
      return () => {
        const text =
          segments.length === 1
            ? paddedText(decoder, current, start, width)
            : paddedText(decoder, concatenated(segments.map((s) => current.subarray(s.start, s.start + s.width))));
        return missing.includes(text) ? "" : text;
      };
    }
    const [low, high] = missingRange ?? [Infinity, -Infinity];
    return () => {
      const value = view.getFloat64(start, littleEndian);
      const absent = value === SYSTEM_MISSING || (value >= low && value <= high) || missing.includes(value);
      return absent ? Number.NaN : value;
    };
  }

  function forEach(visit: () => void): void {
    const zipped = compression === "zlib";
    withReader(name, zipped ? zlibBlocks(source as Seekable, dictionary) : source.chunks(), (reader) => {
      if (!zipped) reader.skip(dictionary.dataStart);
      const next = compression === "none" ? plainCases(reader, current) : compressedCases(reader, current, dictionary);
      let count = 0;
      for (; next(); count++) visit();
      if (dictionary.cases >= 0 && count !== dictionary.cases) {
        throw damaged(name, `it should have ${counted(dictionary.cases, "case")}, but has ${count}`);
      }
      if (count === 0) throw emptyFile(name, "has no rows");
      reader.skipRest();
    });
    if (zipped) readForHash(source);
  }

  return labelledTable({ variables, weight, decoder, valueReader, forEach, sha256: source.sha256 }, reading);
}

/** A function that puts the next case into `current`, or returns false after the last. */
function plainCases(reader: ByteReader, current: Uint8Array): () => boolean {
  return () => {
    if (!reader.has(1)) return false;
    const at = reader.take(current.length);
    current.set(reader.bytes.subarray(at, at + current.length));
    return true;
  };
}

/** Eight one-byte codes describe the next eight values, and those that they cannot hold follow in full. */
function compressedCases(reader: ByteReader, current: Uint8Array, dictionary: SpssDictionary): () => boolean {
  const { bias, littleEndian } = dictionary;
  const view = new DataView(current.buffer);
  const codes = new Uint8Array(8);
  let used = 8;
  const copy = (target: Uint8Array, start: number): void => {
    const from = reader.take(8);
    for (let byte = 0; byte < 8; byte++) target[start + byte] = reader.bytes[from + byte];
  };
  return () => {
    for (let at = 0; at < current.length; ) {
      if (used === 8 && reader.has(1)) {
        copy(codes, 0);
        used = 0;
      }
      const code = used === 8 ? CODE.end : codes[used++];
      if (code === CODE.padding) continue;
      if (code === CODE.end) {
        if (at > 0) throw reader.fault("it ends in the middle of a case");
        return false;
      }
      if (code === CODE.literal) copy(current, at);
      else if (code === CODE.spaces) current.fill(32, at, at + 8);
      else view.setFloat64(at, code === CODE.missing ? SYSTEM_MISSING : code - bias, littleEndian);
      at += 8;
    }
    return true;
  };
}

/** The data of a .zsav file: zlib blocks, which a trailer lists. */
function* zlibBlocks(source: Seekable, { dataStart, littleEndian }: SpssDictionary): Iterable<Uint8Array> {
  const { name } = source;
  const part = (start: number, length: number): Uint8Array => {
    if (length > limits.rowBytes || start + length > source.size) throw damaged(name, "it ends too soon");
    return source.slice(start, start + length);
  };
  const readerOf = (start: number, length: number): ByteReader =>
    Object.assign(new ByteReader(name, [part(start, length)]), { littleEndian });
  const header = readerOf(dataStart + 8, 16);
  const trailer = readerOf(header.unsigned(8), header.unsigned(8));
  trailer.skip(20);
  for (let left = trailer.unsigned(4); left > 0; left--) {
    trailer.skip(8);
    const [start, length, packedLength] = [trailer.unsigned(8), trailer.unsigned(4), trailer.unsigned(4)];
    const packed = part(start, packedLength);
    yield decoding(name, "SPSS data", () => {
      const block = unzlibSync(packed, { out: new Uint8Array(Math.min(length, limits.rowBytes)) });
      const checksum = new DataView(packed.buffer, packed.byteOffset).getUint32(packed.length - 4);
      if (adler32(block) !== checksum) throw damaged(name, "a block of its data fails its checksum");
      return block;
    });
  }
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let start = 0; start < bytes.length; start += 2048) {
    for (let at = start, end = Math.min(bytes.length, start + 2048); at < end; at++) {
      low += bytes[at];
      high += low;
    }
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}
