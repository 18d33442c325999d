import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { openTable, type ReadOptions } from "../io/open.js";
import { type Part, tableOfParts } from "../io/table/parts.js";
import type { Table } from "../io/table/table.js";
import { AreawiseError } from "../messages/errors.js";
import { counted } from "../messages/notices.js";
import { isFolder } from "./files.js";
import { progressBar } from "./progress.js";
import { fileSource } from "./sources.js";

const MOST_PARTS = 20_000;
const DEEPEST = 8;
/** What Spark and Hive write in a folder's name for a missing value. */
const NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

/** The files of a folder and its subfolders, in the order of their names, without markers such as _SUCCESS and .crc files. */
function partsIn(folder: string, depth = 0): { path: string; constants: Map<string, string> }[] {
  if (depth > DEEPEST)
    throw refusal(folder, `lies more than ${DEEPEST} folders deep. Name the folder that holds the parts`);
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (error) {
    throw refusal(folder, `cannot be listed (${(error as NodeJS.ErrnoException).code}). Check its permissions`);
  }
  const parts = names
    .filter((name) => !/^[._]/.test(name))
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      if (!isFolder(path))
        return statSync(path, { throwIfNoEntry: false })?.size === 0
          ? []
          : [{ path, constants: new Map<string, string>() }];
      const [, column, value] = /^([^=]+)=(.*)$/s.exec(name) ?? [];
      const inside = partsIn(path, depth + 1);
      if (column)
        for (const { constants } of inside)
          constants.set(unescaped(column), value === NO_VALUE ? "" : unescaped(value));
      return inside;
    });
  if (parts.length > MOST_PARTS)
    throw refusal(folder, `has more than ${counted(MOST_PARTS, "file")}. Write it in fewer parts`);
  return parts;
}

/** A folder of parts as one table, with progress on a terminal. */
export async function openFolder(folder: string, options: ReadOptions, role: string): Promise<Table> {
  const found = partsIn(folder);
  if (found.length === 0) throw refusal(folder, "holds no file of data. Check that the export has finished");
  const show = progressBar(`Reading ${folder}`);
  let done = 0;
  const parts: Part[] = [];
  for (const { path, constants } of found) {
    const source = fileSource(path, (read, size) => show(done + (size ? read / size : 0), found.length));
    try {
      parts.push({ table: await openTable(source, options, role), constants });
    } catch (error) {
      // A database writes a part with a header alone where one of its workers had no rows.
      if (!(error instanceof AreawiseError && error.code === "empty-file")) throw error;
    }
  }
  if (parts.length === 0) throw refusal(folder, "holds no rows of data. Check that the export has finished");
  return tableOfParts(folder, parts, (finished) => {
    done = finished;
    show(done, found.length);
  });
}

function unescaped(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function refusal(folder: string, complaint: string): AreawiseError {
  return new AreawiseError("unreadable-file", `The folder ${folder} ${complaint}.`, { file: folder });
}
