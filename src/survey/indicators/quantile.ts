import { normalQuantile } from "../../numerics/normal.js";
import { sum } from "../../numerics/vectors.js";
import type { OrderedIndicator, Population } from "./indicator.js";

/** The value below which lies a given share of the weight. */
export function quantile(share: number): OrderedIndicator {
  return {
    kind: "ordered",
    name: `quantile:${share}`,
    title: `${share} quantile`,
    range: "value",
    overAreas: "neither",
    share,
    evaluate: (population) => weightedQuantile(population, share),
    influence: (sample, shareError) => quantileInfluence(sample, share, shareError),
    // The least of n values stands for the lowest 1/n of the weight, and says little of what lies far inside that.
    smallSampleFactor: (size) => (size * Math.min(share, 1 - share) >= 0.5 - 1e-9 ? 1 : NaN),
  };
}

export const median: OrderedIndicator = { ...quantile(0.5), name: "median", title: "median" };

/**
 * The least of the sorted values at which the cumulative share of weight reaches `share`. Where it equals `share`
 * exactly, this is the mean of that value and the next, so that equal weights give the usual median.
 */
export function weightedQuantile({ values, weights }: Population, share: number): number {
  const weight = sum(weights);
  if (!(weight > 0)) return NaN;
  const target = share * weight;
  const rounding = 1e-11 * weight;
  let cumulative = 0;
  let reached = NaN;
  for (let i = 0; i < values.length; i++) {
    if (weights[i] === 0) continue;
    if (!Number.isNaN(reached)) return (reached + values[i]) / 2;
    cumulative += weights[i];
    if (cumulative > target + rounding) return values[i];
    if (cumulative >= target - rounding) reached = values[i];
  }
  return reached;
}

/** −{1(y ≤ q) − P}/{W·f(q)}, where 1/f is the slope of the quantile function across Woodruff's interval. */
function quantileInfluence(sample: Population, share: number, shareError?: number): Float64Array {
  const { values, weights } = sample;
  const weight = sum(weights);
  const size = weight ** 2 / sum(weights.map((w) => w * w));
  const reach = normalQuantile(0.975) * (shareError || Math.sqrt((share * (1 - share)) / size));
  const [low, high] = [Math.max(0, share - reach), Math.min(1, share + reach)];
  const slope = (weightedQuantile(sample, high) - weightedQuantile(sample, low)) / (high - low);
  const estimate = weightedQuantile(sample, share);
  return values.map((value) => (-((value <= estimate ? 1 : 0) - share) * slope) / weight);
}
