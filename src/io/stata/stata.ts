import { counted } from "../../messages/notices.js";
import { ByteReader, fromFloat32, unsignedAt, withReader } from "../bytes/byte-reader.js";
import { CellDecoder, givenEncoding } from "../bytes/encoding.js";
import { type ByteSource, seekable } from "../bytes/source.js";
import { damaged, emptyFile, limits, tooLarge } from "../faults.js";
import type { Reading } from "../read-options.js";
import { labelledTable, paddedText, type Value } from "../table/labelled.js";
import type { Table } from "../table/table.js";
import { stataDates } from "./dates.js";
import { nameWidth, readStataDictionary, type StataDictionary } from "./dictionary.js";

/** The largest value of each type; above it lie the missing values . and .a to .z. */
const LARGEST = { byte: 100, int: 32740, long: 2147483620 };
const FLOAT_MISSING = 2 ** 127;
const DOUBLE_MISSING = 2 ** 1023;

/** A Stata .dta file. Its rows are streamed; its labels and long strings, which follow them, are read first. */
export function openStata(input: ByteSource, reading: Reading): Table {
  const { name } = reading;
  const source = seekable(input);
  const dictionary = withReader(name, source.chunks(), (reader) => readStataDictionary(reader, name));
  const { variables, rows, release, littleEndian, dataStart } = dictionary;
  const starts: number[] = [];
  let rowBytes = 0;
  for (const { width } of variables) {
    starts.push(rowBytes);
    rowBytes += width;
  }
  if (rows === 0 || rowBytes === 0) throw emptyFile(name, "has no rows");
  const dataEnd = dataStart + rows * rowBytes;
  if (dataEnd > source.size) throw damaged(name, `it ends before its ${counted(rows, "row")} do`);
  if (source.size - dataEnd > limits.unpackedBytes) throw tooLarge(name);

  const decoder = new CellDecoder(reading, givenEncoding(reading));
  const tail = new ByteReader(name, [source.slice(dataEnd, source.size)]);
  tail.littleEndian = littleEndian;
  const longStrings = readLongStrings(tail, dictionary);
  const labelSets = readLabelSets(tail, dictionary, decoder);

  let reader = tail;
  let rowStart = 0;
  let rowNumber = 0;
  let variableBytes = release === 117 ? 4 : release === 118 ? 2 : undefined;

  /** A long string is named by the variable and row where it first occurs, which share 8 bytes. */
  function longString(at: number): string {
    const reference = (size: number): number[] => [
      unsignedAt(reader.bytes, at, size, littleEndian),
      unsignedAt(reader.bytes, at + size, 8 - size, littleEndian),
    ];
    if (reference(4).join() === "0,0") return "";
    // In release 119, Stata uses 3 of the 8 bytes for the variable's number, but haven uses 2.
    variableBytes ??= longStrings.has(reference(2).join()) && reference(2)[1] <= rowNumber ? 2 : 3;
    const bytes = longStrings.get(reference(variableBytes).join());
    if (!bytes) throw damaged(name, "one of its long strings is missing");
    return paddedText(decoder, bytes);
  }

  function valueReader(column: number): () => Value {
    const { type, width } = variables[column];
    const start = starts[column];
    const upTo = (value: number, largest: number): number => (value <= largest ? value : Number.NaN);
    const below = (value: number, missing: number): number => (Math.abs(value) < missing ? value : Number.NaN);
    switch (type) {
      case "byte":
        return () => upTo(reader.view.getInt8(rowStart + start), LARGEST.byte);
      case "int":
        return () => upTo(reader.view.getInt16(rowStart + start, littleEndian), LARGEST.int);
      case "long":
        return () => upTo(reader.view.getInt32(rowStart + start, littleEndian), LARGEST.long);
      case "float":
        return () => fromFloat32(below(reader.view.getFloat32(rowStart + start, littleEndian), FLOAT_MISSING));
      case "double":
        return () => below(reader.view.getFloat64(rowStart + start, littleEndian), DOUBLE_MISSING);
      case "str":
        return () => paddedText(decoder, reader.bytes, rowStart + start, width);
      case "strL":
        return () => longString(rowStart + start);
    }
  }

  return labelledTable(
    {
      variables: variables.map((variable) => ({
        name: paddedText(decoder, variable.name),
        description: paddedText(decoder, variable.description) || undefined,
        labels: labelSets.get(paddedText(decoder, variable.labelSet)) ?? new Map(),
        dateOf: stataDates(variable.format),
      })),
      decoder,
      valueReader,
      sha256: source.sha256,
      forEach: (visit) =>
        withReader(name, source.chunks(), (data) => {
          reader = data;
          data.skip(dataStart);
          for (rowNumber = 1; rowNumber <= rows; rowNumber++) {
            rowStart = data.take(rowBytes);
            visit();
          }
          data.skipRest();
        }),
    },
    reading,
  );
}

function readLongStrings(reader: ByteReader, { release }: StataDictionary): Map<string, Uint8Array> {
  const strings = new Map<string, Uint8Array>();
  if (release < 117) return strings;
  reader.expect("</data><strls>");
  while (reader.accept("GSO")) {
    const key = `${reader.unsigned(4)},${reader.unsigned(release === 117 ? 4 : 8)}`;
    reader.skip(1);
    strings.set(key, reader.copy(reader.unsigned(4)));
  }
  reader.expect("</strls>");
  return strings;
}

function readLabelSets(
  reader: ByteReader,
  { release }: StataDictionary,
  decoder: CellDecoder,
): Map<string, Map<Value, string>> {
  const sets = new Map<string, Map<Value, string>>();
  const tagged = release >= 117;
  if (tagged) reader.expect("<value_labels>");
  while (tagged ? reader.accept("<lbl>") : reader.has(1)) {
    const length = reader.unsigned(4);
    const name = paddedText(decoder, reader.copy(nameWidth(release)));
    reader.skip(3);
    const [count, textBytes] = [reader.unsigned(4), reader.unsigned(4)];
    if (length !== 8 + 8 * count + textBytes || !reader.has(length - 8))
      throw reader.fault("its value labels are incomplete");
    const offsets = Array.from({ length: count }, () => reader.unsigned(4));
    const values = Array.from({ length: count }, () => reader.int32());
    const text = reader.copy(textBytes);
    const labels = values.map((value, at): [Value, string] => [value, paddedText(decoder, text, offsets[at], 32_000)]);
    sets.set(name, new Map(labels.filter(([value]) => Number(value) <= LARGEST.long)));
    if (tagged) reader.expect("</lbl>");
  }
  if (tagged) reader.expect("</value_labels></stata_dta>");
  return sets;
}
