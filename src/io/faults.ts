import { AreawiseError } from "../messages/errors.js";
import { counted, grouped } from "../messages/notices.js";

const MEGABYTE = 2 ** 20;

/** These limits lie well above real use. They bound the time and memory that a damaged file can take. */
export const limits = {
  fieldBytes: MEGABYTE,
  rowBytes: 16 * MEGABYTE,
  columns: 50_000,
  /** For what is kept whole: a JSON document that is no list of rows, a map, a copy of a pipe, a Parquet column. */
  unpackedBytes: 500 * MEGABYTE,
  /** For the XML of a sheet, which is streamed. */
  sheetBytes: 2000 * MEGABYTE,
  /** For what is held in memory of a workbook: all of an .xls or .xlsb file, and the shared texts of an .xlsx file. */
  workbookBytes: 200 * MEGABYTE,
  /** For the cells of an .xls or .xlsb file, and those that an .ods file fills by repeating one. */
  sheetCells: 10_000_000,
  /** For a matrix of neighbours, whose cells grow with the square of its areas. */
  matrixAreas: 10_000,
} as const;

export function megabytes(bytes: number): string {
  return `${grouped(String(Math.round(bytes / MEGABYTE)))} MB`;
}

export function limitError(file: string, complaint: string, line?: number): AreawiseError {
  const place = line === undefined ? file : `${file}, line ${line}:`;
  return new AreawiseError("limit-exceeded", `${place} ${complaint}`, { file, line });
}

export function checkColumnCount(file: string, count: number): void {
  if (count <= limits.columns) return;
  throw limitError(
    file,
    `has more than ${grouped(String(limits.columns))} columns, which is the limit. Save only the columns that you need.`,
  );
}

export function tooLarge(
  file: string,
  limit: number = limits.unpackedBytes,
  cure = "Save a smaller part of it; a table of any length can be read as CSV.",
): AreawiseError {
  return limitError(file, `unpacks to more than ${megabytes(limit)}, the limit for such a file. ${cure}`);
}

export function rowTooLong(file: string, line: number): AreawiseError {
  const complaint = `a row is longer than the limit of ${megabytes(limits.rowBytes)}. Check that the file is a table.`;
  return limitError(file, complaint, line);
}

export function checkCellCount(file: string, count: number): void {
  if (count <= limits.sheetCells) return;
  throw limitError(
    file,
    `has more than ${counted(limits.sheetCells, "cell")}, the limit for this kind of workbook. Save the sheet as .xlsx or CSV.`,
  );
}

export function passwordError(file: string): AreawiseError {
  return new AreawiseError("unreadable-file", `${file} is protected by a password. Save a copy without one.`, { file });
}

export function damaged(file: string, detail: string): AreawiseError {
  return new AreawiseError(
    "malformed-file",
    `${file} is cut short or damaged: ${detail}. Download, copy or save it again.`,
    { file },
  );
}

/** Runs a library's decoder, whose failures on bad bytes come as any kind of exception. */
export function decoding<Result>(file: string, format: string, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    if (error instanceof AreawiseError) throw error;
    throw damaged(file, `it cannot be read as ${format} (${String((error as Error)?.message ?? error).slice(0, 100)})`);
  }
}

export function emptyFile(file: string, complaint = "is empty"): AreawiseError {
  return new AreawiseError(
    "empty-file",
    `${file} ${complaint}. Give a table with column names and at least one row of data.`,
    { file },
  );
}
