import { dot } from "../../numerics/dense.js";
import { normalQuantile } from "../../numerics/normal.js";
import { gaussHermite } from "../../numerics/quadrature.js";
import { clamp, tabulate } from "../../numerics/vectors.js";
import { Curves, REACH } from "../curves.js";
import { type Dependence, INDEPENDENT, type OwnCorrelation, ownShare } from "../joint.js";
import type { Predictive } from "../predictive.js";

/** What a model says of all the areas together. */
export interface JointBeliefs {
  estimate: Float64Array;
  mse: Float64Array;
  predictive: Predictive;
  dependence?: Dependence;
  ownCorrelation?: OwnCorrelation;
}

/** Some areas, each with a positive weight. */
export interface Terms {
  areas: readonly number[];
  weights: Float64Array;
  /** The loadings of the areas' own noises on one more factor, which only these areas share. */
  loadings?: Float64Array;
}

export interface SumEstimate {
  estimate: number;
  se: number;
  lower: number;
  upper: number;
}

const RULE = gaussHermite(9);

/** Weighted sums of areas' values, without draws. A sum that holds an area with no estimate is NaN throughout. */
export function weightedSums(beliefs: JointBeliefs, sums: readonly Terms[], tail: number): SumEstimate[] {
  const { estimate, mse, predictive } = beliefs;
  let curves: Curves | undefined;
  return sums.map((terms) => {
    const { areas, weights } = terms;
    const centre = areas.reduce((total, area, i) => total + weights[i] * estimate[area], 0);
    const errors = weights.map((weight, i) => weight * Math.sqrt(mse[areas[i]]));
    const covariances = scoreCovariances(beliefs, terms, errors);
    const se = Math.sqrt(Math.max(0, dot(errors, covariances)));
    let shifts = [tail, 1 - tail].map((p) => normalQuantile(p) * se);
    if (areas.length === 1)
      shifts = [tail, 1 - tail].map((p) => weights[0] * predictive.quantile(areas[0], p) - centre);
    else if (se > 0 && predictive.data.kind !== "normal") {
      curves ??= new Curves(predictive, estimate.length);
      shifts = skewedEnds(
        curves,
        terms,
        covariances.map((covariance) => clamp(covariance / se, -1, 1)),
        se,
        tail,
      );
    }
    return { estimate: centre, se, lower: centre + shifts[0], upper: centre + shifts[1] };
  });
}

/** The covariance of each area's score with Σ error × score. */
function scoreCovariances(
  { estimate, dependence = INDEPENDENT, ownCorrelation }: JointBeliefs,
  { areas, loadings: ofGroup }: Terms,
  errors: Float64Array,
): Float64Array {
  const { factors, loadings } = dependence;
  const shared = new Float64Array(factors);
  areas.forEach((area, i) => {
    for (let k = 0; k < factors; k++) shared[k] += errors[i] * loadings[area * factors + k];
  });
  const own = tabulate(areas.length, (i) => Math.sqrt(ownShare(dependence, areas[i])));
  const ownErrors = errors.map((error, i) => error * own[i]);
  let fromOwn = ownErrors;
  if (ownCorrelation && areas.length > 1) {
    const everywhere = new Float64Array(estimate.length);
    for (const [i, area] of areas.entries()) everywhere[area] = fromOwn[i];
    const [product] = ownCorrelation([everywhere]);
    fromOwn = fromOwn.map((_, i) => product[areas[i]]);
  }
  if (ofGroup) {
    const common = dot(ofGroup, ownErrors);
    fromOwn = fromOwn.map((error, i) => error + ofGroup[i] * (common - ofGroup[i] * ownErrors[i]));
  }
  return own.map((share, i) => share * fromOwn[i] + dot(loadings, shared, factors, areas[i] * factors));
}

/**
 * How far an interval's ends lie from the sum's mean. The sum's expectation, given the normal score of its linear
 * part, has nearly the sum's own shape (Kaas, Dhaene and Goovaerts 2000), and is stretched to its standard error.
 */
function skewedEnds(
  curves: Curves,
  { areas, weights }: Terms,
  correlations: Float64Array,
  se: number,
  tail: number,
): number[] {
  const expectedAt = (score: number): number => {
    let total = 0;
    for (let i = 0; i < areas.length; i++)
      total += weights[i] * curves.meanGiven(areas[i], correlations[i] * score, Math.sqrt(1 - correlations[i] ** 2));
    return total;
  };
  const atNodes = RULE.nodes.map(expectedAt);
  const mean = dot(atNodes, RULE.weights);
  const sd = Math.sqrt(
    dot(
      atNodes.map((value) => (value - mean) ** 2),
      RULE.weights,
    ),
  );
  const [least, greatest] = [-REACH, REACH].map((score) =>
    areas.reduce((total, area, i) => total + weights[i] * curves.valueAt(area, score), 0),
  );
  return [tail, 1 - tail].map(normalQuantile).map((score) => {
    const shift = se * (sd > 0 ? (expectedAt(score) - mean) / sd : score);
    return clamp(shift, least - mean, greatest - mean);
  });
}
