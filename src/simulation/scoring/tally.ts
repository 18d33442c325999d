import type { ErrorCode } from "../../messages/errors.js";
import type { Experiment } from "../experiment.js";

/** Where each of an area's sums over replications lies. The losses are per head, and include the penalty. */
export const WRONG = 0;
export const LOSS = 1;
export const LOSS_SQUARED = 2;
export const ESTIMATED = 3;
export const ERROR = 4;
export const ERROR_SQUARED = 5;
export const COVERED = 6;
export const COMPARED = 7;
export const NEARER = 8;
/** Then one for each provision. */
export const AREA_BUDGET_LOSS = 9;

/** Where each of a replication's totals over areas lies. All are NaN if its fit failed. */
export const ESTIMATE_LOSS = 0;
export const REGRET = 1;
export const ASKED = 2;
/** Then these three for each provision in turn. */
export const BUDGET_LOSS = 3;
export const GRANTED = 4;
export const FUNDED = 5;
export const PER_PROVISION = 3;

/** One cell's scores over one block of replications. */
export interface Tally {
  areas: Float64Array;
  totals: Float64Array;
  /** How often `auto` picked each METHOD:RULE. */
  choices: Record<string, number>;
  /** Why the first replication to fail did so. */
  failure: { code: ErrorCode; message: string } | undefined;
}

export function sumsPerArea({ funds }: Experiment): number {
  return AREA_BUDGET_LOSS + funds.provisions.length;
}

export function totalsPerReplication({ funds }: Experiment): number {
  return BUDGET_LOSS + PER_PROVISION * funds.provisions.length;
}

export function emptyTally(experiment: Experiment, replications: number): Tally {
  return {
    areas: new Float64Array(experiment.threshold.length * sumsPerArea(experiment)),
    totals: new Float64Array(replications * totalsPerReplication(experiment)).fill(NaN),
    choices: {},
    failure: undefined,
  };
}
