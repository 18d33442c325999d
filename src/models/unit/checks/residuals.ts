import { normalDensity, normalQuantile } from "../../../numerics/normal.js";
import { finiteOrNull, pick, sum } from "../../../numerics/vectors.js";
import { meanAndSd } from "../pilot.js";
import type { ResidualSummary } from "./summary.js";

const MOST_BATCHES = { quantiles: 100, byFitted: 20 };

/** No batch has fewer than `least` residuals, so that none can be read back from a plot. */
export function summariseResiduals(residuals: Float64Array, fitted: Float64Array, least: number): ResidualSummary {
  const count = residuals.length;
  const [mean, sd] = meanAndSd(residuals);
  const moment = (power: number): number => sum(residuals.map((value) => ((value - mean) / sd) ** power)) / count;
  const batches = (most: number): [from: number, to: number][] => {
    const number = Math.min(most, Math.floor(count / least));
    return Array.from({ length: number }, (_, k) => [
      Math.floor((k * count) / number),
      Math.floor(((k + 1) * count) / number),
    ]);
  };
  const sorted = residuals.slice().sort();
  const order = Array.from(fitted.keys()).sort((a, b) => fitted[a] - fitted[b]);
  const densityAt = (rank: number): number => normalDensity(normalQuantile(rank / count));
  return {
    count,
    skewness: count >= least ? finiteOrNull(moment(3)) : null,
    kurtosis: count >= least ? finiteOrNull(moment(4) - 3) : null,
    quantiles: batches(MOST_BATCHES.quantiles).map(([from, to]) => ({
      normal: ((densityAt(from) - densityAt(to)) * count) / (to - from),
      residual: sum(sorted.subarray(from, to)) / (to - from),
    })),
    byFitted: batches(MOST_BATCHES.byFitted).map(([from, to]) => {
      const members = order.slice(from, to);
      const [mean, sd] = meanAndSd(pick(residuals, members));
      return { fitted: sum(pick(fitted, members)) / members.length, mean, sd, count: members.length };
    }),
  };
}
