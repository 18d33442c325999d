import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { filled } from "../../numerics/vectors.js";
import { affinePredictive } from "../../predictive/affine.js";
import { type Dependence, dependenceOf, INDEPENDENT } from "../../predictive/joint.js";
import type { Prediction } from "../model.js";

export type BenchmarkMethod = "ratio" | "difference";

/** Areas whose population-weighted mean must equal a published figure. */
export interface BenchmarkRegion {
  /** For messages: "the country", or the region's name. */
  name: string;
  areas: readonly number[];
  target: number;
}

export interface BenchmarkSettings {
  regions: readonly BenchmarkRegion[];
  population: Float64Array;
  method: BenchmarkMethod;
  rateScale: number | undefined;
}

export function weightedMean(values: Float64Array, weights: Float64Array, areas: readonly number[]): number {
  let total = 0;
  let weight = 0;
  for (const area of areas) {
    total += weights[area] * values[area];
    weight += weights[area];
  }
  return total / weight;
}

/**
 * Moves the estimates so that each region's mean is its target: all by one factor, or each in proportion to its
 * population and MSE, which adds least to the errors in all. The square of the move is added to the MSE. An exact
 * value, which has an MSE or a `samplingVariance` of 0, stays where it is.
 */
export function benchmarked(
  prediction: Prediction,
  { regions, population, method, rateScale }: BenchmarkSettings,
  samplingVariance?: Float64Array,
): Prediction {
  const estimate = prediction.estimate.slice();
  const isExact = (area: number): boolean => prediction.mse[area] === 0 || samplingVariance?.[area] === 0;
  const mobility = estimate.map((value, area) =>
    isExact(area) ? 0 : method === "ratio" ? value : prediction.mse[area] * population[area],
  );
  for (const region of regions) {
    const { name, areas, target } = region;
    const gap = target - weightedMean(prediction.estimate, population, areas);
    if (areas.every(isExact)) {
      requireAgreement(region, gap);
      continue;
    }
    // A rate's estimate can fall below 0 only by a little, so scaling it does no harm.
    if (method === "ratio" && rateScale === undefined) requireOneSign(region, mobility);
    const step = gap === 0 ? 0 : gap / weightedMean(mobility, population, areas);
    for (const area of areas) estimate[area] += step * mobility[area];
    const impossible = (area: number): boolean =>
      !Number.isFinite(estimate[area]) ||
      (method === "ratio" && step <= -1) ||
      (rateScale !== undefined && isRate(prediction.estimate[area], rateScale) && !isRate(estimate[area], rateScale));
    if (areas.some(impossible)) {
      throw new AreawiseError(
        "invalid-option",
        `${mention("benchmarkMethod", method)} cannot bring ${name} from ${Number((target - gap).toPrecision(4))} to ${target} with possible values in every area. ` +
          "Check that the figure is a mean or rate on the estimates' scale, not a total, or try the other method.",
      );
    }
  }
  const mse = prediction.mse.map((value, area) => value + (estimate[area] - prediction.estimate[area]) ** 2);
  const slope = filled(estimate.length, 1);
  if (prediction.predictive.data.kind !== "normal") {
    // The distribution is squeezed toward the bound that it moves to, so that it stays within its bounds.
    estimate.forEach((value, area) => {
      const before = prediction.estimate[area];
      if (value < before && value > 0) slope[area] = value / before;
      if (value > before && rateScale !== undefined && value < rateScale)
        slope[area] = (rateScale - value) / (rateScale - before);
    });
  }
  const widened = prediction.predictive.widened(
    mse.map((value, area) => (prediction.mse[area] > 0 ? Math.sqrt(value / prediction.mse[area]) / slope[area] : 1)),
  );
  const shift = estimate.map((value, area) => value - slope[area] * prediction.estimate[area]);
  return {
    ...prediction,
    estimate,
    mse,
    predictive: affinePredictive(widened, shift, slope),
    dependence: withMoves(prediction, estimate, mse),
  };
}

function requireAgreement({ name, target }: BenchmarkRegion, gap: number): void {
  if (Math.abs(gap) <= 1e-6 * Math.abs(target)) return;
  throw new AreawiseError(
    "invalid-option",
    `Every value in ${name} is exact, and their mean is ${Number((target - gap).toPrecision(6))}, so ${mention("benchmark")} cannot bring it to ${target}. Check the figure and the populations.`,
  );
}

/** Values of both signs can have a mean near 0, and the factor that corrects it is then absurd. */
function requireOneSign({ name, areas }: BenchmarkRegion, values: Float64Array): void {
  if (!(areas.some((area) => values[area] < 0) && areas.some((area) => values[area] > 0))) return;
  throw new AreawiseError(
    "invalid-option",
    `The estimates in ${name} have both signs, so one factor would move the negative and the positive ones in opposite directions. Add ${mention("benchmarkMethod", "difference")}.`,
  );
}

/** The moves are one more error that the areas share, so that a group's MSE gains the square of its own move. */
function withMoves(before: Prediction, estimate: Float64Array, mse: Float64Array): Dependence {
  const { factors, loadings, nearby } = before.dependence ?? INDEPENDENT;
  const errors = new Float64Array(estimate.length * (factors + 1));
  for (let area = 0; area < estimate.length; area++) {
    const sd = Math.sqrt(before.mse[area]);
    for (let k = 0; k < factors; k++) errors[area * (factors + 1) + k] = sd * loadings[area * factors + k];
    errors[area * (factors + 1) + factors] = estimate[area] - before.estimate[area];
  }
  return { ...dependenceOf(errors, mse), nearby };
}

function isRate(value: number, scale: number): boolean {
  return value >= 0 && value <= scale;
}
