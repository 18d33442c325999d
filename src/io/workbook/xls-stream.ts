import { AreawiseError } from "../../messages/errors.js";
import { concatenated } from "../bytes/source.js";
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
export function xlsStream(bytes: Uint8Array, name: string): Uint8Array {
  return decoding(name, "a workbook", () => checkedRecords(workbookStream(bytes, name), name));
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function workbookStream(bytes: Uint8Array, name: string): Uint8Array {
  const int = (from: Uint8Array, at: number): number => viewOf(from).getInt32(at, true);
  const ints = (from: Uint8Array): number[] => Array.from({ length: from.length >> 2 }, (_, at) => int(from, 4 * at));
  const sectorBytes = viewOf(bytes).getUint16(30, true) === 12 ? 4096 : 512;
  const sectors = bytes.subarray(sectorBytes);
  const part = (store: Uint8Array, index: number, size: number): Uint8Array => {
    if (!(index >= 0 && index * size < store.length)) throw damaged(name, "a part of it is missing");
    return store.subarray(index * size, (index + 1) * size);
  };
  const chain = (store: Uint8Array, size: number, links: readonly number[], first: number): Uint8Array => {
    const parts: Uint8Array[] = [];
    for (let index = first; index >= 0; index = links[index]) {
      if (parts.length * size > store.length) throw damaged(name, "its parts are linked in a circle");
      parts.push(part(store, index, size));
    }
    return concatenated(parts);
  };

  const tableCount = int(bytes, 44);
  if (tableCount * sectorBytes > bytes.length) throw damaged(name, "a part of it is missing");
  const tableSectors = ints(bytes.subarray(76, 76 + 4 * HEADER_FAT_ENTRIES));
  for (let next = int(bytes, 68); tableSectors.length < tableCount; next = tableSectors.pop() as number) {
    const more = ints(part(sectors, next, sectorBytes));
    if (more.length < 2) throw damaged(name, "a part of it is missing");
    tableSectors.push(...more);
  }
  const links = tableSectors.slice(0, tableCount).flatMap((index) => ints(part(sectors, index, sectorBytes)));
  const stream = (first: number): Uint8Array => chain(sectors, sectorBytes, links, first);

  const directory = stream(int(bytes, 48));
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
  const whole =
    length >= SMALL_STREAM_BYTES
      ? stream(first)
      : chain(stream(int(directory, 116)), SMALL_SECTOR_BYTES, ints(stream(int(bytes, 60))), first);
  if (whole.length < length) throw damaged(name, "it ends too soon");
  return whole.subarray(0, length);
}

/** Each record gives its length, and each sheet begins where the workbook says, and ends ([MS-XLS] 2.1.4). */
function checkedRecords(stream: Uint8Array, name: string): Uint8Array {
  const view = viewOf(stream);
  const sheetStarts = new Set<number>();
  let depth = 0;
  let cells = 0;
  let at = 0;
  while (at + 4 <= stream.length && (depth > 0 || view.getUint16(at, true) === RECORD.begin)) {
    const type = view.getUint16(at, true);
    if (type === RECORD.password) throw passwordError(name);
    if (type === RECORD.sheet) sheetStarts.add(view.getUint32(at + 4, true));
    if (type === RECORD.begin) sheetStarts.delete(at);
    depth += type === RECORD.begin ? 1 : type === RECORD.end ? -1 : 0;
    const length = view.getUint16(at + 2, true);
    if (type === 0 || type > 0x10ff) throw damaged(name, "it holds a record of no known kind");
    cells += type === RECORD.numbers ? (length - 6) / 6 : Number(CELL_RECORDS.has(type));
    at += 4 + length;
  }
  checkCellCount(name, cells);
  if (at === 0 || depth !== 0 || at > stream.length || sheetStarts.size > 0)
    throw damaged(name, "a sheet is incomplete");
  return stream.subarray(0, at);
}
