import { useEffect, useMemo, useState } from "preact/hooks";
import type { DecideResult } from "../../analysis/results/decide-result.js";
import type { Report } from "../../report/page/report.js";
import type { FormValues } from "../parts/field.js";
import type { DecidingTasks } from "../work/deciding.js";
import type { TaskWorker } from "../work/task-worker.js";
import { Decider, type DecisionState } from "./decider.js";

export interface DecisionControls extends DecisionState {
  change(typed: FormValues): void;
  reset(): void;
  /** The worker has been busy for long enough that the page should say so. */
  isSlow: boolean;
  /** For what can wait, such as the curve of loss against budget. */
  worker: TaskWorker<DecidingTasks>;
}

const SLOW_AFTER_MS = 400;

/** The settings, and the library's own decision for them, made in a worker. */
export function useDecision(report: Report<DecideResult>): DecisionControls {
  const [state, setState] = useState<DecisionState>();
  const decider = useMemo(() => new Decider(report, setState), [report]);
  useEffect(() => {
    decider.start();
    return () => decider.stop();
  }, [decider]);
  const { isBusy, shown } = state ?? decider.state;
  const [overdue, setOverdue] = useState<DecisionState["shown"]>();
  useEffect(() => {
    const timer = isBusy ? setTimeout(() => setOverdue(shown), SLOW_AFTER_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isBusy, shown]);
  return {
    ...(state ?? decider.state),
    isSlow: isBusy && overdue === shown,
    worker: decider.background,
    change: (typed) => decider.change(typed),
    reset: () => decider.change(decider.initial),
  };
}
