import {
  cholesky,
  choleskyInverse,
  choleskyLogDeterminant,
  choleskySolve,
  dot,
  quadraticForm,
} from "../../../numerics/dense.js";
import { tabledLog } from "../../../numerics/tabled.js";
import { copyOf, zeros } from "../../../numerics/vectors.js";
import type { Likelihood } from "./likelihood.js";
import { findTilt, type Tilt } from "./mixture.js";

/**
 * Each sampled area's likelihood for its linear predictor λ = xᵀβ, replaced by the normal curve
 * exp(shift·λ − precision·λ²/2) that has the same effect on the posterior's mean and variance.
 */
export interface Sites {
  precision: Float64Array;
  shift: Float64Array;
}

/** The posterior of the coefficients at one value of the variance parameters. */
export interface Conditional {
  /** The log of the sample's probability, with the coefficients and the area effects integrated out. */
  logEvidence: number;
  coefficients: Float64Array;
  covariance: Float64Array;
  sites: Sites;
}

/** The sampled areas, with their standardised covariates by rows and the coefficients' prior standard deviations. */
export interface SampledRegression {
  likelihood: Likelihood;
  sampled: readonly number[];
  rows: Float64Array;
  priorSd: Float64Array;
}

/** What the other areas say of one area's linear predictor: its posterior with that area's own site taken out. */
export function withoutSite(
  mean: number,
  variance: number,
  precision: number,
  shift: number,
): { mean: number; variance: number } {
  const kept = Math.max(1e-9, 1 - precision * variance);
  return { mean: (mean - shift * variance) / kept, variance: variance / kept };
}

/** Sites from each area's own estimate alone, as a start. */
export function firstSites({ likelihood, sampled }: SampledRegression, effectVariance: Float64Array): Sites {
  const location = Float64Array.from(sampled, (area) => likelihood.modeOf(area, 0, 4));
  const precision = location.map((eta, i) => 1 / (effectVariance[i] + 1 / likelihood.informationAt(sampled[i], eta)));
  return { precision, shift: location.map((eta, i) => eta * precision[i]) };
}

/**
 * Expectation propagation (Minka 2001) for the coefficients. Each area's effect is integrated out by quadrature, so
 * samples of one or two answers are handled as well as large ones, where Laplace's method would be biased.
 */
export function propagate(
  regression: SampledRegression,
  effectVariance: Float64Array,
  start: Sites,
  rare?: { share: number; variance: Float64Array },
): Conditional {
  const { likelihood, sampled, rows, priorSd } = regression;
  const size = priorSd.length;
  const sites = { precision: copyOf(start.precision), shift: copyOf(start.shift) };
  const tilt: Tilt = { logMean: 0, slope: 0, curvature: 0 };
  let posterior = solve(regression, sites);
  for (let sweep = 0; ; sweep++) {
    // Full steps can circle where the prior alone holds a coefficient.
    const damping = sweep < 6 ? 1 : 0.5;
    let logEvidence = 0;
    for (let i = 0; i < sampled.length; i++) {
      const { mean, variance } = withoutSite(
        dot(rows, posterior.coefficients, size, i * size),
        quadraticForm(posterior.covariance, size, rows, i * size),
        sites.precision[i],
        sites.shift[i],
      );
      const total = variance + effectVariance[i];
      findTilt(likelihood, sampled[i], mean, total, rare ? variance + rare.variance[i] : total, rare?.share ?? 0, tilt);
      const { slope } = tilt;
      // A heavy tail can make a sample widen its prior, which no site can express.
      const curvature = Math.max(1e-6 / total, tilt.curvature);
      const kept = 1 - curvature * variance;
      const precision = sites.precision[i] + damping * (curvature / kept - sites.precision[i]);
      const shift = sites.shift[i] + damping * ((slope + mean * curvature) / kept - sites.shift[i]);
      sites.precision[i] = precision;
      sites.shift[i] = shift;
      const gain = 1 + precision * variance;
      logEvidence +=
        tilt.logMean +
        0.5 * tabledLog(gain) -
        (shift * mean + 0.5 * (shift * shift * variance - precision * mean * mean)) / gain;
    }
    const before = posterior;
    posterior = solve(regression, sites);
    const { coefficients, covariance } = posterior;
    const hasSettled = coefficients.every(
      (value, j) =>
        (value - before.coefficients[j]) ** 2 < 0.01 * covariance[j * size + j] &&
        Math.abs(before.covariance[j * size + j] / covariance[j * size + j] - 1) < 0.1,
    );
    if (hasSettled || sweep === 100)
      return { logEvidence: logEvidence + posterior.logMass, coefficients, covariance, sites };
  }
}

/** The normal posterior that the sites and the prior give, and the log of their product's integral. */
function solve(
  { rows, priorSd }: SampledRegression,
  { precision, shift }: Sites,
): { coefficients: Float64Array; covariance: Float64Array; logMass: number } {
  const size = priorSd.length;
  const information = zeros(size * size);
  const score = new Float64Array(size);
  for (let i = 0, row = 0; i < shift.length; i++, row += size) {
    for (let j = 0; j < size; j++) {
      score[j] += shift[i] * rows[row + j];
      const weighted = precision[i] * rows[row + j];
      for (let k = 0; k <= j; k++) information[j * size + k] += weighted * rows[row + k];
    }
  }
  let logPrior = 0;
  for (let j = 0; j < size; j++) {
    information[j * size + j] += 1 / priorSd[j] ** 2;
    logPrior -= Math.log(priorSd[j]);
  }
  cholesky(information, size, 1e-15);
  const coefficients = score.slice();
  choleskySolve(information, size, coefficients);
  const logMass = logPrior + 0.5 * (dot(score, coefficients) - choleskyLogDeterminant(information, size));
  return { coefficients, covariance: choleskyInverse(information, size), logMass };
}
