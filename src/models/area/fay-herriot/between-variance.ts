import { cholesky, choleskyInverse, choleskyLogDeterminant, choleskySolve, dot } from "../../../numerics/dense.js";
import { findRoot } from "../../../numerics/roots.js";
import { extent } from "../../../numerics/vectors.js";
import type { FitName } from "../../model.js";

/** The sampled areas of y = Xβ + u + e, with X by rows. */
export interface Regression {
  y: Float64Array;
  variance: Float64Array;
  rows: Float64Array;
  size: number;
}

/** Weighted least squares at one between-area variance, with w = 1/(σ² + v) and residuals r. */
export interface WeightedFit {
  betweenVariance: number;
  coefficients: Float64Array;
  /** Q = (XᵀWX)⁻¹. */
  covariance: Float64Array;
  logDeterminant: number;
  /** Σw, Σw², Σwr², Σw²r² and tr(Q XᵀW²X). */
  t1: number;
  t2: number;
  residualSum: number;
  residualSlope: number;
  trace: number;
}

/** So many areas stay in the cache while each sum over them is taken in a register. */
const BLOCK = 256;

/** It costs O(Mp²). */
export function weightedFit({ y, variance, rows, size }: Regression, betweenVariance: number): WeightedFit {
  const information = new Float64Array(size * size);
  const squared = new Float64Array(size * size);
  const coefficients = new Float64Array(size);
  const weights = new Float64Array(y.length);
  let t1 = 0;
  let t2 = 0;
  for (let i = 0; i < y.length; i++) {
    const w = 1 / (betweenVariance + variance[i]);
    weights[i] = w;
    t1 += w;
    t2 += w * w;
  }
  for (let first = 0; first < y.length; first += BLOCK) {
    const end = Math.min(first + BLOCK, y.length);
    for (let j = 0; j < size; j++) {
      let withOutcome = 0;
      for (let i = first; i < end; i++) withOutcome += weights[i] * rows[i * size + j] * y[i];
      coefficients[j] += withOutcome;
      for (let k = 0; k <= j; k++) {
        let once = 0;
        let twice = 0;
        for (let i = first, row = first * size; i < end; i++, row += size) {
          const product = weights[i] * rows[row + j] * rows[row + k];
          once += product;
          twice += weights[i] * product;
        }
        information[j * size + k] += once;
        squared[j * size + k] += twice;
      }
    }
  }
  cholesky(information, size, 1e-15);
  choleskySolve(information, size, coefficients);
  const covariance = choleskyInverse(information, size);
  let trace = 0;
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) trace += (j === k ? 1 : 2) * covariance[j * size + k] * squared[j * size + k];
  }
  let residualSum = 0;
  let residualSlope = 0;
  for (let i = 0; i < y.length; i++) {
    const residual = y[i] - dot(rows, coefficients, size, i * size);
    const weighted = residual * weights[i];
    residualSum += weighted * residual;
    residualSlope += weighted * weighted;
  }
  const logDeterminant = choleskyLogDeterminant(information, size);
  return { betweenVariance, coefficients, covariance, logDeterminant, t1, t2, residualSum, residualSlope, trace };
}

export function logLikelihood({ variance }: Regression, fit: WeightedFit): number {
  let sum = fit.residualSum + variance.length * Math.log(2 * Math.PI);
  for (let i = 0; i < variance.length; i++) sum += Math.log(fit.betweenVariance + variance[i]);
  return -0.5 * sum;
}

/**
 * The log of the factor that keeps the adjusted fit above 0, and its slope. It is σ² (Li and Lahiri 2010); with fewer
 * than p + 3 areas that has no maximum, and (arctan Σσ²wᵢ)^(1/M) of Yoshimori and Lahiri (2014) serves.
 */
export function adjustment(
  { y, size }: Regression,
  { betweenVariance, t1, t2 }: WeightedFit,
): { log: number; slope: number } {
  if (y.length > size + 2) return { log: Math.log(betweenVariance), slope: 1 / betweenVariance };
  const trace = betweenVariance * t1;
  const angle = Math.atan(trace);
  return {
    log: Math.log(angle) / y.length,
    slope: (t1 - betweenVariance * t2) / (y.length * angle * (1 + trace * trace)),
  };
}

/** With few areas the likelihood can have several peaks, and the whole range is cheap to search. */
const FEW_AREAS = 300;

/** The fit at the best σ² ≥ 0. Every root is bracketed before it is sought, so this always converges. */
export function fitBetweenVariance(regression: Regression, method: FitName): WeightedFit {
  let latest: WeightedFit | undefined;
  const at = (value: number): WeightedFit => {
    if (latest?.betweenVariance !== value) latest = weightedFit(regression, value);
    return latest;
  };
  const score = (value: number): number => estimatingFunction(regression, at(value), method);
  const peaks = bracketPeaks(regression, score, method).map(([low, high, atLow, atHigh]) =>
    at(low === high ? low : findRoot(score, low, high, 1e-11 * high, atLow, atHigh)),
  );
  if (peaks.length === 1) return peaks[0];
  const heights = peaks.map((fit) => objective(regression, fit, method));
  return peaks[heights.indexOf(Math.max(...heights))];
}

type Bracket = [low: number, high: number, atLow: number, atHigh: number];

/** Steps down from a σ² where the score is negative, and notes each place where it turns positive. */
function bracketPeaks(regression: Regression, score: (value: number) => number, method: FitName): Bracket[] {
  const { y, variance, size } = regression;
  const [least, greatest] = extent(variance);
  const searchAll = method !== "moment" && (y.length <= FEW_AREAS || greatest > 1e3 * least);
  let high = dot(y, y) / (y.length - size) + least;
  let atHigh = score(high);
  while (atHigh >= 0) {
    high *= 4;
    atHigh = score(high);
  }
  const brackets: Bracket[] = [];
  for (;;) {
    const low = high < least / 10 && method !== "adjusted" ? 0 : high / 3;
    const atLow = score(low);
    if (atLow > 0 && atHigh <= 0) brackets.push([low, high, atLow, atHigh]);
    if (low === 0 && !(atLow > 0)) brackets.push([0, 0, atLow, atLow]);
    if (low === 0 || (brackets.length > 0 && (!searchAll || low < least / 30))) return brackets;
    [high, atHigh] = [low, atLow];
  }
}

/** Positive below a solution and negative above it. It is a ratio less 1, which is nearly linear near the root. */
function estimatingFunction(regression: Regression, fit: WeightedFit, method: FitName): number {
  if (method === "moment") return fit.residualSum / (regression.y.length - regression.size) - 1;
  if (method === "ml") return fit.residualSlope / fit.t1 - 1;
  const push = method === "adjusted" ? 2 * adjustment(regression, fit).slope : 0;
  return (fit.residualSlope + fit.trace + push) / fit.t1 - 1;
}

function objective(regression: Regression, fit: WeightedFit, method: FitName): number {
  const restriction = method === "ml" ? 0 : -0.5 * fit.logDeterminant;
  return logLikelihood(regression, fit) + restriction + (method === "adjusted" ? adjustment(regression, fit).log : 0);
}
