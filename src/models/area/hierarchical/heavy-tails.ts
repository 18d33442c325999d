import { logGamma } from "../../../numerics/distributions.js";
import type { Update } from "./update.js";

/**
 * Updates a prior by a sample that is far from it and whose variance is an estimate. Either the area is unusual or its
 * variance was estimated too low, so the posterior may have two humps, and a quadrature about one would miss the other.
 *
 * Student's likelihood is the mean of the known-variance ones whose precision is multiplied by a gamma variable λ.
 * `updateAt` gives the update for one λ, and these are summed over an even grid of log λ. `deviance` is the sample's at
 * the prior's mean, which says how small a λ can matter.
 */
export function updateByScaleMixture(
  degrees: number,
  deviance: number,
  updateAt: (factor: number, update: Update) => void,
  update: Update,
): void {
  const shape = (degrees + 1) / 2;
  const rate = degrees / 2;
  const sd = 1 / Math.sqrt(shape);
  const step = 0.8 * sd;
  const least = Math.log(shape / (rate + Math.min(deviance, 1e30) / 2)) - 5 * sd - 10 / shape;
  const greatest = Math.log((shape / rate) * (1 + 6 * sd + 10 / shape));
  let [logMass, mean, variance] = [-Infinity, 0, 0];
  for (let logFactor = greatest; logFactor > least; logFactor -= step) {
    const factor = Math.exp(logFactor);
    updateAt(factor, update);
    const logWeight = shape * logFactor - rate * factor + update.logMean;
    logMass = Math.max(logMass, logWeight) + Math.log1p(Math.exp(-Math.abs(logMass - logWeight)));
    const share = Math.exp(logWeight - logMass);
    const gap = update.mean - mean;
    mean += share * gap;
    variance += share * (update.variance - variance + (1 - share) * gap * gap);
  }
  update.logMean = logMass + Math.log(step) + shape * Math.log(rate) - logGamma(shape);
  update.mean = mean;
  update.variance = variance;
}
