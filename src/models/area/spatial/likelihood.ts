import { cholesky, choleskyInverse, choleskyLogDeterminant, choleskySolve, dot } from "../../../numerics/dense.js";
import { mapVectors } from "../../../numerics/sparse-lanes.js";
import type { Autoregression } from "./autoregression.js";

/** At ±1 the autoregression has no variance matrix. */
export const MOST_CORRELATION = 0.999;

/** One value for every area in each vector; y is 0 where unsampled. */
export interface SpatialRegression {
  process: Autoregression;
  y: Float64Array;
  columns: readonly Float64Array[];
}

/** Generalised least squares at one σ² and ρ. */
export interface SpatialFit {
  betweenVariance: number;
  correlation: number;
  coefficients: Float64Array;
  /** Q = (XᵀV⁻¹X)⁻¹. */
  covariance: Float64Array;
  /** The columns of V⁻¹X, and V⁻¹y. */
  weighted: Float64Array[];
  weightedY: Float64Array;
  /** Without the terms that hold no parameter. */
  logLikelihood: number;
  /** What REML adds to it. */
  restriction: number;
}

/** Leaves the process at these parameters. */
export function fitAt(
  { process, y, columns }: SpatialRegression,
  betweenVariance: number,
  correlation: number,
): SpatialFit {
  const logDeterminant = process.setParameters(betweenVariance, correlation);
  const [weightedY, ...weighted] = mapVectors([y, ...columns], (lanes) => process.solveV(lanes));
  const size = columns.length;
  const information = new Float64Array(size * size);
  const products = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    products[j] = dot(weighted[j], y);
    for (let k = 0; k <= j; k++) information[j * size + k] = dot(weighted[k], columns[j]);
  }
  const coefficients = products.slice();
  const regular = cholesky(information, size, 1e-15) === size;
  choleskySolve(information, size, coefficients);
  return {
    betweenVariance,
    correlation,
    coefficients,
    covariance: choleskyInverse(information, size),
    weighted,
    weightedY,
    logLikelihood: regular ? -0.5 * (logDeterminant + dot(y, weightedY) - dot(products, coefficients)) : NaN,
    restriction: -0.5 * choleskyLogDeterminant(information, size),
  };
}
