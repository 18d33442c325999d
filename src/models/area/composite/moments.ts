import type { Sample } from "../../../survey/direct/sample.js";

/** What the composite estimator needs to know about the country. */
export interface Moments {
  mean: number;
  meanVariance: number;
  /** Never negative; NaN where the sample cannot tell it. */
  betweenVariance: number;
  /** The estimate before it was raised to 0. */
  rawBetweenVariance: number;
  /** An area's share qᵢ of the national mean is this times its size, or times 1 without sizes. */
  sharePerUnit: number;
  sampled: number;
}

export interface KnownMoments {
  mean?: number;
  betweenVariance?: number;
}

/** Whether an area's sample is worth one respondent. */
export function isSingle({ size }: Sample, area: number): boolean {
  return size !== undefined && size[area] > 0 && size[area] < 1.5;
}

/**
 * An area's sampling variance. A rate's pooled variance for one respondent is a hundred times the real one, which keeps
 * that answer from counting for much in its own area, but must not enter the nation's moments.
 */
export function varianceForMoments(sample: Sample, area: number, mean: number): number {
  const { variance, rateScale, size } = sample;
  if (rateScale === undefined || size === undefined || !isSingle(sample, area)) return variance[area];
  return Math.min(variance[area], (mean * (rateScale - mean)) / size[area]);
}

/** Moment matching (Longford 1999, section 2). It allocates no column, since simulations call it many times. */
export function compositeMoments(sample: Sample, known: KnownMoments = {}): Moments {
  const { estimate, size, binomial } = sample;
  let sampled = 0;
  let total = 0;
  let centre = 0;
  let shift = 0;
  for (let i = 0; i < estimate.length; i++) {
    if (Number.isNaN(estimate[i])) continue;
    const n = size === undefined ? 1 : size[i];
    if (sampled++ === 0) centre = estimate[i];
    total += n;
    shift += n * (estimate[i] - centre);
  }
  const meanIsKnown = known.mean !== undefined;
  const mean = known.mean ?? centre + shift / total;
  let spread = 0;
  let squaredShares = 0;
  let noise = 0;
  let noiseInMean = 0;
  for (let i = 0; i < estimate.length; i++) {
    if (Number.isNaN(estimate[i])) continue;
    const q = (size === undefined ? 1 : size[i]) / total;
    const deviation = estimate[i] - mean;
    spread += q * deviation * deviation;
    const own = binomial ? 0 : varianceForMoments(sample, i, mean);
    noise += q * own;
    if (meanIsKnown) continue;
    squaredShares += q * q;
    noiseInMean += q * q * own;
  }
  // For counts the sampling variance is itself a function of the mean and of σ².
  const unitVariance = sample.binomial ? mean * ((sample.rateScale ?? 1) - mean) : NaN;
  const noisePerUnit = (sampled - (meanIsKnown ? 0 : 1)) / total;
  const excess = spread - (sample.binomial ? noisePerUnit * unitVariance : noise - noiseInMean);
  const divisor = 1 - squaredShares - (sample.binomial ? noisePerUnit : 0);
  const rawBetweenVariance = known.betweenVariance ?? (divisor > 1e-12 ? excess / divisor : NaN);
  const betweenVariance = Math.max(0, rawBetweenVariance);
  const samplingPart = sample.binomial ? (unitVariance - betweenVariance) / total : noiseInMean;
  return {
    mean,
    meanVariance: meanIsKnown ? 0 : samplingPart + squaredShares * betweenVariance,
    betweenVariance,
    rawBetweenVariance,
    sharePerUnit: meanIsKnown ? 0 : 1 / total,
    sampled,
  };
}

/** b = v(1 − q)/{v(1 − 2q) + var(ŷ) + σ²}, within [0, 1]. */
export function compositeShrinkage(moments: Moments, variance: number, share: number): number {
  if (variance === 0) return 0;
  const b = (variance * (1 - share)) / (variance * (1 - 2 * share) + moments.meanVariance + moments.betweenVariance);
  return b > 0 ? Math.min(b, 1) : 0;
}
