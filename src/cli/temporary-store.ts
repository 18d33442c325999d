import { randomUUID } from "node:crypto";
import { openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type StoredBytes, storeInMemory } from "../io/bytes/source.js";
import { AreawiseError } from "../messages/errors.js";

const MOST_BYTES_IN_MEMORY = 2 ** 25;

/** Keeps what came through a pipe or out of gzip: in memory if it is small, and otherwise in a temporary file. */
export function temporaryStore(chunks: Iterable<Uint8Array>): StoredBytes {
  const held: Uint8Array[] = [];
  let file: number | undefined;
  let size = 0;
  for (const chunk of chunks) {
    size += chunk.length;
    if (size <= MOST_BYTES_IN_MEMORY) held.push(new Uint8Array(chunk));
    else file = appended(file, [...held.splice(0), chunk]);
  }
  if (file === undefined) return storeInMemory(held);
  const descriptor = file;
  return {
    size,
    slice(start, end) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
      return bytes.length === 0 ? bytes : bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
    },
  };
}

function appended(file: number | undefined, chunks: readonly Uint8Array[]): number {
  try {
    const descriptor = file ?? namelessFile();
    for (const chunk of chunks) writeFileSync(descriptor, chunk);
    return descriptor;
  } catch (error) {
    throw new AreawiseError(
      "unwritable-file",
      `Cannot keep a temporary copy of the input in ${tmpdir()} (${(error as NodeJS.ErrnoException).code}). Free some space there, or name a file that is not gzipped.`,
    );
  }
}

/** Respondents' records must not be left behind, so the file is deleted at once and lives on only while it is open. */
function namelessFile(): number {
  const path = join(tmpdir(), `areawise-${randomUUID()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}
