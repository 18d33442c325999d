import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { columnsOf, indicesWhere, pick } from "../../../numerics/vectors.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import type { Sample } from "../../../survey/direct/sample.js";
import { requireAreas } from "../../design.js";
import { METHOD_TITLES } from "../../methods.js";
import type { Prediction } from "../../model.js";
import { compositeMoments, compositeShrinkage, type KnownMoments, type Moments } from "./moments.js";

export const COMPOSITE = METHOD_TITLES.composite;

/** Longford (1999, section 2): each direct estimate is pulled toward the national mean by as much as lowers its MSE. */
export function predictUnivariate(moments: Moments, { estimate: direct, variance, size }: Sample): Prediction {
  const { mean, meanVariance, betweenVariance, sharePerUnit } = moments;
  const areas = direct.length;
  const [estimate, mse, shrinkage, sd, loadings] = columnsOf(5, areas);
  const meanSd = Math.sqrt(meanVariance);
  for (let area = 0; area < areas; area++) {
    const own = direct[area];
    const sampled = !Number.isNaN(own);
    const share = size === undefined ? sharePerUnit : sharePerUnit * size[area];
    const b = sampled ? compositeShrinkage(moments, variance[area], share) : 1;
    const squaredError = sampled ? variance[area] * (1 - b * (1 - share)) : betweenVariance + meanVariance;
    const error = Math.sqrt(squaredError);
    const shared = b * meanSd;
    shrinkage[area] = b;
    estimate[area] = sampled ? own - b * (own - mean) : mean;
    mse[area] = squaredError;
    sd[area] = error;
    loadings[area] = shared < error ? shared / error : +(shared > 0);
  }
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new NormalPredictive(estimate, sd),
    dependence: { factors: 1, loadings },
    summary: { mean, betweenVariance },
    notices: moments.rawBetweenVariance < 0 ? [negativeVarianceNotice()] : [],
  };
}

/** The sampling variance of y − ŷ. */
function deviationVariance({ meanVariance, sharePerUnit }: Moments, { variance, size }: Sample, area: number): number {
  return Math.max(0, variance[area] * (1 - 2 * (sharePerUnit * (size?.[area] ?? 1))) + meanVariance);
}

export function univariateResiduals(moments: Moments, sample: Sample): Float64Array {
  return sample.estimate.map(
    (direct, area) =>
      (direct - moments.mean) / Math.sqrt(deviationVariance(moments, sample, area) + moments.betweenVariance),
  );
}

export function univariateConditionalMse(moments: Moments, sample: Sample): Float64Array {
  const { mse, shrinkage } = predictUnivariate(moments, sample);
  return sample.estimate.map((direct, area) => {
    const squaredDeviation = Math.max(0, (direct - moments.mean) ** 2 - deviationVariance(moments, sample, area));
    return Math.max(0, mse[area] + shrinkage[area] ** 2 * (squaredDeviation - moments.betweenVariance));
  });
}

export function usableMoments(sample: Sample, known: KnownMoments): Moments {
  const moments = compositeMoments(sample, known);
  const unknowns = Number(known.mean === undefined) + Number(known.betweenVariance === undefined);
  requireAreas(moments.sampled, unknowns, COMPOSITE);
  if (!Number.isNaN(moments.betweenVariance)) return moments;
  throw new AreawiseError(
    "too-few-areas",
    `With one respondent in each area, differences between areas cannot be told from chance. Merge areas, or give ${mention("betweenVariance")}.`,
  );
}

export function subsample(sample: Sample, areas: readonly number[]): Sample {
  const { estimate, variance, size } = sample;
  return {
    ...sample,
    estimate: pick(estimate, areas),
    variance: pick(variance, areas),
    size: size && pick(size, areas),
  };
}

export function negativeVarianceNotice(): Notice {
  return {
    code: "zero-between-variance",
    message:
      "The areas differ less than chance alone would make them, so the between-area variance was set to 0 and estimates are at or near the national mean. " +
      `Their standard errors are too small; ${mention("method", "fay-herriot")} gives safer ones.`,
  };
}

/** Areas whose conditional MSE exceeds the variance of their direct estimate. */
export function harmfulShrinkageNotice(conditionalMse: Float64Array, directVariance: Float64Array): Notice[] {
  const areas = indicesWhere(
    conditionalMse.length,
    (area) => conditionalMse[area] > directVariance[area] * (1 + 1e-9) && directVariance[area] > 0,
  );
  if (areas.length === 0) return [];
  return [
    {
      code: "shrinkage-may-harm",
      message: `${counted(areas.length, "area seems", "areas seem")} so far from the national mean that shrinkage may do harm there; compare conditional_se with direct_se.`,
      areas,
      note: "far from the mean: shrinkage may do harm",
    },
  ];
}
