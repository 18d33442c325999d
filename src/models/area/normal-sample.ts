import type { Random } from "../../numerics/random.js";
import { indicesWhere, pick } from "../../numerics/vectors.js";
import type { Sample } from "../../survey/direct/sample.js";

export function sampledAreas({ estimate }: Sample): number[] {
  return indicesWhere(estimate.length, (area) => !Number.isNaN(estimate[area]));
}

/** The sampled areas' variances. An exact value gets a small one, so that no area has infinite weight in a fit. */
export function fittingVariances(sample: Sample, sampled: readonly number[]): Float64Array {
  const variances = pick(sample.variance, sampled);
  if (!variances.includes(0)) return variances;
  let least = Infinity;
  for (const variance of variances) if (variance > 0 && variance < least) least = variance;
  if (least === Infinity) {
    const first = sample.estimate[sampled[0]];
    least = 1e-6 * (sampled.reduce((most, area) => Math.max(most, (sample.estimate[area] - first) ** 2), 0) || 1);
  }
  return variances.map((variance) => variance || 1e-4 * least);
}

/** The same survey taken again, with normal errors about the given true values. */
export function withNormalErrors(sample: Sample, truth: Float64Array, random: Random): Sample {
  const estimate = truth.map((value, area) =>
    Number.isNaN(sample.estimate[area]) ? NaN : value + Math.sqrt(sample.variance[area]) * random.normal(),
  );
  return { ...sample, estimate };
}
