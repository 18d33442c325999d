import { closeSync, openSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { AreawiseError } from "../messages/errors.js";

export type Content = Iterable<string | Uint8Array>;

/** Refuses, before any work is done, to write over an input or where no file can be. */
export function checkDestinations(paths: readonly string[], inputs: readonly string[]): void {
  const read = inputs.map(statusOf);
  for (const path of paths) {
    const existing = statusOf(path);
    if (existing && read.some((input) => input?.ino === existing.ino && input.dev === existing.dev))
      throw unwritable(path, "it is also an input. Choose another name");
    const folder = inputs.find((input) => isFolder(input) && resolve(path).startsWith(resolve(input) + sep));
    if (folder) throw unwritable(path, `it is inside ${folder}, which is an input. Choose another folder`);
    if (existing?.isDirectory()) throw unwritable(path, "it is a folder. Name a file");
    if (!statusOf(dirname(path))?.isDirectory())
      throw unwritable(path, `the folder ${dirname(path)} does not exist. Make it first`);
  }
}

/**
 * Writes each file under a temporary name, and renames them only when all are complete, so a failure leaves no partial
 * file.
 */
export function writeWhole(files: readonly { path: string; content: Content }[]): void {
  const drafts = files.map(({ path, content }, index) => {
    const target = statusOf(path) ? realpathSync(path) : resolve(path);
    return {
      path,
      content,
      target,
      draft: join(dirname(target), `.${basename(target).slice(0, 100)}.${process.pid}.${index}.part`),
    };
  });
  try {
    for (const { path, content, draft, target } of drafts) {
      attempt(path, () => {
        const descriptor = openSync(draft, "wx", statusOf(target)?.mode);
        try {
          for (const chunk of content) writeFileSync(descriptor, chunk);
        } finally {
          closeSync(descriptor);
        }
      });
    }
    for (const { path, draft, target } of drafts) attempt(path, () => renameSync(draft, target));
  } finally {
    for (const { draft } of drafts) if (statusOf(draft)) rmSync(draft);
  }
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() === true;
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function attempt(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw unwritable(
      path,
      code === "ENOSPC"
        ? "the disk is full. Free some space"
        : `the system refused (${code}). Close it in other programs, or choose another folder`,
    );
  }
}

function unwritable(path: string, why: string): AreawiseError {
  return new AreawiseError("unwritable-file", `Cannot write ${path}: ${why}.`, { file: path });
}
