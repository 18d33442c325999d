import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate as yieldToEvents } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { type Block, blockCount, blockRunner, isLaborious } from "../simulation/blocks.js";
import type { Job } from "../simulation/job.js";
import { packageFile } from "./package-files.js";
import { clearProgress, progressBar } from "./progress.js";

/**
 * Threads take time to start. A job with many blocks, or several laborious ones, gets them at once. Any other first runs
 * alone for `TRIAL_MS`, and gets them if `LEAST_REMAINING_MS` of work is left.
 */
const MANY_BLOCKS = { quick: 80, laborious: 8 };
const TRIAL_MS = 100;
const LEAST_REMAINING_MS = 500;
/** Each worker holds several blocks, because the main thread can hand out more only between blocks of its own. */
const BLOCKS_PER_WORKER = 3;
const INTERRUPTED = 130;

/** Runs a job's blocks here and, where that pays, on other threads, with progress and a clean stop on Ctrl-C. */
export async function runThreaded<Result>(
  job: Job<Result>,
  label: string,
  threads: number | undefined,
): Promise<Result> {
  const total = blockCount(job.task);
  const progress = progressBar(label);
  const run = blockRunner(job.task);
  const pool = new Pool(job, total, Math.min(total, threads ?? availableParallelism()) - 1);
  const isLong = total >= MANY_BLOCKS[job.task.experiments.some(isLaborious) ? "laborious" : "quick"];
  const started = Date.now();
  process.once("SIGINT", stop);
  try {
    while (pool.merged < total) {
      const elapsed = Date.now() - started;
      if (
        threads !== undefined ||
        isLong ||
        (elapsed > TRIAL_MS && elapsed * (total / pool.merged - 1) > LEAST_REMAINING_MS)
      )
        pool.start();
      const block = pool.take();
      if (block === undefined) await pool.blockArrived();
      else pool.finished(block, run(block));
      await yieldToEvents();
      pool.merge();
      progress(pool.merged, total);
    }
  } finally {
    process.off("SIGINT", stop);
    await pool.close();
  }
  return job.finish();
}

function stop(): void {
  clearProgress();
  process.stderr.write("Stopped. Nothing was written.\n");
  process.exit(INTERRUPTED);
}

/** Hands out blocks, and keeps those that come back early until their turn to be merged. */
class Pool {
  merged = 0;
  private readonly job: Job<unknown>;
  private readonly total: number;
  private readonly size: number;
  private readonly waiting = new Map<number, Block>();
  private workers: { thread: Worker; queued: number }[] | undefined;
  private taken = 0;
  private fault: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(job: Job<unknown>, total: number, size: number) {
    this.job = job;
    this.total = total;
    this.size = size;
  }

  start(): void {
    if (this.workers) return;
    const script = packageFile("dist/worker.cjs");
    // Run from its source, the command has no worker to start.
    this.workers = Array.from({ length: existsSync(script) ? this.size : 0 }, () => {
      const worker = { thread: new Worker(script, { workerData: this.job.task }), queued: 0 };
      worker.thread.on("message", ([block, result]: [number, Block]) => {
        worker.queued--;
        this.finished(block, result);
      });
      worker.thread.on("error", (error: Error) => {
        this.fault = error;
        this.wake?.();
      });
      return worker;
    });
    this.merge();
  }

  /** The next block to run. None is given far ahead of the merging, so memory does not grow behind a slow thread. */
  take(): number | undefined {
    return this.taken < Math.min(this.total, this.merged + 4 * BLOCKS_PER_WORKER * (this.size + 1))
      ? this.taken++
      : undefined;
  }

  finished(block: number, result: Block): void {
    this.waiting.set(block, result);
    this.wake?.();
  }

  blockArrived(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Merges what is ready, and gives the workers more. */
  merge(): void {
    if (this.fault) throw this.fault;
    for (let next = this.waiting.get(this.merged); next; next = this.waiting.get(this.merged)) {
      this.job.add(next);
      this.waiting.delete(this.merged++);
    }
    for (const worker of this.workers ?? []) {
      while (worker.queued < BLOCKS_PER_WORKER) {
        const block = this.take();
        if (block === undefined) return;
        worker.queued++;
        worker.thread.postMessage(block);
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all((this.workers ?? []).map(({ thread }) => thread.terminate()));
  }
}
