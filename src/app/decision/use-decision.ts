import { useEffect, useMemo, useState } from "preact/hooks";
import type { Judgement } from "../../analysis/judgement.js";
import type { DecideResult } from "../../analysis/results/decide-result.js";
import { decideResult } from "../../analysis/results/decide-rows.js";
import { type Judgements, judgementOptions } from "../../options/decide.js";
import { resolveOptions } from "../../options/declare.js";
import { levelValue } from "../../options/levels.js";
import type { Funding } from "../../policy/budget/share.js";
import { type Report, restoredBasis, type StoredBasis } from "../../report/page/report.js";
import type { Typed } from "../parts/field.js";
import { storedText } from "../stored.js";
import { Background, type Problem, problemOf } from "../work/background.js";
import type { DecidingTasks } from "../work/deciding.js";

/** A decision, as it is on the screen. */
export interface Shown {
  result: DecideResult;
  judgements: Judgements;
  /** It is the one that the report came with, not one worked out here. */
  isIssued: boolean;
  /** Each provision's awards, in the basis's order. Undefined until the worker has first answered. */
  compared?: readonly Funding[];
}

export interface Decision {
  typed: Typed;
  change(typed: Typed): void;
  reset(): void;
  shown: Shown;
  isBusy: boolean;
  /** It has been busy for long enough to say so. */
  isSlow: boolean;
  problem: Problem | undefined;
  worker: Background<DecidingTasks>;
}

const PATIENCE = 400;

/** The settings, and the library's own decision for them, made in a worker. */
export function useDecision(report: Report<DecideResult>): Decision {
  const [state, setState] = useState<Progress>();
  const decider = useMemo(() => new Decider(report, setState), [report]);
  useEffect(() => {
    decider.start();
    return () => decider.worker.stop();
  }, [decider]);
  const { isBusy, shown } = state ?? decider.state;
  const [overdue, setOverdue] = useState<Shown>();
  useEffect(() => {
    const timer = isBusy ? setTimeout(() => setOverdue(shown), PATIENCE) : undefined;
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

type Progress = Pick<Decision, "typed" | "shown" | "isBusy" | "problem">;

class Decider {
  readonly worker = new Background<DecidingTasks>(() => storedText("script"));
  readonly initial: Typed;
  state: Progress;
  private readonly issued: Shown;
  private readonly basis: StoredBasis;
  private readonly tell: (state: Progress) => void;
  private isWorking = false;

  constructor({ result, basis }: Report<DecideResult>, tell: (state: Progress) => void) {
    const options = Object.entries(result.provenance.options);
    this.initial = Object.fromEntries(options.filter(([name]) => Object.hasOwn(judgementOptions, name)));
    this.issued = { result, judgements: judgementsOf(this.initial), isIssued: true };
    this.state = { typed: this.initial, shown: this.issued, isBusy: false, problem: undefined };
    this.basis = basis as StoredBasis;
    this.tell = tell;
  }

  start(): void {
    this.worker.ask("load", this.basis).catch((error) => this.update({ problem: problemOf(error) }));
    void this.catchUp();
  }

  change(typed: Typed): void {
    this.update({ typed, isBusy: true });
    void this.catchUp();
  }

  /** One question at a time, and always the latest, so that a dragged slider builds up no queue. */
  private async catchUp(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let answered: Typed | undefined; answered !== this.state.typed; ) {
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

  private shownFor(judgement: Judgement): Shown {
    const compared = judgement.shares?.compared ?? [];
    const meaning = ({ threshold = NaN, ...others }: Judgements): string =>
      JSON.stringify([levelValue(threshold, this.basis.percent) ?? threshold, others]);
    if (meaning(judgement.options) === meaning(this.issued.judgements)) return { ...this.issued, compared };
    const result = decideResult(restoredBasis(this.basis), judgement);
    return { result, judgements: judgement.options, isIssued: false, compared };
  }

  private update(change: Partial<Progress>): void {
    this.state = { ...this.state, ...change };
    this.tell(this.state);
  }
}

/** The provision's control goes away with the budget, and so does its value. */
function judgementsOf(typed: Typed): Judgements {
  return resolveOptions(judgementOptions, typed.budget === undefined ? { ...typed, provision: undefined } : typed);
}
