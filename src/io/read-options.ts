import { AreawiseError } from "../messages/errors.js";
import { mention, prefixed } from "../messages/mentions.js";
import { quoted } from "../messages/notices.js";

export const inputFormats = [
  "csv",
  "json",
  "jsonl",
  "workbook",
  "parquet",
  "stata",
  "spss",
  "r",
  "xpt",
  "sas7bdat",
  "gal",
] as const;
export type InputFormat = (typeof inputFormats)[number];

/** Each of these overrides something that is otherwise found from the file. */
export interface ReadOptions {
  inputFormat?: InputFormat;
  /** One character, or "comma", "semicolon", "tab" or "bar". */
  delimiter?: string;
  decimal?: "point" | "comma";
  encoding?: string;
  /** The name of a sheet, an R object or a SAS data set, or its number from 1. */
  sheet?: string;
  /** The lines or rows that hold the table, header included: "7..422" or "7..". */
  rows?: string;
  headerRows?: number;
}

/** What every reader is told. */
export interface Reading {
  name: string;
  options: ReadOptions;
  /** What the file is for: "data" for the main file, else the option that names it, such as "frame". */
  role: string;
}

/** Names a reading option in a message: `sheet` for the main file is `frameSheet` for the frame. */
export function readingOption(reading: Reading, key: keyof ReadOptions, value?: string | number): string {
  return mention(prefixed(reading.role, key), value);
}

export interface RowRange {
  first: number;
  last: number;
}

export function parseRowRange(text: string, key: string): RowRange {
  const match = /^\s*(\d+)\s*(?:\.\.|-|:)\s*(\d*)\s*$/.exec(text);
  const range = match && { first: Number(match[1]), last: match[2] ? Number(match[2]) : Infinity };
  if (range && range.first >= 1 && range.last >= range.first) return range;
  throw new AreawiseError(
    "invalid-option",
    `${mention(key)} cannot be ${quoted(text)}. It takes the table's first and last row, header included, such as 7..422 or 7.. (to the end).`,
  );
}

export function rowRange(reading: Reading): RowRange {
  const { rows } = reading.options;
  return rows === undefined ? { first: 1, last: Infinity } : parseRowRange(rows, prefixed(reading.role, "rows"));
}

const namedDelimiters = new Map([
  ["comma", ","],
  ["semicolon", ";"],
  ["tab", "\t"],
  ["\\t", "\t"],
  ["bar", "|"],
]);

export function parseDelimiter(text: string, key: string): string {
  const delimiter = namedDelimiters.get(text.toLowerCase()) ?? text;
  if (/^[\t!#-*,/:-@[-`{-~]$/.test(delimiter)) return delimiter;
  throw new AreawiseError(
    "invalid-option",
    `${mention(key)} cannot be ${quoted(text)}. It takes comma, semicolon, tab, bar or one other punctuation mark.`,
  );
}
