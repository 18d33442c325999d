import { AreawiseError } from "../messages/errors.js";
import { clamp } from "../numerics/vectors.js";
import { Estimator } from "./estimator.js";
import { type Contender, type Experiment, sampledAreasOf } from "./experiment.js";
import { awardsOf } from "./funding.js";
import { Judge } from "./judge.js";
import { Replicate } from "./sampling/replicate.js";
import { Scorer } from "./scoring/scorer.js";
import { emptyTally, type Tally, totalsPerReplication } from "./scoring/tally.js";

/** Experiments on common random numbers, cut into blocks of replications. It is plain data. */
export interface Task {
  experiments: Experiment[];
  seed: number;
  replications: number;
  blockSize: number;
}

/** For each experiment, a tally for each cell. */
export type Block = Tally[][];

/** Whether some contender fits a model by iteration or seeks the best awards, which takes hundreds of times longer. */
export function isLaborious({ contenders, funds, country }: Experiment): boolean {
  const { survey } = country;
  const hasUnsampled = sampledAreasOf(survey).length < country.truth.length;
  const isQuick = ({ rule, recipe: { method } }: Contender): boolean =>
    rule === "policy" ? !hasUnsampled : rule === "plug-in" && (method === "direct" || method === "composite");
  return survey.kind === "records" || funds.provisions.includes("optimal") || !contenders.every(isQuick);
}

/** The blocks depend on the work alone, never on the machine, since sums taken in another order round differently. */
export function taskOf(experiments: Experiment[], seed: number, replications: number): Task {
  let effort = 0;
  for (const one of experiments) {
    const perArea = one.funds.provisions.includes("optimal") ? 500 : isLaborious(one) ? 50 : 1;
    effort += perArea * one.threshold.length * one.contenders.length * one.stakes.length;
  }
  return { experiments, seed, replications, blockSize: clamp(Math.floor(200_000 / effort), 1, 500) };
}

export function blockCount({ replications, blockSize }: Task): number {
  return Math.ceil(replications / blockSize);
}

/** Runs any block, in any order: its result depends only on the task and its number. */
export function blockRunner({ experiments, seed, replications, blockSize }: Task): (block: number) => Block {
  const trials = experiments.map((experiment) => new Trial(experiment));
  return (block) => {
    const first = block * blockSize;
    return trials.map((trial) => trial.run(seed, first, Math.min(blockSize, replications - first)));
  };
}

interface Cell {
  judge: Judge;
  scorer: Scorer;
  /** The policy rule's estimates change with the stakes; a model's are scored only at the first. */
  scores: "value" | "model" | "nothing";
  /** The method or the rule is picked afresh for each sample. */
  chooses: boolean;
}

export class Trial {
  readonly replicate: Replicate;
  readonly cells: Cell[];
  private readonly experiment: Experiment;

  constructor(experiment: Experiment) {
    this.experiment = experiment;
    this.replicate = new Replicate(experiment);
    const estimators = new Map<string, Estimator>();
    this.cells = experiment.stakes.flatMap((stakes, place) => {
      const scorer = new Scorer(experiment, stakes);
      return experiment.contenders.map((contender): Cell => {
        const key = JSON.stringify(contender.recipe);
        const estimator = estimators.get(key) ?? new Estimator(experiment, contender.recipe, this.replicate);
        estimators.set(key, estimator);
        return {
          judge: new Judge(experiment, contender, stakes, estimator, this.replicate),
          scorer,
          scores: contender.rule === "policy" ? "value" : place === 0 ? "model" : "nothing",
          chooses: contender.rule === "auto" || (contender.recipe.method === "auto" && contender.rule !== "policy"),
        };
      });
    });
  }

  run(seed: number, first: number, count: number): Tally[] {
    const { cells, experiment } = this;
    const tallies = cells.map(() => emptyTally(experiment, count));
    const width = totalsPerReplication(experiment);
    for (let i = 0; i < count; i++) {
      try {
        this.replicate.draw(seed, first + i);
      } catch (error) {
        for (const tally of tallies) noteFailure(error, tally);
        continue;
      }
      for (let cell = 0; cell < cells.length; cell++) {
        try {
          this.score(cells[cell], tallies[cell], i * width);
        } catch (error) {
          noteFailure(error, tallies[cell]);
        }
      }
    }
    return tallies;
  }

  /** All that can fail comes first, so that a failed replication leaves nothing in the tally. */
  private score({ judge, scorer, scores, chooses }: Cell, tally: Tally, row: number): void {
    const { experiment } = this;
    const { provisions } = experiment.funds;
    const actions = judge.decide();
    const awards =
      provisions.length === 0 ? undefined : provisions.map((name) => awardsOf(experiment, judge, actions, name));
    if (scores !== "nothing") {
      const estimates =
        scores === "model"
          ? judge.estimator.estimates
          : { estimate: actions.value, mse: undefined, predictive: undefined };
      scorer.estimates(estimates, this.replicate.column.estimate, tally);
    }
    if (chooses) {
      const choice = `${judge.estimator.method}:${judge.policy.rule}`;
      tally.choices[choice] = (tally.choices[choice] ?? 0) + 1;
    }
    scorer.actions(actions, tally, row);
    for (let k = 0; awards && k < awards.length; k++) scorer.awards(awards[k], k, tally, row);
  }
}

/** A sample that `decide` would refuse is a failure to be counted; any other error is a fault of ours. */
function noteFailure(error: unknown, tally: Tally): void {
  if (!(error instanceof AreawiseError)) throw error;
  tally.failure ??= { code: error.code, message: error.message };
}
