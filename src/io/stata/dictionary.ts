import { AreawiseError } from "../../messages/errors.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { checkColumnCount } from "../faults.js";

export type StataType = "byte" | "int" | "long" | "float" | "double" | "str" | "strL";

export interface StataVariable {
  type: StataType;
  width: number;
  name: Uint8Array;
  description: Uint8Array;
  labelSet: Uint8Array;
  /** How Stata shows it, such as "%9.0g" or "%td". */
  format: string;
}

export interface StataDictionary {
  release: number;
  littleEndian: boolean;
  rows: number;
  variables: StataVariable[];
  dataStart: number;
}

const NUMERIC_TYPES = [
  { type: "byte", width: 1 },
  { type: "int", width: 2 },
  { type: "long", width: 4 },
  { type: "float", width: 4 },
  { type: "double", width: 8 },
] as const;

export function nameWidth(release: number): number {
  return release >= 118 ? 129 : 33;
}

/** Everything before the data of a .dta file, as Stata's `help dta` lays it out. From release 117 it is tagged. */
export function readStataDictionary(reader: ByteReader, name: string): StataDictionary {
  const tagged = reader.accept("<stata_dta><header><release>");
  const release = tagged ? Number(reader.ascii(3)) : reader.unsigned(1);
  if (!(tagged ? [117, 118, 119] : [113, 114, 115]).includes(release)) {
    throw new AreawiseError(
      "unreadable-file",
      `${name} is not a Stata file of format 113 to 119 (Stata 8 and later). In Stata, save it with: saveold FILE, version(14)`,
      { file: name },
    );
  }
  const { count, rows } = tagged ? taggedHeader(reader, release) : plainHeader(reader);
  checkColumnCount(name, count);
  const section = <Result>(tag: string, read: () => Result): Result => {
    if (tagged) reader.expect(`<${tag}>`);
    const result = read();
    if (tagged) reader.expect(`</${tag}>`);
    return result;
  };
  const each = <Item>(read: () => Item): Item[] => Array.from({ length: count }, read);
  const types = section("variable_types", () => each(() => readType(reader, tagged)));
  const names = section("varnames", () => each(() => reader.copy(nameWidth(release))));
  section("sortlist", () => reader.skip((count + 1) * (release === 119 ? 4 : 2)));
  const formats = section("formats", () => each(() => reader.ascii(release >= 118 ? 57 : release === 113 ? 12 : 49)));
  const labelSets = section("value_label_names", () => each(() => reader.copy(nameWidth(release))));
  const descriptions = section("variable_labels", () => each(() => reader.copy(release >= 118 ? 321 : 81)));
  section("characteristics", () => skipCharacteristics(reader, tagged));
  if (tagged) reader.expect("<data>");
  const variables = types.map((type, at) => ({
    ...type,
    name: names[at],
    description: descriptions[at],
    labelSet: labelSets[at],
    format: formats[at],
  }));
  return { release, littleEndian: reader.littleEndian, rows, variables, dataStart: reader.offset };
}

function plainHeader(reader: ByteReader): { count: number; rows: number } {
  reader.littleEndian = reader.unsigned(1) === 2;
  reader.skip(2);
  const header = { count: reader.unsigned(2), rows: reader.unsigned(4) };
  reader.skip(81 + 18);
  return header;
}

function taggedHeader(reader: ByteReader, release: number): { count: number; rows: number } {
  reader.expect("</release><byteorder>");
  reader.littleEndian = !reader.accept("MSF");
  if (reader.littleEndian) reader.expect("LSF");
  reader.expect("</byteorder><K>");
  const count = reader.unsigned(release === 119 ? 4 : 2);
  reader.expect("</K><N>");
  const rows = reader.unsigned(release === 117 ? 4 : 8);
  reader.expect("</N><label>");
  reader.skip(reader.unsigned(release === 117 ? 1 : 2));
  reader.expect("</label><timestamp>");
  reader.skip(reader.unsigned(1));
  reader.expect("</timestamp></header><map>");
  reader.skip(14 * 8);
  reader.expect("</map>");
  return { count, rows };
}

function readType(reader: ByteReader, tagged: boolean): Pick<StataVariable, "type" | "width"> {
  const code = reader.unsigned(tagged ? 2 : 1);
  if (code >= 1 && code <= (tagged ? 2045 : 244)) return { type: "str", width: code };
  if (code === 32768) return { type: "strL", width: 8 };
  const numeric = NUMERIC_TYPES[tagged ? 65530 - code : code - 251];
  if (!numeric) throw reader.fault(`a variable has the unknown type ${code}`);
  return numeric;
}

function skipCharacteristics(reader: ByteReader, tagged: boolean): void {
  while (tagged ? reader.accept("<ch>") : !reader.accept("\0\0\0\0\0")) {
    if (!tagged) reader.skip(1);
    reader.skip(reader.unsigned(4));
    if (tagged) reader.expect("</ch>");
  }
}
