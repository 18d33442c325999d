import { useEffect, useMemo, useState } from "preact/hooks";
import type { Judgement } from "../../analysis/judgement.js";
import type { DecideResult } from "../../analysis/results/decide-result.js";
import { decideResult } from "../../analysis/results/decide-rows.js";
import { type Judgements, judgementOptions } from "../../options/decide.js";
import { resolveOptions } from "../../options/declare.js";
import { levelValue } from "../../options/levels.js";
import { asksByTheHead, BY_THE_HEAD } from "../../options/money.js";
import type { Funding } from "../../policy/budget/budget.js";
import { type Report, restoredBasis, type StoredBasis } from "../../report/page/report.js";
import type { FormValues } from "../parts/field.js";
import { storedText } from "../stored.js";
import type { DecidingTasks } from "../work/deciding.js";
import { type Problem, problemOf, TaskWorker } from "../work/task-worker.js";

/** A decision, as it is on the screen. */
export interface ShownDecision {
  result: DecideResult;
  judgements: Judgements;
  /** This is the decision that the report was saved with, not one computed in the page. */
  isIssued: boolean;
  /** Each provision's awards, in the basis's order. Undefined until the worker has first answered. */
  compared?: readonly Funding[];
}

export interface DecisionControls {
  typed: FormValues;
  change(typed: FormValues): void;
  reset(): void;
  shown: ShownDecision;
  isBusy: boolean;
  /** The worker has been busy for long enough that the page should say so. */
  isSlow: boolean;
  problem: Problem | undefined;
  worker: TaskWorker<DecidingTasks>;
}

const SLOW_AFTER_MS = 400;
export const WITH_MONEY: readonly string[] = ["minAward", "maxAward", "roundTo", "currency"];

/** The settings, and the library's own decision for them, made in a worker. */
export function useDecision(report: Report<DecideResult>): DecisionControls {
  const [state, setState] = useState<DecisionState>();
  const decider = useMemo(() => new Decider(report, setState), [report]);
  useEffect(() => {
    decider.start();
    return () => decider.worker.stop();
  }, [decider]);
  const { isBusy, shown } = state ?? decider.state;
  const [overdue, setOverdue] = useState<ShownDecision>();
  useEffect(() => {
    const timer = isBusy ? setTimeout(() => setOverdue(shown), SLOW_AFTER_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isBusy, shown]);
  return {
    ...(state ?? decider.state),
    isSlow: isBusy && overdue === shown,
    worker: decider.worker,
    change: (typed) => decider.change(typed),
    reset: () => decider.change(decider.initial),
  };
}

type DecisionState = Pick<DecisionControls, "typed" | "shown" | "isBusy" | "problem">;

class Decider {
  readonly worker = new TaskWorker<DecidingTasks>(() => storedText("script"));
  readonly initial: FormValues;
  state: DecisionState;
  private readonly issued: ShownDecision;
  private readonly basis: StoredBasis;
  private readonly onChange: (state: DecisionState) => void;
  private isWorking = false;

  constructor({ result, basis }: Report<DecideResult>, tell: (state: DecisionState) => void) {
    const options = Object.entries(result.provenance.options);
    this.initial = Object.fromEntries(options.filter(([name]) => Object.hasOwn(judgementOptions, name)));
    this.issued = { result, judgements: judgementsOf(this.initial), isIssued: true };
    this.state = { typed: this.initial, shown: this.issued, isBusy: false, problem: undefined };
    this.basis = basis as StoredBasis;
    this.onChange = tell;
  }

  start(): void {
    this.worker.ask("load", this.basis).catch((error) => this.update({ problem: problemOf(error) }));
    void this.decideLatest();
  }

  change(typed: FormValues): void {
    this.update({ typed, isBusy: true });
    void this.decideLatest();
  }

  /** Runs one decision at a time, always for the latest settings, so that dragging a slider builds up no queue. */
  private async decideLatest(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let answered: FormValues | undefined; answered !== this.state.typed; ) {
      answered = this.state.typed;
      try {
        const shown = this.shownFor(await this.worker.ask("judge", judgementsOf(answered)));
        this.update({ shown, problem: undefined, isBusy: answered !== this.state.typed });
      } catch (error) {
        this.update({ problem: problemOf(error), isBusy: answered !== this.state.typed });
      }
    }
    this.isWorking = false;
  }

  private shownFor(judgement: Judgement): ShownDecision {
    const compared = judgement.shares?.compared ?? [];
    const meaning = ({ threshold = NaN, ...others }: Judgements): string =>
      JSON.stringify([levelValue(threshold, this.basis.percent) ?? threshold, others]);
    if (meaning(judgement.options) === meaning(this.issued.judgements)) return { ...this.issued, compared };
    const result = decideResult(restoredBasis(this.basis), judgement);
    return { result, judgements: judgement.options, isIssued: false, compared };
  }

  private update(change: Partial<DecisionState>): void {
    this.state = { ...this.state, ...change };
    this.onChange(this.state);
  }
}

/** The form's values as options. A control that is hidden, as the provision's is without a budget, is ignored. */
function judgementsOf(typed: FormValues): Judgements {
  const hidden = {
    ...Object.fromEntries(setAsideByTop(typed).map((name) => [name, undefined])),
    ...(typed.budget === undefined && { provision: undefined }),
    ...(!hasMoney(typed) && Object.fromEntries(WITH_MONEY.map((name) => [name, undefined]))),
  };
  return resolveOptions(judgementOptions, { ...typed, ...hidden });
}

/** The settings that have no meaning while a fixed number of areas is selected. */
export function setAsideByTop({ top, cost }: FormValues): string[] {
  if (top === undefined) return [];
  const money = cost === undefined ? [...BY_THE_HEAD, "provision", ...WITH_MONEY] : [];
  return ["penalty", "loss", "needlessLoss", "lossScale", "resurvey", ...money];
}

export function hasMoney(typed: FormValues): boolean {
  return asksByTheHead(typed) || typed.cost !== undefined;
}
