// When Node's heap is full, the engine prints a stack of its own and aborts, and no handler can step in. So a command
// whose files might fill the heap runs in a second process, and the first turns such an end into a plain message.
import { statSync } from "node:fs";
import { AreawiseError } from "../messages/errors.js";
import { print, STANDARD_ERROR, terminalOf } from "./streams.js";

/** Set in the second process: "terminal" if the first one's standard error is a terminal, and "pipe" if not. */
const WATCHED = "AREAWISE_WATCHED";
/** The heap that a byte of input may come to need, when each of its rows is an area. Other formats are compressed. */
const HEAP_PER_BYTE = { text: 30, other: 300 };
const TEXT = /\.(?:csv|tsv|txt|jsonl)$/i;
/** The models and the result take at most about this many times the heap that reading their areas took. */
const GROWTH_AFTER_READING = 48;
const SMALLEST_HEAP_BYTES = 2 ** 25;
const CRASH_REPORT = /\n?<--- Last few GCs|FATAL ERROR|\n?#\n# Fatal/;
const PASSED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function outOfMemoryError(): AreawiseError {
  return new AreawiseError(
    "limit-exceeded",
    "There is not enough memory for this input. Give a table as CSV, which is read a piece at a time, and check that the column of areas is the right one. If the machine has more memory, let Node use it: set NODE_OPTIONS=--max-old-space-size=8192 for 8 GB.",
  );
}

/** Whether this is one of the failures of memory that the engine does let a program catch. */
export function isOutOfMemory(error: unknown): boolean {
  const { code = "", message = "" } = (error ?? {}) as NodeJS.ErrnoException;
  const sign = /allocation failed|Invalid string length|maximum size exceeded/;
  return /OUT_OF_MEMORY|STRING_TOO_LONG/.test(code) || (error instanceof RangeError && sign.test(message));
}

export function isWatchedOnTerminal(): boolean {
  return process.env[WATCHED] === "terminal";
}

/**
 * Runs the work here, or in a second process if the files that it reads might fill the heap. A large text file mostly
 * holds records, which leave little behind, so its work begins here and moves only if the heap does grow as it is read.
 */
export async function watchingMemory(
  paths: readonly string[],
  configuration: string | undefined,
  work: (whileReading?: () => void) => Promise<number>,
): Promise<number> {
  const neededBy = (some: readonly string[]): number => some.reduce((sum, path) => sum + heapNeeded(path), 0);
  const needed = canBeWatched(paths, configuration) ? neededBy(paths) : 0;
  if (needed <= SMALLEST_HEAP_BYTES) return work();
  const { getHeapStatistics } = await import("node:v8");
  const limit = getHeapStatistics().heap_size_limit;
  if (needed <= limit) return work();
  const hasRoom = (): boolean => getHeapStatistics().used_heap_size * GROWTH_AFTER_READING < limit;
  let moves = needed === Infinity || 2 * neededBy(paths.filter((path) => !TEXT.test(path))) > limit || !hasRoom();
  try {
    if (!moves)
      return await work(() => {
        moves ||= !hasRoom();
        if (moves) throw outOfMemoryError();
      });
  } catch (error) {
    if (!moves) throw error;
  }
  return (await runWatched()) ?? work();
}

function canBeWatched(paths: readonly string[], configuration: string | undefined): boolean {
  if (process.env[WATCHED] !== undefined) return false;
  // A second process could read neither a pipe that has been read already, nor one that the shell opened for this one.
  if (configuration !== undefined && heapNeeded(configuration) === Infinity) return false;
  return !paths.some((path) => /^\/(?:dev|proc\/self)\/fd\//.test(path));
}

/** It is infinite for what has no size, such as a pipe. */
function heapNeeded(path: string): number {
  try {
    const stats = path === "-" ? undefined : statSync(path);
    if (!stats?.isFile()) return Infinity;
    return stats.size * HEAP_PER_BYTE[TEXT.test(path) ? "text" : "other"];
  } catch {
    // Opening the file will say what is wrong with it.
    return 0;
  }
}

/** Runs this same command in a second process, and gives its exit status. It is undefined if none can be started. */
async function runWatched(): Promise<number | undefined> {
  const { spawn } = await import("node:child_process");
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: ["inherit", "inherit", "pipe"],
    env: { ...process.env, [WATCHED]: terminalOf(STANDARD_ERROR) ? "terminal" : "pipe" },
  }).on("error", () => undefined);
  if (child.pid === undefined) return undefined;
  let crashReport = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    const start = crashReport === "" ? text.search(CRASH_REPORT) : 0;
    if (start !== 0) print(STANDARD_ERROR, start < 0 ? text : text.slice(0, start));
    if (start >= 0) crashReport += text.slice(start);
  });
  const pass = (signal: NodeJS.Signals): boolean => child.kill(signal);
  for (const signal of PASSED_SIGNALS) process.on(signal, pass);
  const [status, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve) => {
    child.on("close", (...end) => resolve(end));
  });
  for (const each of PASSED_SIGNALS) process.off(each, pass);
  // The system ends a process with SIGKILL when the machine itself runs out of memory.
  const ranOut = signal === "SIGKILL" || /out of memory|invalid (?:size|array length)/i.test(crashReport);
  if (ranOut && status !== 0) {
    if (terminalOf(STANDARD_ERROR)) print(STANDARD_ERROR, "\r\x1b[K");
    throw outOfMemoryError();
  }
  print(STANDARD_ERROR, crashReport);
  if (signal) process.kill(process.pid, signal);
  return status ?? 1;
}
