// SAS transport files (.xpt), as in SAS's technical paper TS-140 and its sequel for versions 8 and 9.
import { AreawiseError } from "../../messages/errors.js";
import { counted } from "../../messages/notices.js";
import { type ByteReader, unsignedAt, withReader } from "../bytes/byte-reader.js";
import { CellDecoder, givenEncoding } from "../bytes/encoding.js";
import { type ByteSource, latin1, seekable, slices } from "../bytes/source.js";
import { checkColumnCount, damaged, emptyFile, limits, rowTooLong } from "../faults.js";
import type { Reading } from "../read-options.js";
import { chooseTable } from "../table/choose-table.js";
import { paddedText } from "../table/labelled.js";
import type { Table } from "../table/table.js";
import { fitsRow, type SasVariable, sasTable } from "./variables.js";

const RECORD_BYTES = 80;
const HEADER = "HEADER RECORD*******";
const BLANK = 0x20;

/** One data set of the file. */
interface Member {
  name: string;
  start: number;
  end: number;
}

/** The file states neither how many data sets it has nor how long they are, so one pass finds that out first. */
export function openTransport(input: ByteSource, reading: Reading): Table {
  const { name } = reading;
  const source = input.once ? seekable(input) : input;
  const { size, slice } = source;
  const chunks = (): Iterable<Uint8Array> =>
    slice && size !== undefined ? slices({ size, slice }, 0, size) : source.chunks();
  const decoder = new CellDecoder(reading, givenEncoding(reading));
  const members = withReader(name, chunks(), (reader) => findMembers(reader, decoder, name));
  if (members.length === 0) throw emptyFile(name, "holds no data set");
  const member = chooseTable(members, reading);
  const { variables, statedRows, dataStart } = withReader(name, chunks(), (reader) => {
    reader.skip(member.start);
    return readDictionary(reader, decoder, name);
  });
  const rowBytes = variables.reduce((total, { width }) => total + width, 0);
  if (rowBytes > limits.rowBytes) throw rowTooLong(name, 1);
  if (!variables.every((variable) => fitsRow(variable, rowBytes))) throw damaged(name, "a variable is not valid");
  if (rowBytes === 0 || dataStart >= member.end) throw emptyFile(name, "has no rows");

  function forEachRow(visit: (bytes: Uint8Array, at: number) => void): void {
    withReader(name, source.chunks(), (reader) => {
      reader.skip(dataStart);
      let rows = 0;
      for (; member.end - reader.offset >= Math.max(rowBytes, RECORD_BYTES); rows++) {
        const at = reader.take(rowBytes);
        visit(reader.bytes, at);
      }
      // Blanks fill up the last record, and are not rows.
      const rest = reader.copy(member.end - reader.offset);
      const used = Math.max(rest.findLastIndex((byte) => byte !== BLANK) + 1, rest.length - RECORD_BYTES + 1);
      for (let at = 0; at < used; at += rowBytes, rows++) {
        if (at + rowBytes > rest.length) throw reader.fault("it ends in the middle of a row");
        visit(rest, at);
      }
      if (rows < statedRows) throw reader.fault(`it ends before its ${counted(statedRows, "row")} do`);
      reader.skipRest();
    });
  }
  return sasTable({ variables, decoder, numberAt: ibmNumber, forEachRow, sha256: source.sha256 }, reading);
}

function findMembers(reader: ByteReader, decoder: CellDecoder, file: string): Member[] {
  if (reader.accept("**COMPRESSED**")) {
    const message = `${file} was written by PROC CPORT, which only SAS can read. Export it with the XPORT engine, or as .sas7bdat.`;
    throw new AreawiseError("unreadable-file", message, { file });
  }
  if (!reader.accept(`${HEADER}LIB`)) throw reader.fault("it does not begin as a SAS transport file does");
  reader.skip(RECORD_BYTES - reader.offset);
  const members: Member[] = [];
  const endLast = (end: number): void => {
    if (members.length > 0) members[members.length - 1].end = end;
  };
  while (reader.has(1)) {
    const start = reader.offset;
    const at = reader.take(RECORD_BYTES);
    const record = reader.bytes[at] === 0x48 && reader.bytes[at + 13] === 0x2a ? latin1(reader.bytes, at, at + 48) : "";
    if (!/^HEADER RECORD\*{7}MEMB(?:ER|V8) {2}HEADER RECORD!{7}$/.test(record)) continue;
    endLast(start);
    reader.skip(RECORD_BYTES);
    const name = paddedText(decoder, reader.copy(RECORD_BYTES), 8, record.includes("V8") ? 32 : 8);
    members.push({ name, start, end: start });
  }
  endLast(reader.offset);
  return members;
}

/** Reads a header record of this kind, and gives the 32 characters of numbers at its end. */
function header(reader: ByteReader, kind: string): string {
  const record = reader.ascii(RECORD_BYTES);
  if (!record.startsWith(HEADER + kind)) throw reader.fault("the description of its variables is incomplete");
  return record.slice(48);
}

function readDictionary(
  reader: ByteReader,
  decoder: CellDecoder,
  file: string,
): { variables: SasVariable[]; statedRows: number; dataStart: number } {
  const entryBytes = header(reader, "MEMB").slice(26, 30) === "0136" ? 136 : 140;
  const isVersion8 = reader.ascii(RECORD_BYTES).startsWith(`${HEADER}DSCPTV8`);
  reader.skip(2 * RECORD_BYTES);
  const count = Number(header(reader, "NAM").slice(0, 10));
  checkColumnCount(file, count || 0);
  let start = 0;
  const variables = Array.from({ length: count }, (): SasVariable => {
    const entry = reader.copy(entryBytes);
    const text = (at: number, width: number): string => paddedText(decoder, entry, at, width);
    const [type, width] = [0, 4].map((at) => unsignedAt(entry, at, 2, false));
    if (type !== 1 && type !== 2) throw reader.fault("a variable is not valid");
    start += width;
    const name = (isVersion8 && text(88, 32)) || text(8, 8);
    return { name, label: text(16, 40), format: text(56, 8), isNumber: type === 1, start: start - width, width };
  });
  skipToRecord(reader);
  if (reader.accept(`${HEADER}LABELV`)) readLongLabels(reader, variables, decoder);
  // Only version 8, as SAS itself writes it, states its number of rows.
  const statedRows = Number(/^ +(\d+) /.exec(header(reader, "OBS"))?.[1] ?? 0);
  return { variables, statedRows, dataStart: reader.offset };
}

function skipToRecord(reader: ByteReader): void {
  reader.skip((RECORD_BYTES - (reader.offset % RECORD_BYTES)) % RECORD_BYTES);
}

/** Labels of more than 40 characters and, in version 9, formats of more than 8. */
function readLongLabels(reader: ByteReader, variables: SasVariable[], decoder: CellDecoder): void {
  const texts = reader.ascii(1) === "9" ? 4 : 2;
  const count = Number(/!{7} *(\d{1,5})/.exec(reader.ascii(RECORD_BYTES - HEADER.length - 7))?.[1]);
  reader.littleEndian = false;
  for (let left = count; left > 0; left--) {
    const variable = variables[reader.unsigned(2) - 1];
    if (!variable) throw reader.fault("a label in it belongs to no variable");
    const lengths = Array.from({ length: texts }, () => reader.unsigned(2));
    const [, label, format] = lengths.map((length) => paddedText(decoder, reader.copy(length)));
    variable.label = label || variable.label;
    variable.format = format || variable.format;
  }
  skipToRecord(reader);
}

/** What a unit of the 56-bit fraction is worth, for each first byte: a sign, and a power of 16 plus 64. */
const IBM_UNITS = /* @__PURE__ */ Float64Array.from(
  { length: 256 },
  (_, first) => (first < 128 ? 1 : -1) * Number(1n << BigInt(4 * (first & 127))) * 2 ** -312,
);

/** A number in the form of IBM's mainframes. A missing one is ".", "_" or a letter, followed by zeros. */
function ibmNumber(bytes: Uint8Array, at: number, width: number): number {
  let [high, low] = [0, 0];
  for (let byte = 1; byte < 4; byte++) high = high * 256 + (byte < width ? bytes[at + byte] : 0);
  for (let byte = 4; byte < 8; byte++) low = low * 256 + (byte < width ? bytes[at + byte] : 0);
  const first = bytes[at];
  if (high !== 0 || low !== 0) return (high * 2 ** 32 + low) * IBM_UNITS[first];
  return first === 0x2e || first === 0x5f || (first >= 0x41 && first <= 0x5a) ? Number.NaN : 0;
}
