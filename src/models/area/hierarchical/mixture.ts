// Areas that stand apart (Chakraborty, Datta and Mandal 2016): a small share of the areas have effects that are
// several times as wide as the others'.
import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { indicesWhere } from "../../../numerics/vectors.js";
import { logistic } from "../../../predictive/links.js";
import type { Likelihood } from "./likelihood.js";
import type { Update } from "./update.js";

export interface Mixture {
  share: number;
  /** How many times as large the rare effects' standard deviation is. */
  width: number;
}

/** The normal priors of the logit of the share, and of the log of the width less 1. They centre on 5% and on 4. */
export const MIXTURE_PRIORS = [
  { mean: Math.log(0.05 / 0.95), sd: 0.8 },
  { mean: Math.log(3), sd: 0.6 },
];

export function mixtureAt([share, width]: Float64Array): Mixture {
  return { share: logistic(share), width: 1 + Math.exp(width) };
}

export function mixtureAssumptions(mixture: Mixture | undefined): string[] {
  return mixture ? ["a few areas may stand far apart from the rest"] : [];
}

/** The variance of all the effects, rare ones included, over that of an ordinary one. */
export function varianceFactorOf(mixture: Mixture | undefined): number {
  return mixture ? 1 + mixture.share * (mixture.width ** 2 - 1) : 1;
}

/** The log of an area's likelihood averaged over its prior, with the first derivative in the prior's mean and minus the second. */
export interface Tilt {
  logMean: number;
  slope: number;
  curvature: number;
}

const update: Update = { logMean: 0, mean: 0, variance: 0 };

/** Fills `tilt` for a prior that is normal, or that has the variance `wide` with probability `share`. */
export function findTilt(
  likelihood: Likelihood,
  area: number,
  mean: number,
  variance: number,
  wide: number,
  share: number,
  tilt: Tilt,
): void {
  likelihood.update(area, mean, variance, update);
  const { logMean } = update;
  const slope = (update.mean - mean) / variance;
  const curvature = (1 - update.variance / variance) / variance;
  tilt.logMean = logMean;
  tilt.slope = slope;
  tilt.curvature = curvature;
  if (share === 0) return;
  likelihood.update(area, mean, wide, update);
  tilt.logMean = logMixture(logMean, update.logMean, share);
  const apart = share * Math.exp(update.logMean - tilt.logMean);
  const gap = (update.mean - mean) / wide - slope;
  tilt.slope += apart * gap;
  tilt.curvature += apart * ((1 - update.variance / wide) / wide - curvature - (1 - apart) * gap * gap);
}

/** log((1 − share)·eᵃ + share·eᵇ). */
export function logMixture(a: number, b: number, share: number): number {
  const most = Math.max(a, b);
  return most + Math.log((1 - share) * Math.exp(a - most) + share * Math.exp(b - most));
}

/** A note on each area that more likely than not has one of the rare effects. */
export function standsApartNotices(probability: Float64Array): Notice[] {
  const areas = indicesWhere(probability.length, (area) => probability[area] > 0.5);
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "area stands", "areas stand")} apart from what the others would suggest, so ${areas.length === 1 ? "its estimate stays close to its" : "their estimates stay close to their"} own sample. Check for errors in the data.`;
  return [{ code: "stands-apart", message, areas, note: "stands apart from the other areas" }];
}

/** The mixture is suggested if it makes the residuals this much likelier, in logs. */
const LEAST_EVIDENCE = 3;

/** Suggests the mixture where a normal model's standardised residuals have a few that are far wider than the rest. */
export function mixtureSuggestion(residuals: Float64Array): Notice[] {
  const squares = residuals.filter(Number.isFinite).map((z) => z * z);
  const areas = indicesWhere(residuals.length, (area) => Math.abs(residuals[area]) > 3);
  if (areas.length === 0) return [];
  const { share, width } = mixtureAt(Float64Array.from(MIXTURE_PRIORS, ({ mean }) => mean));
  const logDensity = (square: number, variance: number): number => -0.5 * (square / variance + Math.log(variance));
  const spread = squares.reduce((total, square) => total + square, 0) / squares.length;
  const gainAt = (rare: number, narrow: number): number =>
    squares.reduce(
      (total, square) =>
        total +
        logMixture(logDensity(square, narrow), logDensity(square, narrow * width * width), rare) -
        logDensity(square, spread),
      0,
    );
  const isCalledFor = [share, share / 5].some((rare) =>
    [0.9, 0.7, 0.5, 0.3].some((part) => gainAt(rare, part * spread) > LEAST_EVIDENCE),
  );
  if (!isCalledFor) return [];
  const message = `A few areas lie much further from the rest than normal effects allow. The model pulls them back, and they widen every other area's interval. ${mention("effects", "mixture")} lets them stand apart.`;
  return [{ code: "heavy-tails", message, areas }];
}
