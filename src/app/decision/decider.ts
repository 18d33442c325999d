import type { Judgement } from "../../analysis/judgement.js";
import { budgetSummary } from "../../analysis/results/budget-summary.js";
import type { DecideResult } from "../../analysis/results/decide-result.js";
import { decideResult } from "../../analysis/results/decide-rows.js";
import { type Judgements, judgementOptions } from "../../options/decide.js";
import { levelValue } from "../../options/levels.js";
import type { Funding } from "../../policy/budget/budget.js";
import { type Report, restoredBasis, type StoredBasis } from "../../report/page/report.js";
import type { FormValues } from "../parts/field.js";
import { storedText } from "../stored.js";
import type { DecidingTasks } from "../work/deciding.js";
import { type Problem, problemOf, TaskWorker } from "../work/task-worker.js";
import { judgementsOf } from "./settings.js";

/** A decision, as it is on the screen. */
export interface ShownDecision {
  result: DecideResult;
  judgements: Judgements;
  /** This is the decision that the report was saved with, not one computed in the page. */
  isIssued: boolean;
  /** Each provision's awards, in the basis's order. Undefined until the worker has first answered. */
  compared?: readonly Funding[];
  /** The result with its comparison of the provisions, which on a page of very many areas comes a little later. */
  whole?: DecideResult;
}

export interface DecisionState {
  typed: FormValues;
  shown: ShownDecision;
  isBusy: boolean;
  problem: Problem | undefined;
}

/** With more areas than this, what can wait has a worker of its own, so that it never holds up a control. */
const MANY_AREAS = 10_000;
/** It is done once the controls have been still for this long. */
const REST_MS = 500;
/** A decision that has taken this long is given up when the settings change. */
const GIVE_UP_AFTER_MS = 2000;

/** Keeps a report's decision in step with its controls. */
export class Decider {
  readonly background: TaskWorker<DecidingTasks>;
  readonly initial: FormValues;
  state: DecisionState;
  private readonly worker: TaskWorker<DecidingTasks>;
  private readonly issued: ShownDecision;
  private readonly basis: StoredBasis;
  private readonly onChange: (state: DecisionState) => void;
  private isWorking = false;
  /** When the worker was asked for the decision that it is making. Its first answer also waits for it to start. */
  private askedAt = Infinity;
  private rest: ReturnType<typeof setTimeout> | undefined;

  constructor({ result, basis }: Report<DecideResult>, onChange: (state: DecisionState) => void) {
    const options = Object.entries(result.provenance.options);
    this.initial = Object.fromEntries(options.filter(([name]) => Object.hasOwn(judgementOptions, name)));
    this.issued = { result, whole: result, judgements: judgementsOf(this.initial), isIssued: true };
    this.state = { typed: this.initial, shown: this.issued, isBusy: false, problem: undefined };
    this.basis = basis as StoredBasis;
    this.onChange = onChange;
    this.worker = this.newWorker();
    this.background = result.areas.length > MANY_AREAS ? this.newWorker() : this.worker;
  }

  start(): void {
    void this.decideLatest();
  }

  stop(): void {
    clearTimeout(this.rest);
    this.worker.stop();
    this.background.stop();
  }

  change(typed: FormValues): void {
    this.update({ typed, isBusy: true });
    if (performance.now() - this.askedAt > GIVE_UP_AFTER_MS) this.worker.stop();
    void this.decideLatest();
  }

  /** A worker that is given the basis whenever it starts. */
  private newWorker(): TaskWorker<DecidingTasks> {
    const worker = new TaskWorker<DecidingTasks>(() => storedText("script"));
    worker.onStart = () => worker.ask("load", this.basis).catch((error) => this.fail(error));
    return worker;
  }

  /** Runs one decision at a time, always for the latest settings, so that dragging a slider builds up no queue. */
  private async decideLatest(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    const task = this.worker === this.background ? "judge" : "judgeBriefly";
    for (let answered: FormValues | undefined; answered !== this.state.typed; ) {
      answered = this.state.typed;
      clearTimeout(this.rest);
      this.askedAt = this.worker.isRunning ? performance.now() : Infinity;
      try {
        const judgement = await this.worker.ask(task, judgementsOf(answered));
        const shown = this.shownFor(judgement, task === "judge" || !judgement.budget);
        this.update({ shown, problem: undefined });
        if (!shown.compared)
          this.rest = setTimeout(() => this.compare(shown).catch((error) => this.fail(error)), REST_MS);
      } catch (error) {
        this.fail(error);
      }
    }
    this.askedAt = Infinity;
    this.isWorking = false;
    this.update({ isBusy: false });
  }

  private shownFor(judgement: Judgement, isWhole: boolean): ShownDecision {
    const compared = isWhole ? (judgement.shares?.compared ?? []) : undefined;
    const meaning = ({ threshold = NaN, ...others }: Judgements): string =>
      JSON.stringify([levelValue(threshold, this.basis.percent) ?? threshold, others]);
    if (meaning(judgement.options) === meaning(this.issued.judgements)) return { ...this.issued, compared };
    const result = decideResult(restoredBasis(this.basis), judgement);
    return { result, whole: isWhole ? result : undefined, judgements: judgement.options, isIssued: false, compared };
  }

  /** Adds the comparison of the provisions to a decision, if it is still the one that is shown. */
  private async compare(shown: ShownDecision): Promise<void> {
    const { result, judgements } = shown;
    const { budget, shares } = await this.background.ask("judge", judgements);
    if (!budget || !shares || shown !== this.state.shown) return;
    const summary = { ...result.summary, budget: budgetSummary(budget, shares, this.basis.rows, judgements.currency) };
    this.update({ shown: { ...shown, whole: shown.whole ?? { ...result, summary }, compared: shares.compared } });
  }

  private fail(error: unknown): void {
    const problem = problemOf(error);
    if (!problem.isStopped) this.update({ problem });
  }

  private update(change: Partial<DecisionState>): void {
    this.state = { ...this.state, ...change };
    this.onChange(this.state);
  }
}
