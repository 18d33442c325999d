// Standard output and error are written through their descriptors, because loading Node's streams slows every short
// run.
import { fstatSync, writeSync } from "node:fs";
import { AreawiseError } from "../messages/errors.js";

export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

/** The stream's terminal, if it is one. */
export function terminalOf(descriptor: typeof STANDARD_OUTPUT | typeof STANDARD_ERROR): NodeJS.WriteStream | undefined {
  if (!fstatSync(descriptor).isCharacterDevice()) return undefined;
  const stream = descriptor === STANDARD_OUTPUT ? process.stdout : process.stderr;
  return stream.isTTY ? stream : undefined;
}

export function print(descriptor: typeof STANDARD_OUTPUT | typeof STANDARD_ERROR, content: string | Uint8Array): void {
  // A Windows console needs Node's stream to show text beyond ASCII.
  if (terminalOf(descriptor)?.write(content) !== undefined) return;
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader such as `head` may close the pipe once it has seen enough.
      if (code === "EPIPE" || (descriptor === STANDARD_ERROR && code !== "EAGAIN")) return;
      if (code !== "EAGAIN")
        throw new AreawiseError("unwritable-file", `Cannot write to standard output (${code}). Check where it leads.`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
