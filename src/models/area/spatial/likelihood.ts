import { cholesky, choleskyInverse, choleskyLogDeterminant, choleskySolve, dot } from "../../../numerics/dense.js";
import { type Maximum, maximiseInBox, type Point } from "../../../numerics/maximise.js";
import { mapVectors } from "../../../numerics/sparse-lanes.js";
import type { FitName } from "../../model.js";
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
  /** The columns of V⁻¹X. */
  weighted: Float64Array[];
  /** Without the terms that hold no parameter. */
  logLikelihood: number;
  /** What REML adds to it. */
  restriction: number;
}

/** Leaves the process at these parameters. */
function fitAt({ process, y, columns }: SpatialRegression, betweenVariance: number, correlation: number): SpatialFit {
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
    logLikelihood: regular ? -0.5 * (logDeterminant + dot(y, weightedY) - dot(products, coefficients)) : NaN,
    restriction: -0.5 * choleskyLogDeterminant(information, size),
  };
}

/** With few areas the likelihood can have several peaks, and the whole range is cheap to search. */
const FEW_AREAS = 400;
const TRIAL_CORRELATIONS = [-MOST_CORRELATION, -0.9, -0.6, -0.2, 0.2, 0.5, 0.75, 0.9, 0.97, MOST_CORRELATION];

/**
 * The best σ² ≥ 0 and ρ, searched as log(σ²/guess) and artanh ρ. `guess` is a positive σ² from the model without
 * neighbours. Where σ² is 0, ρ has no meaning and is 0.
 */
export function maximiseLikelihood(regression: SpatialRegression, method: FitName, guess: number): SpatialFit {
  const objective = ({ logLikelihood, restriction, betweenVariance }: SpatialFit): number =>
    logLikelihood +
    (method === "ml" ? 0 : restriction) +
    (method === "adjusted" ? Math.log(betweenVariance / guess) : 0);
  const surface = (x: number, y: number): number => objective(fitAt(regression, guess * Math.exp(x), Math.tanh(y)));
  const edge = Math.atanh(MOST_CORRELATION);
  const maximumFrom = (start: Point): Maximum => maximiseInBox(surface, start, [-20, -edge], [20, edge]);
  const atZero = objective(fitAt(regression, 0, 0));
  const isAboveZero = ({ height }: Maximum): boolean => height > atZero + 1e-7;

  const maxima = regression.process.areas > FEW_AREAS ? [maximumFrom([-0.4, 0.6])] : [];
  if (!maxima.some(isAboveZero)) maxima.push(...ridgePeaks(surface).map(maximumFrom));
  const [best] = maxima.filter(isAboveZero).sort((a, b) => b.height - a.height);
  if (best === undefined) return fitAt(regression, 0, 0);
  const [x, y] = best.point;
  return fitAt(regression, guess * Math.exp(x), Math.abs(y) < edge ? Math.tanh(y) : Math.sign(y) * MOST_CORRELATION);
}

/** Follows the best σ², roughly, across the range of ρ, and returns the points that are higher than those beside them. */
function ridgePeaks(surface: (x: number, y: number) => number): Point[] {
  const ridge = TRIAL_CORRELATIONS.map((correlation): Maximum => {
    const y = Math.atanh(correlation);
    let x = 0;
    let [below, here, above] = [surface(-1, y), surface(0, y), surface(1, y)];
    for (; above > here && x < 10; x++) [below, here, above] = [here, above, surface(x + 2, y)];
    for (; below > here && x > -8; x--) [below, here, above] = [surface(x - 2, y), below, here];
    const shift = here > Math.max(below, above) ? (above - below) / (2 * (2 * here - below - above)) : 0;
    return { point: [x + shift, y], height: here + (shift * (above - below)) / 4 };
  });
  return ridge
    .filter(({ height }, k) => !(ridge[k - 1]?.height > height || ridge[k + 1]?.height >= height))
    .map(({ point }) => point);
}
