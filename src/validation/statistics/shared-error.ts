// Estimates that lean on one fitted model share the errors of its parameters. Their sizes follow from the shrinkage.
import { indicesWhere, sum } from "../../numerics/vectors.js";
import type { ModelEstimates } from "./pairs.js";

/** How well the main survey fixed the model. */
export interface FitPrecision {
  /** The fitted mean is as precise as the mean of this many areas known exactly. */
  effectiveAreas: number;
  /** The fitted between-area variance is as precise as a sample variance with these degrees of freedom. */
  varianceDegrees: number;
  /** Where the sampled areas' estimates lie. The fitted line is less sure away from them. */
  centre: number;
  spread: number;
}

export const ASSUMED_EFFECTIVE_AREAS = 100;

/**
 * The verdict allows for no more error in the fitted variance than this. A looser fit gives standard errors that really
 * are wrong.
 */
export const LEAST_VARIANCE_DEGREES = 20;

/**
 * With γ = 1 − shrinkage over the A sampled areas, the Fay–Herriot mean has variance σ²/Σγ, and the moment estimator
 * of σ², the least precise of the usual ones, has variance 2σ⁴A/(Σγ)² (Datta, Rao and Smith 2005).
 */
export function precisionFromShrinkage({ estimate, shrinkage }: ModelEstimates): FitPrecision | undefined {
  const sampled = indicesWhere(estimate.length, (area) => shrinkage[area] < 1 && !Number.isNaN(estimate[area]));
  if (sampled.length === 0) return undefined;
  const total = (term: (area: number) => number): number =>
    sum(sampled.map((area) => (1 - shrinkage[area]) * term(area)));
  const effectiveAreas = total(() => 1);
  const centre = total((area) => estimate[area]) / effectiveAreas;
  const spread = Math.sqrt(total((area) => (estimate[area] - centre) ** 2) / effectiveAreas);
  return {
    effectiveAreas,
    varianceDegrees: Math.max(LEAST_VARIANCE_DEGREES, effectiveAreas ** 2 / sampled.length),
    centre,
    spread: spread > 1e-12 * Math.abs(centre) ? spread : Infinity,
  };
}

export function statedPrecision(effectiveAreas: number): FitPrecision {
  const varianceDegrees = Math.max(LEAST_VARIANCE_DEGREES, effectiveAreas);
  return { effectiveAreas, varianceDegrees, centre: 0, spread: Infinity };
}

/** Each area's error, in its own units, for one standard error in the fitted level and in the fitted slope. */
export function sharedErrors(
  { estimate, mse, shrinkage }: ModelEstimates,
  { effectiveAreas, centre, spread }: FitPrecision,
): { level: Float64Array; slope: Float64Array } {
  const distance = estimate.map((value) => (value - centre) / spread);
  const level = mse.map((value, area) =>
    Math.sqrt((shrinkage[area] * value) / (effectiveAreas + 1 + distance[area] ** 2)),
  );
  return { level, slope: level.map((value, area) => value * distance[area]) };
}
