import { AreawiseError } from "../messages/errors.js";
import { grouped } from "../messages/notices.js";

const MEGABYTE = 2 ** 20;

/** These limits lie well above real use. They bound the time and memory that a damaged file can take. */
export const limits = {
  fieldBytes: MEGABYTE,
  rowBytes: 16 * MEGABYTE,
  columns: 50_000,
  /** For what is held in memory whole: a JSON document, an archive, a Parquet row group's column. */
  unpackedBytes: 500 * MEGABYTE,
  workbookBytes: 200 * MEGABYTE,
  sheetCells: 10_000_000,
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

export function tooLarge(file: string, limit: number = limits.unpackedBytes): AreawiseError {
  return limitError(
    file,
    `unpacks to more than ${megabytes(limit)}, the limit for what must be held in memory whole. Save a smaller part of it; a table of any length can be read as CSV.`,
  );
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
