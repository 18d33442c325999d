import type { CellDecoder } from "../bytes/encoding.js";
import { DAY_MILLISECONDS, dateText } from "../cells/dates.js";
import type { Reading } from "../read-options.js";
import { labelledTable, paddedText, type Value } from "../table/labelled.js";
import type { Table } from "../table/table.js";

const START = Date.UTC(1960, 0, 1);
const DATE_FORMAT =
  /^(?:DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|(?:WORD|WEEK)DAT[EX]|JULIAN|(?:B|E|IS)8601DA|NLDATE\w*|EURDF(?:DD|DE|MY|WDX|WKX))[\d.]*$/i;
const DATETIME_FORMAT = /^(?:DATETIME|DATEAMPM|MDYAMPM|DTDATE|DTMONYY|(?:B|E|IS)8601D[NTXZ]|NLDATM\w*|EURDFDT)[\d.]*$/i;

/** A variable, as both of SAS's formats describe it. */
export interface SasVariable {
  name: string;
  label: string;
  /** The name of the format that it is shown in. That is all that marks a number as a date. */
  format: string;
  isNumber: boolean;
  /** Where it lies in a row. */
  start: number;
  width: number;
}

export interface SasDataSet {
  variables: readonly SasVariable[];
  decoder: CellDecoder;
  /** Decodes a number of 2 to 8 bytes. SAS shortens a number by dropping its least significant bytes. */
  numberAt(bytes: Uint8Array, at: number, width: number): number;
  forEachRow(visit: (bytes: Uint8Array, at: number) => void): void;
  sha256(): string;
}

export function fitsRow({ isNumber, start, width }: SasVariable, rowBytes: number): boolean {
  return start + width <= rowBytes && (isNumber ? width >= 2 && width <= 8 : width >= 1);
}

export function sasTable({ variables, decoder, numberAt, forEachRow, sha256 }: SasDataSet, reading: Reading): Table {
  let row: Uint8Array = new Uint8Array(0);
  let rowStart = 0;
  function valueReader(column: number): () => Value {
    const { isNumber, start, width, format } = variables[column];
    if (!isNumber) return () => paddedText(decoder, row, rowStart + start, width);
    const number = (): number => numberAt(row, rowStart + start, width);
    if (DATE_FORMAT.test(format)) return () => dateText(START + Math.floor(number()) * DAY_MILLISECONDS) ?? number();
    if (DATETIME_FORMAT.test(format)) return () => dateText(START + 1000 * number()) ?? number();
    return number;
  }
  const forEach = (visit: () => void): void =>
    forEachRow((bytes, at) => {
      row = bytes;
      rowStart = at;
      visit();
    });
  // SAS keeps value labels in a separate catalogue, and not in the data set.
  const described = variables.map(({ name, label }) => ({ name, description: label || undefined, labels: new Map() }));
  return labelledTable({ variables: described, decoder, valueReader, forEach, sha256 }, reading);
}
