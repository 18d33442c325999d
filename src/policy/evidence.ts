import type { Components } from "../models/area/composite/matrix-moments.js";
import { mirroredPredictive } from "../predictive/affine.js";
import type { Dependence } from "../predictive/joint.js";
import type { Predictive } from "../predictive/predictive.js";
import type { Sample } from "../survey/direct/sample.js";
import type { CustomGain, Loss } from "./losses.js";

/** What is known about the areas. No rule needs to know which model it came from. */
export interface Evidence {
  estimate: Float64Array;
  predictive: Predictive;
  dependence?: Dependence;
  /** The direct estimates and their national moments, on which the policy rule works. */
  sample: Sample;
  mean: number;
  betweenVariance: number;
  multivariate?: MultivariateEvidence;
}

export interface MultivariateEvidence {
  components: Components;
  mean: Float64Array;
  between: Float64Array;
  combination: Float64Array;
}

export type RuleName = "policy" | "posterior" | "plug-in" | "hedged";
export type Direction = "above" | "below";

/** The user's judgements. Each column has a value for every area. */
export interface Policy {
  rule: RuleName;
  direction: Direction;
  threshold: Float64Array;
  /** The ends of the plausible range, which are the same for a single penalty. */
  leastPenalty: Float64Array;
  greatestPenalty: Float64Array;
  loss: Loss;
  /** The user's own loss, in place of `loss`. */
  gain?: CustomGain;
}

/** The action shown is the one at the geometric mean of the range. */
export function centralPenalty({ leastPenalty, greatestPenalty }: Policy, area: number): number {
  const least = leastPenalty[area];
  return least === greatestPenalty[area] ? least : Math.sqrt(least * greatestPenalty[area]);
}

/** The same problem with need lying above the threshold, which is the only direction that the rules know. */
export function upwards(evidence: Evidence, policy: Policy): [Evidence, Policy] {
  if (policy.direction === "above") return [evidence, policy];
  const { sample, multivariate } = evidence;
  const { gain } = policy;
  let predictive: Predictive | undefined;
  // Reading the model's parts may be what fits it, so they are mirrored only when a rule asks for them.
  const mirroredEvidence: Evidence = {
    get estimate() {
      return negated(evidence.estimate);
    },
    get predictive() {
      predictive ??= mirroredPredictive(evidence.predictive, sample.estimate.length);
      return predictive;
    },
    get mean() {
      return -evidence.mean;
    },
    get betweenVariance() {
      return evidence.betweenVariance;
    },
    sample: { ...sample, estimate: negated(sample.estimate) },
    multivariate: multivariate && { ...multivariate, combination: negated(multivariate.combination) },
  };
  const mirroredGain: CustomGain | undefined = gain && ((area, value) => gain(area, -value));
  return [
    mirroredEvidence,
    { ...policy, direction: "above", threshold: negated(policy.threshold), gain: mirroredGain },
  ];
}

export function negated(values: Float64Array): Float64Array {
  return values.map((value) => 0 - value);
}

/** Whether a value lies above the threshold by more than rounding, which differs with units and the order of rows. */
export function exceeds(value: number, threshold: number): boolean {
  return value - threshold > 2e-14 * Math.abs(threshold);
}
