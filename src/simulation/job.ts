import { type Block, blockCount, blockRunner, type Task } from "./blocks.js";

/**
 * A simulation whose options and data have been checked. A shell runs its blocks with `blockRunner(task)`, on any
 * thread and in any order, and hands them to `add` in block order; the result is then the same to the last digit.
 */
export interface Job<Result> {
  task: Task;
  add(block: Block): void;
  finish(): Result;
}

/** Runs every block on this thread. */
export function runJob<Result>(job: Job<Result>, progress?: (done: number, total: number) => void): Result {
  const total = blockCount(job.task);
  const run = blockRunner(job.task);
  for (let block = 0; block < total; block++) {
    job.add(run(block));
    progress?.(block + 1, total);
  }
  return job.finish();
}

/** Sorts out `(data, options)` from `(options)`, which is enough for a scenario. */
export function dataAndOptions<Data, Options>(
  first: Data | Options | null | undefined,
  second: Options | undefined,
): [Data | undefined, Options] {
  if (second !== undefined) return [(first ?? undefined) as Data | undefined, second];
  const isData = Array.isArray(first) || typeof (first as { scan?: unknown } | null)?.scan === "function";
  return isData ? [first as Data, {} as Options] : [undefined, (first ?? {}) as Options];
}
