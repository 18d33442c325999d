import { existsSync } from "node:fs";
import { openTable, type ReadOptions } from "../io/open.js";
import type { Table } from "../io/table/table.js";
import { isFolder } from "./files.js";
import { packageFile } from "./package-files.js";
import { progressBar } from "./progress.js";
import { fileSource } from "./sources.js";

/** Below this size, a second thread takes longer to start than it saves. */
const LARGE_BYTES = 2 ** 25;

export interface Opening {
  /** Without them, every file's hash is the empty text. */
  hashes: boolean;
  /** It is called after each piece of a file, and may throw to stop the reading. */
  whileReading?: () => void;
}

/** The table in a file, with progress on a terminal, and read on two cores if it is a large text file. */
export async function openFile(
  path: string,
  options: ReadOptions,
  role: string,
  { hashes, whileReading }: Opening,
): Promise<Table> {
  if (role === "census" && isFolder(path)) return (await import("./open-folder.js")).openFolder(path, options, role);
  const show = progressBar(`Reading ${path}`);
  const onProgress = (read: number): void => {
    show(read, source.size);
    whileReading?.();
  };
  const source = fileSource(path, onProgress, hashes ? undefined : "");
  const table = await openTable(source, options, role);
  if (table.unit !== "line" || (source.size ?? 0) < LARGE_BYTES) return table;
  const script = packageFile("dist/reader.cjs");
  const [{ availableParallelism }, { readingAhead }] = await Promise.all([
    import("node:os"),
    import("./read-ahead/read-ahead.js"),
  ]);
  // Run from its source, the command has no reader to start.
  if (availableParallelism() < 2 || !existsSync(script)) return table;
  return readingAhead(table, source, { path, options, role }, script, hashes ? {} : { onProgress });
}
