import { mention } from "../../messages/mentions.js";
import type { Notice } from "../../messages/notices.js";
import { dot } from "../../numerics/dense.js";
import { filled, median, pick, sum, tabulate } from "../../numerics/vectors.js";
import { fittingVariances, sampledAreas } from "../area/normal-sample.js";
import { type Basis, basisOf, requireAreas, rowsOf } from "../design.js";
import { METHOD_TITLES } from "../methods.js";
import type { ModelInput, Rounds } from "../model.js";
import type { Panel } from "./panel.js";
import { fitByReml, type Limits, parameterCovariance, type RemlFit } from "./reml.js";
import { observedLags, roundsOf, sampledAreaCount } from "./rounds.js";

export const RAO_YU = METHOD_TITLES.temporal;

export interface RaoYuParameters extends RemlFit {
  basis: Basis;
  /** The least-squares coefficients. They are taken out before the fit, which keeps its digits when y is near 1e9. */
  leastSquares: Float64Array;
  /** The length of time over which `theta`'s ρ is the correlation. */
  step: number;
  /** J, the covariance of `theta`. */
  thetaCovariance: Float64Array;
  /** False where the data cannot tell ρ. */
  hasCorrelation: boolean;
  notices: Notice[];
}

/** At 1 the passing effect could not be told from the lasting one. */
const MOST_CORRELATION = 0.999;

export function panelOf(
  { cells, times }: Rounds,
  { basis, leastSquares }: Pick<RaoYuParameters, "basis" | "leastSquares">,
): Panel {
  const { size } = basis;
  const rows = rowsOf(basis, cells.design);
  const y = cells.sample.estimate.map((value, cell) => value - dot(rows, leastSquares, size, cell * size));
  return { rounds: times.length, size, rows, y, variance: cells.sample.variance };
}

export function fitRaoYu(input: ModelInput): RaoYuParameters {
  const rounds = roundsOf(input);
  const { sample, design } = rounds.cells;
  const sampled = sampledAreas(sample);
  const hasSeveralLags = observedLags(rounds).length > 1;
  requireAreas(sampledAreaCount(rounds), 3, RAO_YU);
  requireAreas(sampled.length, design.columns.length + 3, RAO_YU);
  const basis = basisOf(design, sampled);
  const rows = rowsOf(basis, design);
  const leastSquares = tabulate(
    basis.size,
    (j) => sum(sampled.map((cell) => sample.estimate[cell] * rows[cell * basis.size + j])) / sampled.length,
  );
  const variances = fittingVariances(sample, sampled);
  const panel = { ...panelOf(rounds, { basis, leastSquares }), variance: filled(sample.estimate.length, NaN) };
  for (const [i, cell] of sampled.entries()) panel.variance[cell] = variances[i];

  const { step, canAlternate } = stepOf(rounds.times);
  const times = rounds.times.map((time) => time / step);
  const limits: Limits = hasSeveralLags ? [canAlternate ? -MOST_CORRELATION : 0, MOST_CORRELATION] : [0, 0];
  const residuals = pick(panel.y, sampled);
  const scatter = dot(residuals, residuals) / sampled.length;
  const fit = fitByReml(panel, times, limits, Math.max(scatter - median(variances), scatter / 10));
  const hasCorrelation = hasSeveralLags && fit.theta[1] > 0;
  const holdsRho = !hasCorrelation || Math.abs(fit.theta[2]) === MOST_CORRELATION;
  return {
    ...fit,
    basis,
    leastSquares,
    step,
    thetaCovariance: parameterCovariance(panel, times, fit, holdsRho),
    hasCorrelation,
    notices: noticesOf(fit, hasSeveralLags),
  };
}

/**
 * The fit counts time in steps that no gap is shorter than. A negative ρ has a meaning only if every gap is a whole
 * number of periods, and shows only if some gap is odd.
 */
function stepOf(times: Float64Array): { step: number; canAlternate: boolean } {
  const gaps = times.subarray(1).map((time, t) => time - times[t]);
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const common = gaps.every(Number.isInteger) ? gaps.reduce(divisor) : NaN;
  const least = Math.min(...gaps);
  const canAlternate = common % 2 === 1 && least <= 5 * common;
  return { step: canAlternate ? common : least, canAlternate };
}

function noticesOf({ theta }: RemlFit, hasSeveralLags: boolean): Notice[] {
  if (theta[1] === 0) {
    const message = `REML puts the variance between an area's rounds at 0, so every area changes only as its covariates do, and the intervals of the changes may be far too short. ${mention("method", "hierarchical")} allows for the doubt about that variance.`;
    return [{ code: "zero-period-variance", message }];
  }
  const message =
    "Two rounds cannot tell a lasting effect from a slowly fading one, so the autocorrelation was held at 0.";
  return hasSeveralLags ? [] : [{ code: "autocorrelation-unknown", message }];
}
