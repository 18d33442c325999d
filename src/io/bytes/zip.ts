import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { damaged, passwordError } from "../faults.js";
import { ByteReader, unsignedAt } from "./byte-reader.js";
import { crc32 } from "./crc32.js";
import { inflated } from "./inflate.js";
import { gathered, latin1, type Seekable, slices } from "./source.js";

/** A file in a zip archive. */
export interface ZipEntry {
  /** With forward slashes. */
  path: string;
  /** Unpacked. An entry that turns out to be longer is an error, so a limit can be checked against this. */
  size: number;
  /** Its contents. The checksum is verified the first time that they are read to the end. */
  chunks(): Iterable<Uint8Array>;
}

const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const LOCAL_HEADER_BYTES = 30;
/** In place of a number, this says that the number is among the 64-bit fields. */
const SEE_ZIP64 = 0xffffffff;
const METHOD = { stored: 0, deflate: 8 };
const FLAG = { encrypted: 1, utf8: 0x800 };

/** The files that an archive's directory lists (PKWARE's APPNOTE, section 4.3). Nothing is unpacked yet. */
export function zipEntries(source: Seekable): ZipEntry[] {
  const { count, start } = findDirectory(source);
  const directory = new ByteReader(source.name, slices(source, start, source.size));
  const entries: ZipEntry[] = [];
  for (let left = count; left > 0; left--) entries.push(readEntry(directory, source));
  return entries.filter(({ path }) => !/^__MACOSX\/|\/$/.test(path));
}

export function entryBytes(entry: ZipEntry): Uint8Array {
  return gathered(entry.chunks(), entry.size);
}

function findDirectory({ name, size, slice }: Seekable): { count: number; start: number } {
  // A comment of up to 65,535 bytes may follow the record that ends the archive.
  const tail = slice(Math.max(0, size - 0xffff - END_BYTES - LOCATOR_BYTES), size);
  const text = latin1(tail);
  const end = text.lastIndexOf("PK\x05\x06", tail.length - END_BYTES);
  if (end < 0 || tail.length < END_BYTES) throw damaged(name, "it does not end as a zip archive does");
  if (end < LOCATOR_BYTES || !text.startsWith("PK\x06\x07", end - LOCATOR_BYTES)) {
    return { count: unsignedAt(tail, end + 10, 2, true), start: unsignedAt(tail, end + 16, 4, true) };
  }
  const at = Math.min(size, unsignedAt(tail, end - LOCATOR_BYTES + 8, 8, true));
  const record = new ByteReader(name, [slice(at, at + 56)]);
  record.skip(32);
  const count = record.unsigned(8);
  record.skip(8);
  return { count, start: record.unsigned(8) };
}

function readEntry(directory: ByteReader, source: Seekable): ZipEntry {
  const { name } = source;
  if (!directory.accept("PK\x01\x02")) throw damaged(name, "its list of files is incomplete");
  const header = directory.copy(42);
  const field = (offset: number, bytes: number): number => unsignedAt(header, offset - 4, bytes, true);
  const [flags, method, checksum] = [field(8, 2), field(10, 2), field(16, 4)];
  const pathBytes = directory.copy(field(28, 2));
  const path = (flags & FLAG.utf8 ? new TextDecoder().decode(pathBytes) : latin1(pathBytes)).replaceAll("\\", "/");
  const extra = new ByteReader(name, [directory.copy(field(30, 2))]);
  directory.skip(field(32, 2));
  const narrow = [field(24, 4), field(20, 4), field(42, 4)];
  if (narrow.includes(SEE_ZIP64)) {
    while (extra.unsigned(2) !== 1) extra.skip(extra.unsigned(2));
    extra.skip(2);
  }
  const [size, packedSize, offset] = narrow.map((value) => (value === SEE_ZIP64 ? extra.unsigned(8) : value));

  let isVerified = false;
  function* chunks(): Iterable<Uint8Array> {
    if (flags & FLAG.encrypted) throw passwordError(name);
    if (method !== METHOD.stored && method !== METHOD.deflate) {
      const message = `${name} is zipped by an unusual method (number ${method}). Zip it again with the standard one, Deflate.`;
      throw new AreawiseError("unreadable-file", message, { file: name });
    }
    const local = new ByteReader(name, slices(source, offset, offset + LOCAL_HEADER_BYTES));
    if (!local.accept("PK\x03\x04")) throw damaged(name, `${quoted(path)} is not where its list of files says`);
    local.skip(22);
    const start = offset + LOCAL_HEADER_BYTES + local.unsigned(2) + local.unsigned(2);
    const packed = slices(source, start, start + packedSize);
    let [crc, length] = [0, 0];
    for (const piece of method === METHOD.stored ? packed : inflated(name, packed)) {
      length += piece.length;
      if (length > size) break;
      if (!isVerified) crc = crc32(piece, crc);
      yield piece;
    }
    isVerified ||= crc === checksum && length === size;
    if (!isVerified) throw damaged(name, `${quoted(path)} inside it fails its checksum`);
  }
  return { path, size, chunks };
}
