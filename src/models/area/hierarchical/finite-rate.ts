import { logGamma } from "../../../numerics/distributions.js";
import { clamp, sum } from "../../../numerics/vectors.js";
import { SCORES } from "../../../predictive/tabulated.js";

/** An area's own rate: its `yes` answers among those `asked`, and a binomial count among the rest of its `units`. */
export interface FiniteRate {
  units: number;
  asked: number;
  yes: number;
}

/** Up to this many unasked units, every possible count is kept. */
const MOST_ATOMS = 300;

/** A count that is more uncertain than this is treated as continuous, which moves a probability by 0.007 at most. */
const WIDEST_COUNT_SD = 30;

/** A chance this small is not kept. */
const NEGLIGIBLE = 1e-8;

/** The probability of each count of yes among the unasked, from `least` up; undefined if there are too many counts. */
export function countDistribution(
  { units, asked }: FiniteRate,
  chances: Float64Array,
  weights: Float64Array,
  moments: { mean: number; sd: number },
): { least: number; probability: Float64Array } | undefined {
  const rest = Math.round(units - asked);
  const reach = 12 * moments.sd + 6;
  if (rest > MOST_ATOMS && moments.sd > WIDEST_COUNT_SD) return undefined;
  const least = rest > MOST_ATOMS ? Math.max(0, Math.floor(moments.mean - reach)) : 0;
  const most = rest > MOST_ATOMS ? Math.min(rest, Math.ceil(moments.mean + reach)) : rest;
  const probability = new Float64Array(most - least + 1);
  const logWays = logGamma(rest + 1) - logGamma(least + 1) - logGamma(rest - least + 1);
  for (let k = 0; k < chances.length; k++) {
    if (weights[k] < NEGLIGIBLE) continue;
    const p = clamp(chances[k], 1e-12, 1 - 1e-12);
    const odds = p / (1 - p);
    let logTerm = logWays + least * Math.log(p) + (rest - least) * Math.log1p(-p);
    let count = least;
    // The first terms may be too small for a number to hold, so they are stepped through in logs.
    for (; logTerm < -600 && count < most; count++) logTerm += Math.log((odds * (rest - count)) / (count + 1));
    for (let term = weights[k] * Math.exp(logTerm); count <= most; count++) {
      probability[count - least] += term;
      term *= (odds * (rest - count)) / (count + 1);
    }
  }
  const first = probability.findIndex((value) => value > NEGLIGIBLE);
  const kept = probability.subarray(first, probability.findLastIndex((value) => value > NEGLIGIBLE) + 1);
  const total = sum(kept);
  return { least: least + first, probability: kept.map((value) => value / total) };
}

/**
 * Turns quantiles of the chance p into those of the area's own rate, for an area with many unasked units. On the
 * arcsine scale their binomial noise has the same variance at every p, so it is added to each quantile's distance from
 * the median as one variance is to another.
 */
export function addBinomialNoise({ units, asked, yes }: FiniteRate, quantiles: Float64Array): void {
  const rest = units - asked;
  const middle = Math.asin(Math.sqrt(quantiles[SCORES.length >> 1]));
  for (let k = 0; k < SCORES.length; k++) {
    const distance = Math.asin(Math.sqrt(quantiles[k])) - middle;
    const angle = middle + Math.sign(SCORES[k]) * Math.sqrt(distance * distance + SCORES[k] ** 2 / (4 * rest));
    // Noise in the angle adds a quarter of a unit on the side of the rarer answer, which is taken off again.
    const share = Math.sin(clamp(angle, 0, Math.PI / 2)) ** 2;
    quantiles[k] = (yes + clamp(rest * share - (1 - 2 * share) / 4, 0, rest)) / units;
  }
}
