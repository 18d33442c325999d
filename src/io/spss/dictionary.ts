import { ByteReader } from "../bytes/byte-reader.js";
import { CellDecoder, encodingNamed, givenEncoding } from "../bytes/encoding.js";
import { latin1 } from "../bytes/source.js";
import { dateText } from "../cells/dates.js";
import { checkColumnCount, limits } from "../faults.js";
import type { Reading } from "../read-options.js";
import { paddedText, type Value, type Variable } from "../table/labelled.js";

export interface SpssVariable extends Variable {
  labels: Map<Value, string>;
  /** Where its bytes lie in a case. A number has no width; a string over 255 bytes has several segments. */
  segments: { start: number; width: number }[];
  missing: Value[];
  missingRange: [number, number] | undefined;
}

export interface SpssDictionary {
  littleEndian: boolean;
  compression: "none" | "bytecode" | "zlib";
  bias: number;
  /** Negative if the file does not say. */
  cases: number;
  caseBytes: number;
  variables: SpssVariable[];
  /** The variable that weights the cases, if one is declared. */
  weight: number | undefined;
  decoder: CellDecoder;
  dataStart: number;
}

/** A variable record, whose text cannot be decoded until the records after it have named the encoding. */
interface VariableRecord {
  width: number;
  /** The kind of format that it is printed in. */
  format: number;
  name: Uint8Array;
  description: Uint8Array | undefined;
  missing: Uint8Array[];
  hasRange: boolean;
  labels: [value: Uint8Array, label: Uint8Array][][];
}

const RECORD = { variable: 2, labels: 3, labelled: 4, document: 6, extension: 7, end: 999 };
const EXTENSION = { machine: 3, longNames: 13, longStrings: 14, encoding: 20, stringLabels: 21, stringMissing: 22 };
const CONTINUATION = -1;
/** DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS, which all count seconds from one day. */
const DATE_FORMATS = new Set([20, 22, 23, 24, 28, 29, 30, 38, 39, 41]);
const CALENDAR_START = Date.UTC(1582, 9, 14);
/** A very long string counts 252 bytes to a segment, though each holds up to 255. */
const SEGMENT_BYTES = 252;

/** Everything before the data of a .sav file, as the GNU PSPP developers' guide describes it. */
export function readSpssDictionary(reader: ByteReader, reading: Reading): SpssDictionary {
  if (!reader.accept("$FL2") && !reader.accept("$FL3")) throw reader.fault("it does not begin as an SPSS file does");
  reader.skip(60);
  reader.littleEndian = [2, 3].includes(reader.int32());
  reader.skip(4);
  const compression = (["none", "bytecode", "zlib"] as const)[reader.int32()];
  if (!compression) throw reader.fault("its compression is of no known kind");
  const [weightSlot, cases, bias] = [reader.int32(), reader.int32(), reader.float64()];
  reader.skip(9 + 8 + 64 + 3);

  const records: VariableRecord[] = [];
  const extensions = new Map<number, Uint8Array>();
  let count = 0;
  for (let type = reader.int32(); type !== RECORD.end; type = reader.int32()) {
    if (type === RECORD.variable) {
      const record = readVariable(reader);
      records.push(record);
      if (record.width !== CONTINUATION) checkColumnCount(reading.name, ++count);
    } else if (type === RECORD.labels) readLabels(reader, records);
    else if (type === RECORD.document) reader.skip(80 * reader.unsigned(4));
    else if (type === RECORD.extension)
      extensions.set(reader.int32(), reader.copy(checkedLength(reader, reader.unsigned(4) * reader.unsigned(4))));
    else throw reader.fault(`it holds a record of the unknown type ${type}`);
  }
  reader.skip(4);

  const { littleEndian } = reader;
  const extension = (subtype: number): ByteReader => {
    const part = new ByteReader(reading.name, [extensions.get(subtype) ?? new Uint8Array(0)]);
    part.littleEndian = littleEndian;
    return part;
  };
  const decoder = new CellDecoder(reading, givenEncoding(reading) ?? declaredEncoding(extensions, extension));
  const variables = variablesFrom(records, extensions, decoder, reader);
  addToLongStrings(variables, extension, decoder);
  const caseBytes = 8 * records.length;
  const weighting = variables.findIndex(({ segments }) => segments[0].start === 8 * (weightSlot - 1));
  const weight = weighting < 0 ? undefined : weighting;
  return { littleEndian, compression, bias, cases, caseBytes, variables, weight, decoder, dataStart: reader.offset };
}

function checkedLength(reader: ByteReader, length: number): number {
  if (length > 4 * limits.rowBytes) throw reader.fault("its dictionary holds a record of impossible length");
  return length;
}

function readVariable(reader: ByteReader): VariableRecord {
  const [width, hasLabel, missingCount] = [reader.int32(), reader.int32(), reader.int32()];
  if (width < CONTINUATION || width > 255 || Math.abs(missingCount) > 3 || missingCount === -1) {
    throw reader.fault("a variable's description is not valid");
  }
  const format = (reader.int32() >> 16) & 255;
  reader.skip(4);
  const name = reader.copy(8);
  const length = hasLabel ? checkedLength(reader, reader.unsigned(4)) : 0;
  const description = hasLabel ? reader.copy(length) : undefined;
  reader.skip(-length & 3);
  const missing = Array.from({ length: Math.abs(missingCount) }, () => reader.copy(8));
  return { width, format, name, description, missing, hasRange: missingCount < 0, labels: [] };
}

function readLabels(reader: ByteReader, records: readonly VariableRecord[]): void {
  const labels: [Uint8Array, Uint8Array][] = [];
  for (let left = reader.unsigned(4); left > 0; left--) {
    const value = reader.copy(8);
    const length = reader.unsigned(1);
    labels.push([value, reader.copy(length)]);
    reader.skip(-(length + 1) & 7);
  }
  if (reader.int32() !== RECORD.labelled) throw reader.fault("its value labels belong to no variable");
  for (let left = reader.unsigned(4); left > 0; left--) {
    const record = records[reader.int32() - 1];
    if (!record) throw reader.fault("its value labels belong to no variable");
    if (record.labels.at(-1) !== labels) record.labels.push(labels);
  }
}

/** A declared UTF-8 is not trusted, since SPSS cuts labels in the middle of a character and old files claim it wrongly. */
function declaredEncoding(
  extensions: ReadonlyMap<number, Uint8Array>,
  extension: (subtype: number) => ByteReader,
): string | undefined {
  const named = extensions.get(EXTENSION.encoding);
  const machine = extension(EXTENSION.machine);
  let label = named ? latin1(named.subarray(0, 40)) : "";
  if (!named && machine.has(32)) {
    machine.skip(28);
    label = `cp${machine.int32()}`;
  }
  const encoding = encodingNamed(label);
  return encoding?.startsWith("utf-") ? undefined : encoding;
}

function variablesFrom(
  records: readonly VariableRecord[],
  extensions: ReadonlyMap<number, Uint8Array>,
  decoder: CellDecoder,
  reader: ByteReader,
): SpssVariable[] {
  // Short names are compared as bytes, since they may end in half a character.
  const pairs = (subtype: number): Map<string, string> => {
    const items = latin1(extensions.get(subtype) ?? new Uint8Array(0)).split("\t");
    return new Map(items.map((item) => item.replaceAll("\0", "").split("=", 2) as [string, string]));
  };
  const [longNames, longWidths] = [pairs(EXTENSION.longNames), pairs(EXTENSION.longStrings)];
  const variables: SpssVariable[] = [];
  let segmentsToCome = 0;
  for (const [slot, record] of records.entries()) {
    if (record.width === CONTINUATION) continue;
    const segment = { start: 8 * slot, width: record.width };
    if (segment.start + segment.width > 8 * records.length) throw reader.fault("a string runs past the end of a case");
    if (segmentsToCome-- > 0) {
      variables[variables.length - 1].segments.push(segment);
      continue;
    }
    const shortName = latin1(record.name).replace(/[ \0]+$/, "");
    segmentsToCome = Math.ceil(Number(longWidths.get(shortName) ?? 0) / SEGMENT_BYTES) - 1;
    const name = Uint8Array.from(longNames.get(shortName) ?? shortName, (character) => character.charCodeAt(0));
    const value = (bytes: Uint8Array): Value =>
      record.width > 0 ? paddedText(decoder, bytes) : new DataView(bytes.buffer).getFloat64(0, reader.littleEndian);
    const missing = record.missing.map(value);
    variables.push({
      name: paddedText(decoder, name),
      description: record.description && paddedText(decoder, record.description),
      labels: new Map(record.labels.flat().map(([code, label]) => [value(code), paddedText(decoder, label)])),
      dateOf: DATE_FORMATS.has(record.format) ? (seconds) => dateText(CALENDAR_START + 1000 * seconds) : undefined,
      segments: [segment],
      missingRange: record.hasRange ? [Number(missing[0]), Number(missing[1])] : undefined,
      missing: missing.slice(record.hasRange ? 2 : 0),
    });
  }
  return variables;
}

/** Strings wider than 8 bytes keep their labels and missing values in records of their own. */
function addToLongStrings(
  variables: readonly SpssVariable[],
  extension: (subtype: number) => ByteReader,
  decoder: CellDecoder,
): void {
  const byName = new Map(variables.map((variable) => [variable.name.toLowerCase(), variable]));
  const text = (reader: ByteReader, length = reader.unsigned(4)): string => paddedText(decoder, reader.copy(length));
  for (const reader = extension(EXTENSION.stringLabels); reader.has(1); ) {
    const variable = byName.get(text(reader).toLowerCase());
    reader.skip(4);
    for (let left = reader.unsigned(4); left > 0; left--) {
      const [value, label] = [text(reader), text(reader)];
      variable?.labels.set(value, label);
    }
  }
  for (const reader = extension(EXTENSION.stringMissing); reader.has(1); ) {
    const variable = byName.get(text(reader).toLowerCase());
    const [count, length] = [reader.unsigned(1), reader.unsigned(4)];
    for (let index = 0; index < count; index++) {
      // Some writers repeat the length before each value.
      if (index > 0) reader.accept(reader.littleEndian ? "\x08\0\0\0" : "\0\0\0\x08");
      const value = text(reader, length);
      variable?.missing.push(value);
    }
  }
}
