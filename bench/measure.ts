// What the benchmarks share: timing a process, asking R, and printing a table.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";

export const WORK = "bench/.work";
export const COMMAND = "dist/areawise.cjs";
mkdirSync(WORK, { recursive: true });

export interface Timing {
  seconds: number;
  megabytes: number;
  stdout: string;
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

// Where this is set, Node reads a file of certificates at every start, which would flatter each ratio to `node -e 0`.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

export function timeProcess(program: string, args: readonly string[]): Timing {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30, env });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  // Each thread reports the process's peak so far when it ends.
  const peaks = Array.from(stderr.matchAll(/^peak (\d+)$/gm), ([, kilobytes]) => Number(kilobytes));
  return { seconds, megabytes: peaks.length > 0 ? Math.max(...peaks) / 1024 : NaN, stdout };
}

/** The median time of a Node program, start-up included, and its peak memory in one more run. */
export function timeNode(args: readonly string[], runs: number): Timing {
  const { megabytes, stdout } = timeProcess(process.execPath, ["--require", "./bench/peak.cjs", ...args]);
  return {
    seconds: median(Array.from({ length: runs }, () => timeProcess(process.execPath, args).seconds)),
    megabytes,
    stdout,
  };
}

/** Runs `setup`, times `work` alone, and gives back the numbers that `answer` then evaluates to. */
export function timeR(
  setup: string,
  work: string,
  answer: string,
): { seconds: number; megabytes: number; answer: number[] } {
  const script = `suppressMessages({ ${setup} }); seconds <- system.time({ ${work} })[["elapsed"]]
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM: NA"
    cat(seconds, as.numeric(gsub("[^0-9]", "", grep("VmHWM", status, value = TRUE))) / 1024, format(${answer}, digits = 15))`;
  const [seconds, megabytes, ...numbers] = timeProcess("Rscript", ["-e", script])
    .stdout.trim()
    .split(/\s+/)
    .map(Number);
  return { seconds, megabytes, answer: numbers };
}

/** A fast answer counts only if it is the peer's answer. */
export function requireAgreement(
  what: string,
  ours: readonly number[],
  theirs: readonly number[],
  tolerance: number,
): void {
  const odd = theirs.findIndex(
    (value, i) => !(Math.abs(ours[i] - value) <= tolerance * Math.max(Math.abs(value), 1e-3)),
  );
  if (odd >= 0 || ours.length !== theirs.length)
    throw new Error(`${what}: item ${odd} is ${ours[odd]} here and ${theirs[odd]} in the peer.`);
}

export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  for (const cells of [header, header.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}

export const duration = (seconds: number): string =>
  seconds < 1 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${Number(seconds.toPrecision(3))} s`;
export const cost = ({ seconds, megabytes }: Omit<Timing, "stdout">): string =>
  `${duration(seconds)}, ${Math.round(megabytes)} MB`;
