import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readSync, type Stats, statSync } from "node:fs";
import type { ByteSource } from "../io/bytes/source.js";
import { AreawiseError } from "../messages/errors.js";
import { packageFile } from "./package-files.js";
import { temporaryStore } from "./temporary-store.js";

const CHUNK_BYTES = 2 ** 19;
const STANDARD_INPUT = 0;

/** A file on disk, a named pipe, or standard input for "-". Given a `knownHash`, it hashes nothing. */
export function fileSource(
  path: string,
  onProgress?: (read: number, total: number | undefined) => void,
  knownHash?: string,
): ByteSource {
  const name = path === "-" ? "standard input" : path;
  const stats = path === "-" ? undefined : orUnreadable(name, (): Stats => statSync(path));
  if (stats?.isDirectory()) throw unreadable(name, "EISDIR");
  const size = stats?.isFile() ? stats.size : undefined;
  const open = (): number => (path === "-" ? STANDARD_INPUT : orUnreadable(name, () => openSync(path, "r")));
  let digest = knownHash;

  function* chunks(): Iterable<Uint8Array> {
    const file = open();
    try {
      const hash = digest === undefined ? createHash("sha256") : undefined;
      const buffer = new Uint8Array(Math.min(CHUNK_BYTES, (size || Infinity) + 1));
      for (let read = 0, full = true; full; ) {
        const chunk = buffer.subarray(0, fill(name, file, buffer, null));
        full = chunk.length === buffer.length;
        read += chunk.length;
        if (chunk.length > 0) yield chunk;
        // These come after the yield, so that a reader that only looks at the first chunk hashes nothing and shows no progress.
        hash?.update(chunk);
        onProgress?.(read, size);
      }
      digest ??= hash?.digest("hex");
    } finally {
      if (file !== STANDARD_INPUT) closeSync(file);
    }
  }

  function slice(start: number, end: number): Uint8Array {
    const file = open();
    try {
      // A Parquet file is read in slices, which mostly come in order.
      onProgress?.(start, size);
      const buffer = new Uint8Array(Math.max(0, Math.min(end, size ?? 0) - start));
      return buffer.subarray(0, fill(name, file, buffer, start));
    } finally {
      closeSync(file);
    }
  }

  function sha256(): string {
    if (digest === undefined) throw new Error(`${name} has not been read to its end`);
    return digest;
  }

  return { name, chunks, sha256, store: temporaryStore, ...(size === undefined ? { once: true } : { size, slice }) };
}

/** Reads until the buffer is full or the file ends. */
function fill(name: string, file: number, buffer: Uint8Array, position: number | null): number {
  let length = 0;
  while (length < buffer.length) {
    try {
      const count = readSync(
        file,
        buffer,
        length,
        buffer.length - length,
        position === null ? null : position + length,
      );
      if (count === 0) break;
      length += count;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error; and a pipe that does not block may have nothing yet.
      if (code === "EOF") break;
      if (code !== "EAGAIN") throw unreadable(name, code);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return length;
}

function orUnreadable<Result>(name: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw unreadable(name, (error as NodeJS.ErrnoException).code);
  }
}

function unreadable(name: string, code: string | undefined): AreawiseError {
  // The manual's examples name the demo's files, which an installed package keeps in its own folder.
  const isOfDemo = /^demo[\\/]/.test(name) && existsSync(packageFile(name));
  const absent = isOfDemo
    ? `does not exist here. To run the manual's examples, copy the folder ${packageFile("demo")} to the one that you are in.`
    : "does not exist. Check its name, and the folder that you are in.";
  const forbidden = "cannot be read: permission is denied. Change its permissions, or use a copy.";
  const complaints: Record<string, string> = {
    ENOENT: absent,
    ENOTDIR: absent,
    EACCES: forbidden,
    EPERM: forbidden,
    EISDIR: "is a folder. Name a file inside it.",
    EBUSY: "is locked by another program. Close it there first.",
  };
  const complaint = complaints[code ?? ""] ?? `cannot be read (${code}). Check its name and the disk that it is on.`;
  return new AreawiseError("unreadable-file", `${name} ${complaint}`, { file: name });
}
