import { cholesky } from "../numerics/dense.js";

/**
 * How the areas' errors move together. Joint draws are a Gaussian copula over each area's `Predictive`: an area's
 * normal score is Σ loading × shared factor + √(1 − Σ loading²) × its own noise, and its value is its quantile at that
 * score. Any rising transformation of the values therefore leaves the loadings as they are.
 */
export interface Dependence {
  factors: number;
  /**
   * Areas × factors, by rows. A loading is the area's error from one independent source of uncertainty, such as a
   * coefficient, over its whole standard deviation. An area's squared loadings sum to at most 1.
   */
  loadings: Float64Array;
  /** Where the areas' own noises are correlated, as neighbours' are: each area's sum of those covariances of scores. */
  nearby?: Float64Array;
}

/** Multiplies vectors, which have an entry for each area, by the matrix of correlations between the areas' own noises. */
export type OwnCorrelation = (vectors: readonly Float64Array[]) => Float64Array[];

export const INDEPENDENT: Dependence = { factors: 0, loadings: new Float64Array() };

/**
 * The dependence of areas whose errors from each source are `errors` (areas × factors, by rows), and whose whole
 * variances are `variance`, on the same scale. An area that is exact, or has no estimate, shares nothing.
 */
export function dependenceOf(errors: Float64Array, variance: Float64Array): Dependence {
  const factors = errors.length / variance.length;
  const loadings = new Float64Array(errors.length);
  for (let area = 0; area < variance.length; area++) {
    let shared = 0;
    for (let at = area * factors; at < (area + 1) * factors; at++) shared += errors[at] * errors[at];
    if (!(variance[area] > 0 && Number.isFinite(shared))) continue;
    const sd = Math.sqrt(Math.max(shared, variance[area]));
    for (let at = area * factors; at < (area + 1) * factors; at++) loadings[at] = errors[at] / sd;
  }
  return { factors, loadings };
}

/**
 * The areas' errors from parameters that have this covariance, in the form that `dependenceOf` takes. `slopes` holds
 * the derivatives of each area's value, by rows. Each row is followed by `spare` zeros, for other sources of error.
 */
export function errorsFrom(slopes: Float64Array, covariance: Float64Array, areas: number, spare = 0): Float64Array {
  const size = slopes.length / areas;
  const root = covariance.slice();
  cholesky(root, size);
  const errors = new Float64Array(areas * (size + spare));
  for (let area = 0; area < areas; area++) {
    for (let k = 0; k < size; k++) {
      let error = 0;
      for (let j = k; j < size; j++) error += slopes[area * size + j] * root[j * size + k];
      errors[area * (size + spare) + k] = error;
    }
  }
  return errors;
}

/** The share of an area's score's variance that is its own. A trace is always left, so that like areas do not tie. */
export function ownShare({ factors, loadings }: Dependence, area: number): number {
  let shared = 0;
  for (let at = area * factors; at < (area + 1) * factors; at++) shared += loadings[at] * loadings[at];
  return Math.max(1e-8, 1 - shared);
}

/** The same to five decimals, which keeps a report that stores it short. */
export function rounded({ factors, loadings, nearby }: Dependence): Dependence {
  const round = (value: number): number => Math.round(value * 1e5) / 1e5 + 0;
  return { factors, loadings: loadings.map(round), ...(nearby && { nearby: nearby.map(round) }) };
}
