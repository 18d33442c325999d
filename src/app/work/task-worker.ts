import { AreawiseError, type Place } from "../../messages/errors.js";

/** An error as it crosses from a worker, and as the page shows it. */
export interface Problem {
  message: string;
  place?: Place;
  /** The task did not fail, but was ended. */
  isStopped?: boolean;
}

export function problemOf(error: unknown): Problem {
  if (error instanceof AreawiseError) return { message: error.message, place: error.place };
  if (!(error instanceof Error)) return error as Problem;
  return { message: `This is a fault in areawise, not in your data. Please report it: ${error.message}` };
}

/** What a worker can do. Each task takes one input, and input and output are plain data. */
type Tasks<Own> = { [Name in keyof Own]: (input: never) => unknown };

export function serve<Own extends Tasks<Own>>(tasks: Own): void {
  self.onmessage = async ({ data }: MessageEvent<{ id: number; task: keyof Own; input: never }>) => {
    try {
      self.postMessage({ id: data.id, output: await tasks[data.task](data.input) });
    } catch (error) {
      self.postMessage({ id: data.id, problem: problemOf(error) });
    }
  };
}

/** What a running task is doing, and the share of that step that is done if it is known. */
export interface Progress {
  doing: string;
  share?: number;
}

export function reportProgress(progress: Progress): void {
  self.postMessage({ progress });
}

/**
 * Runs tasks in a web worker. The worker is made from source text, since a page opened from disk may start no other
 * kind.
 */
export class TaskWorker<Own extends Tasks<Own>> {
  /** Called whenever a new worker has been made, before its first task. */
  onStart?: () => void;
  private readonly source: () => string;
  private readonly onProgress: ((progress: Progress) => void) | undefined;
  private readonly waiting = new Map<number, { resolve(output: never): void; reject(problem: Problem): void }>();
  private address: string | undefined;
  private worker: Worker | undefined;
  private asked = 0;

  constructor(source: () => string, onProgress?: (progress: Progress) => void) {
    this.source = source;
    this.onProgress = onProgress;
  }

  get isRunning(): boolean {
    return this.worker !== undefined;
  }

  /** Runs a task in the worker. If it fails, the promise is rejected with a `Problem`. */
  ask<Name extends keyof Own>(task: Name, input: Parameters<Own[Name]>[0]): Promise<Awaited<ReturnType<Own[Name]>>> {
    return new Promise((resolve, reject) => {
      const worker = this.worker ?? this.start();
      this.waiting.set(++this.asked, { resolve, reject });
      worker.postMessage({ id: this.asked, task, input });
    });
  }

  /** Ends the running tasks. The next task starts a new worker. */
  stop(problem: Problem = { message: "Stopped.", isStopped: true }): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.values()) reject(problem);
    this.waiting.clear();
  }

  private start(): Worker {
    this.address ??= URL.createObjectURL(new Blob([this.source()], { type: "text/javascript" }));
    const worker = new Worker(this.address);
    worker.onmessage = ({
      data,
    }: MessageEvent<{ id: number; output: never; problem?: Problem; progress?: Progress }>) => {
      if (data.progress !== undefined) this.onProgress?.(data.progress);
      const asker = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (data.problem) asker?.reject(data.problem);
      else asker?.resolve(data.output);
    };
    worker.onerror = ({ message }) =>
      this.stop({
        message: `The browser could not finish the work (${message ?? "it refused to start it"}). Try the command.`,
      });
    this.worker = worker;
    this.onStart?.();
    return worker;
  }
}
