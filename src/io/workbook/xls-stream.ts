import { AreawiseError } from "../../messages/errors.js";
import { ByteReader } from "../bytes/byte-reader.js";
import { concatenated, gathered, type Seekable, type StoredBytes, slices, storeInMemory } from "../bytes/source.js";
import { checkCellCount, damaged, decoding, passwordError } from "../faults.js";

const RECORD = { begin: 0x0809, end: 0x000a, password: 0x002f, sheet: 0x0085, numbers: 0x00bd };
/** The records of one cell: a formula, a shared text, a number, a text, a truth value or error, and a short number. */
const CELL_RECORDS = new Set([0x0006, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e]);
const HEADER_FAT_ENTRIES = 109;
const ENTRY_BYTES = 128;
const SMALL_STREAM_BYTES = 4096;
const SMALL_SECTOR_BYTES = 64;

/**
 * The records of an .xls file, taken out of their container ([MS-CFB]) and checked to be whole. SheetJS would follow
 * a damaged file's sectors in circles, and would skip the records that it cannot make out.
 */
export function xlsStream(source: Seekable): Uint8Array {
  const { name } = source;
  return decoding(name, "a workbook", () => {
    const { chunks, length } = workbookStream(source);
    return gathered(chunks(), checkedLength(new ByteReader(name, chunks()), length, name));
  });
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function workbookStream(source: Seekable): { chunks(): Iterable<Uint8Array>; length: number } {
  const { name } = source;
  const int = (from: Uint8Array, at: number): number => viewOf(from).getInt32(at, true);
  const ints = (from: Uint8Array): number[] => Array.from({ length: from.length >> 2 }, (_, at) => int(from, 4 * at));
  const header = source.slice(0, 512);
  const sectorBytes = viewOf(header).getUint16(30, true) === 12 ? 4096 : 512;
  const sectors: StoredBytes = {
    size: source.size - sectorBytes,
    slice: (start, end) => source.slice(sectorBytes + start, sectorBytes + end),
  };
  const requirePart = (store: StoredBytes, index: number, size: number): void => {
    if (!(index >= 0 && index * size < store.size)) throw damaged(name, "a part of it is missing");
  };
  const sector = (index: number): Uint8Array => {
    requirePart(sectors, index, sectorBytes);
    return sectors.slice(index * sectorBytes, (index + 1) * sectorBytes);
  };
  /** A stream's sectors. Those that follow one another in the store are read together. */
  function* chain(store: StoredBytes, size: number, links: readonly number[], first: number): Iterable<Uint8Array> {
    for (let index = first, start = first, count = 0; index >= 0; index = links[index]) {
      if (count++ * size > store.size) throw damaged(name, "its parts are linked in a circle");
      requirePart(store, index, size);
      if (links[index] === index + 1) continue;
      yield* slices(store, start * size, (index + 1) * size);
      start = links[index];
    }
  }

  const tableCount = int(header, 44);
  if (tableCount * sectorBytes > source.size) throw damaged(name, "a part of it is missing");
  const tableSectors = ints(header.subarray(76, 76 + 4 * HEADER_FAT_ENTRIES));
  for (let next = int(header, 68); tableSectors.length < tableCount; next = tableSectors.pop() as number) {
    const more = ints(sector(next));
    if (more.length < 2) throw damaged(name, "a part of it is missing");
    tableSectors.push(...more);
  }
  const links = tableSectors.slice(0, tableCount).flatMap((index) => ints(sector(index)));
  const stream = (first: number): Uint8Array => concatenated([...chain(sectors, sectorBytes, links, first)]);

  const directory = stream(int(header, 48));
  const entries = new Map<string, Uint8Array>();
  for (let at = 0; at + ENTRY_BYTES <= directory.length; at += ENTRY_BYTES) {
    const [title] = new TextDecoder("utf-16le").decode(directory.subarray(at, at + 64)).split("\0");
    if (!entries.has(title.toLowerCase())) entries.set(title.toLowerCase(), directory.subarray(at, at + ENTRY_BYTES));
  }
  if (entries.has("encryptedpackage")) throw passwordError(name);
  const entry = entries.get("workbook") ?? entries.get("book");
  if (!entry) {
    throw new AreawiseError("unreadable-file", `${name} holds no workbook. Save the table as .xlsx or CSV.`, {
      file: name,
    });
  }
  const [first, length] = [int(entry, 116), int(entry, 120)];
  if (length >= SMALL_STREAM_BYTES) return { chunks: () => chain(sectors, sectorBytes, links, first), length };
  const [small, smallLinks] = [storeInMemory([stream(int(directory, 116))]), ints(stream(int(header, 60)))];
  return { chunks: () => chain(small, SMALL_SECTOR_BYTES, smallLinks, first), length };
}

/**
 * How many of the stream's bytes are records. Each record gives its length, and each sheet must begin where the
 * workbook says, and end ([MS-XLS] 2.1.4).
 */
function checkedLength(reader: ByteReader, streamLength: number, name: string): number {
  const sheetStarts = new Set<number>();
  let [depth, cells, end] = [0, 0, 0];
  while (end + 4 <= streamLength) {
    const type = reader.unsigned(2);
    if (depth === 0 && type !== RECORD.begin) break;
    if (type === RECORD.password) throw passwordError(name);
    if (type === 0 || type > 0x10ff) throw damaged(name, "it holds a record of no known kind");
    const length = reader.unsigned(2);
    const at = reader.take(length);
    if (type === RECORD.sheet) sheetStarts.add(reader.view.getUint32(at, true));
    if (type === RECORD.begin) sheetStarts.delete(end);
    depth += type === RECORD.begin ? 1 : type === RECORD.end ? -1 : 0;
    cells += type === RECORD.numbers ? (length - 6) / 6 : Number(CELL_RECORDS.has(type));
    end = reader.offset;
  }
  checkCellCount(name, cells);
  if (end === 0 || depth !== 0 || end > streamLength || sheetStarts.size > 0) {
    throw damaged(name, "a sheet is incomplete");
  }
  return end;
}
