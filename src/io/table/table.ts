import { AreawiseError, type ErrorCode } from "../../messages/errors.js";
import { type Notice, quoted } from "../../messages/notices.js";
import type { NumberStyle } from "../cells/decimal-mark.js";
import type { Sign } from "../cells/missing-marks.js";
import type { ReadOptions } from "../read-options.js";

/** A table in any format. Its rows are streamed in batches, so that memory does not follow their number. */
export interface Table {
  /** The file's name, for messages and provenance. */
  readonly name: string;
  readonly columns: readonly string[];
  /** Each column's description, from a second header row or a variable label. */
  readonly descriptions: readonly (string | undefined)[];
  /** What a position is called in this format. */
  readonly unit: "line" | "row";
  /** How the file was asked to be read, for provenance. */
  readonly readOptions?: ReadOptions;
  /** Which columns have value labels, in formats that have them. */
  readonly labelled?: readonly boolean[];
  /** Each column's value labels, by code. */
  readonly valueLabels?: readonly (ReadonlyMap<number | string, string> | undefined)[];
  /** How the format tells a decimal mark from a thousands separator, in formats that store numbers as text. */
  readonly numberStyle?: NumberStyle;
  /** Where the cells of one row come from several rows of the file: the position of one of those cells. */
  positionOf?(position: number, column: number): number;
  /** Visits every row once, in order. A table from standard input can be scanned only once. */
  scan(request: ScanRequest, visit: (batch: Batch) => void): ScanReport;
}

/** Columns by their position. One column may be asked for several times, and in both ways. */
export interface ScanRequest {
  numbers: readonly NumberRequest[];
  texts: readonly number[];
  /** Those of `texts` that no option names, and that are read only as clues. What is wrong in them is no error. */
  clues?: readonly number[];
  /** A last row called "Total" is data. */
  keepTotals?: boolean;
}

export interface NumberRequest {
  column: number;
  /** The survey's own codes for a missing value in this column, such as "98" or "refused". */
  missing?: readonly string[];
  /** Read yes/no and true/false as 1 and 0. */
  yesNo?: boolean;
  /** Accept text that is not a number: the cell is NaN, and the text is listed in the batch's `words`. */
  keepWords?: boolean;
  /**
   * The column holds published figures, which may carry a letter, as "28.8E" does. Such a cell gets a mark. The scan
   * also warns of it, unless the caller will turn the marks into notes.
   */
  published?: "noted" | "warned";
  /** The column holds margins of error, which may be written as "±2.4". */
  margin?: boolean;
}

/** Some rows, in the order of the request. The arrays may be longer than `length`, and are reused. */
export interface Batch {
  length: number;
  /** The line or row of the file on which each row begins. */
  positions: Float64Array;
  /** NaN where missing. A number with a percent sign is given as written: 17.6 for "17.6%". */
  numbers: readonly Float64Array[];
  texts: readonly TextColumn[];
  marks: readonly Mark[];
  words?: readonly Word[];
}

/** A cell that holds text in a column of numbers that was asked to keep it. */
export interface Word {
  row: number;
  field: number;
  text: string;
  /** True for text such as "N" or "65+", which may be a category or a publisher's sign. It is in `marks` too. */
  isMark: boolean;
}

/** Text as positions in a list of distinct values, which grows from batch to batch. */
export interface TextColumn {
  /** -1 for an empty cell, and for a value that the file itself declares missing. */
  codes: Int32Array;
  /** Trimmed, and otherwise as written: "01001" and "NA" stay what they are. */
  levels: readonly string[];
  /** The value label of each level, in formats that have them. */
  labels: readonly (string | undefined)[];
}

/** A publisher's sign, and the cell that has it. */
export interface Mark extends Sign {
  /** Within the batch. */
  row: number;
  /** Within the request's `numbers`. */
  field: number;
}

export interface ScanReport {
  rows: number;
  /** For each of the request's `numbers`: were they written as percentages? */
  percent: readonly boolean[];
  /** Those of the request's `missing` codes that some cell or value label has. */
  missingFound: readonly string[];
  /** What was skipped or guessed. */
  notices: readonly Notice[];
  /** Of the file's bytes as stored; null for rows that were given in memory. */
  sha256: string | null;
}

/** An error about one cell: `survey.csv, line 7, column "w": "-3" ` and then the complaint, with its cure. */
export function cellError(
  table: Pick<Table, "name" | "unit" | "columns" | "positionOf">,
  cell: { position: number; column: number; value: string },
  complaint: string,
  code: ErrorCode = "invalid-value",
): AreawiseError {
  const column = table.columns[cell.column];
  const line = table.positionOf?.(cell.position, cell.column) ?? cell.position;
  const value = cell.value === "" ? "a missing value" : quoted(cell.value);
  return new AreawiseError(
    code,
    `${table.name}, ${table.unit} ${line}, column ${quoted(column)}: ${value} ${complaint}`,
    { file: table.name, line, column, value: cell.value },
  );
}
