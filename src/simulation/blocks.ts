import { clamp } from "../numerics/vectors.js";
import { type Contender, type Experiment, sampledAreasOf } from "./experiment.js";
import type { Tally } from "./scoring/tally.js";
import { Trial } from "./trial.js";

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
  const isQuick = ({ rule, specification: { method } }: Contender): boolean =>
    rule === "policy" ? !hasUnsampled : rule === "plug-in" && (method === "direct" || method === "composite");
  const searches = funds.provisions.some((name) => name === "optimal" || name === "capped");
  return survey.kind === "records" || searches || !contenders.every(isQuick);
}

/** The blocks depend on the work alone, never on the machine, since sums taken in another order round differently. */
export function taskOf(experiments: Experiment[], seed: number, replications: number): Task {
  let effort = 0;
  for (const one of experiments) {
    const perArea = one.funds.provisions.includes("optimal") ? 500 : isLaborious(one) ? 50 : 1;
    effort += perArea * one.threshold.length * one.contenders.length * one.lossCases.length;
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
