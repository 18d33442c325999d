import { logNormalCdf, normalCdf, normalDensity } from "../numerics/normal.js";
import { harm, type Loss } from "./losses.js";

export interface ExpectedLoss {
  /** The chance of the wrong action. */
  probability: number;
  /** The papers' score, which grows with the estimate's error. */
  estimateLoss: number;
  /** The score of the action alone, which grows with the truth's distance from the threshold. */
  regret: number;
}

/**
 * What it costs, in expectation, to act where an estimate distributed N(mean, sd²) exceeds the threshold (Longford
 * 2015, section 3). The paper's exponential formula for a miss has the mean in place of `sd` inside Φ.
 */
export function expectedLoss(
  estimator: { mean: number; sd: number },
  truth: number,
  threshold: number,
  penalty: number,
  loss: Loss,
): ExpectedLoss {
  const deserving = truth > threshold;
  const kernel = deserving ? loss.miss : loss.needless;
  const weight = deserving ? penalty : 1;
  // Mirrored for a deserving area, so that the mistake is always an estimate that is too high.
  const sign = deserving ? -1 : 1;
  const bias = (sign * (estimator.mean - truth)) / loss.scale;
  const sd = estimator.sd / loss.scale;
  const atTruth = weight * harm(kernel, Math.abs(truth - threshold), loss.scale);
  if (sd === 0) {
    const probability = Number(estimator.mean > threshold !== deserving);
    return { probability, estimateLoss: probability && weight * harm(kernel, bias, 1), regret: probability * atTruth };
  }
  const z = (sign * (estimator.mean - threshold)) / estimator.sd;
  const probability = normalCdf(z);
  const density = normalDensity(z);
  const unit = {
    constant: probability,
    linear: bias * probability + sd * density,
    quadratic: (sd * sd + bias * bias) * probability + sd * (2 * bias - z * sd) * density,
    exponential: Math.exp(bias + (sd * sd) / 2 + logNormalCdf(z + sd)) - probability,
  }[kernel];
  return { probability, estimateLoss: weight * unit, regret: probability * atTruth };
}
