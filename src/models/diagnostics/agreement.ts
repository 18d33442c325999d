// The two checks of Brown, Chambers, Heady and Heasman (2001) on how well model estimates agree with direct ones.
import { chiSquareUpperTail } from "../../numerics/distributions.js";

/** The least-squares line of direct estimates on a model's estimates. */
export interface EstimateRegression {
  /** The line's intercept. */
  intercept: number;
  /** The intercept's standard error. */
  interceptSe: number;
  /** The line's slope. */
  slope: number;
  /** The slope's standard error. */
  slopeSe: number;
  /** The p-value of the F test that the intercept is 0 and the slope is 1. */
  pValue: number;
}

/** The test of Brown, Chambers, Heady and Heasman (2001) that two sets of estimates agree. */
export interface WaldTest {
  /** The sum of the squared differences, each divided by its variance. */
  statistic: number;
  /** The degrees of freedom of its chi-square distribution. */
  degreesOfFreedom: number;
  /** The chance of so large a statistic if the two sets agree. */
  pValue: number;
}

/**
 * The least-squares line of the direct estimates on the model's, weighted by 1/variance if variances are given.
 * Areas with a NaN, or a variance of 0, are skipped. Null with fewer than 3 areas, or if the estimates are all equal.
 */
export function regressionOnEstimates(
  direct: Float64Array,
  estimates: Float64Array,
  variances?: Float64Array,
): EstimateRegression | null {
  // The gaps, direct − estimate, are regressed: their line is 0 under the hypothesis, and they keep their digits.
  let count = 0;
  let total = 0;
  let meanX = 0;
  let meanGap = 0;
  let sxx = 0;
  let sxg = 0;
  let sgg = 0;
  for (let area = 0; area < direct.length; area++) {
    const weight = variances ? 1 / variances[area] : 1;
    const dx = estimates[area] - meanX;
    const dg = direct[area] - estimates[area] - meanGap;
    if (!(weight > 0 && Number.isFinite(weight + dg))) continue;
    const share = weight / (total + weight);
    const pull = total * share;
    count++;
    total += weight;
    meanX += share * dx;
    meanGap += share * dg;
    sxx += pull * dx * dx;
    sxg += pull * dx * dg;
    sgg += pull * dg * dg;
  }
  if (count < 3 || !(sxx > 1e-26 * total * meanX * meanX)) return null;
  const tilt = sxg / sxx;
  const unexplained = Math.max(0, sgg - tilt * sxg);
  const underHypothesis = sgg + total * meanGap * meanGap;
  const scale = unexplained / (count - 2);
  return {
    intercept: meanGap - tilt * meanX,
    interceptSe: Math.sqrt(scale * (1 / total + (meanX * meanX) / sxx)),
    slope: 1 + tilt,
    slopeSe: Math.sqrt(scale / sxx),
    // The F distribution's tail has this closed form when the numerator has 2 degrees of freedom.
    pValue: underHypothesis > 0 ? (unexplained / underHypothesis) ** ((count - 2) / 2) : 1,
  };
}

/** Σ(direct − estimate)²/(variance + MSE) against chi-square. Areas with a NaN are skipped; null if none is left. */
export function waldTest(
  direct: Float64Array,
  directVariance: Float64Array,
  estimates: Float64Array,
  mse: Float64Array,
): WaldTest | null {
  let statistic = 0;
  let degreesOfFreedom = 0;
  for (let area = 0; area < direct.length; area++) {
    const gap = direct[area] - estimates[area];
    const term = (gap * gap) / (directVariance[area] + mse[area]);
    if (!Number.isFinite(term)) continue;
    statistic += term;
    degreesOfFreedom++;
  }
  if (degreesOfFreedom === 0) return null;
  return { statistic, degreesOfFreedom, pValue: chiSquareUpperTail(statistic, degreesOfFreedom) };
}
