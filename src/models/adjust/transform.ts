import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { extent, indicesWhere } from "../../numerics/vectors.js";
import { LatentPredictive } from "../../predictive/latent.js";
import { links } from "../../predictive/links.js";
import type { LinkName } from "../../predictive/predictive.js";
import type { Sample } from "../../survey/direct/sample.js";
import { sampledAreas } from "../area/normal-sample.js";
import type { Prediction } from "../model.js";
import { edgeEstimate, spreadOf } from "./edge-estimates.js";

/** What a value is divided by before it is transformed: 100 for percentages on a scale of rates, and otherwise 1. */
function scaleOf({ rateScale = 1 }: Sample, link: LinkName): number {
  return link === "log" ? 1 : rateScale;
}

/** A normal prediction made on a transformed scale, carried back to that of the sample. */
export function backTransformed(normal: Prediction, sample: Sample, link: LinkName): Prediction {
  const scale = scaleOf(sample, link);
  const predictive = new LatentPredictive({
    kind: "latent",
    link,
    scale,
    centre: normal.estimate,
    variance: normal.mse,
  });
  const estimate = normal.estimate.map((_, area) => predictive.mean(area));
  return {
    ...normal,
    estimate,
    mse: estimate.map((_, area) => predictive.sd(area) ** 2),
    predictive,
    summary: {
      ...normal.summary,
      scale: link,
      mean: estimate.reduce((total, value) => total + value) / estimate.length,
    },
  };
}

/** The sample on the scale of a link, where a model with normal errors can be fitted to it. */
export function transformed(sample: Sample, link: LinkName, notices: Notice[]): Sample {
  const scale = scaleOf(sample, link);
  const [least, greatest] = extent(sample.estimate);
  if (least < 0 || (link !== "log" && greatest > scale)) {
    const needs = link === "log" ? "values that are not negative" : `rates from 0 to ${scale}`;
    const cure =
      greatest > scale && greatest <= 100 && least >= 0
        ? `If they are percentages, add ${mention("percent")}.`
        : `Leave ${mention("transform")} out.`;
    throw new AreawiseError(
      "invalid-option",
      `${mention("transform", link)} needs ${needs}, and the estimates run from ${least} to ${greatest}. ${cure}`,
    );
  }
  const areas = sample.estimate.length;
  const estimate = new Float64Array(areas);
  const variance = new Float64Array(areas);
  const convert = sample.binomial ? fromCount : fromEstimate;
  for (let area = 0; area < areas; area++) {
    [estimate[area], variance[area]] = convert(sample, area, link, scale);
  }
  if (!sample.binomial) notices.push(...placeEdgeEstimates(sample, link, estimate, variance));
  const lost = indicesWhere(
    areas,
    (area) => !Number.isNaN(sample.estimate[area]) && !Number.isFinite(estimate[area] + variance[area]),
  );
  for (const area of lost) [estimate[area], variance[area]] = [NaN, NaN];
  if (lost.length > 0) {
    notices.push({
      code: "not-transformable",
      message: `${counted(lost.length, "area has", "areas have")} an estimate at the edge of the ${link} scale, which the model cannot use; they are predicted from the others. For rates, give ${mention("count")} and ${mention("size")} instead.`,
      areas: lost,
      note: `direct estimate has no ${link} value; predicted by the model`,
    });
  }
  const atEdge = (area: number): boolean => sample.estimate[area] === 0 || sample.estimate[area] === sample.rateScale;
  const edges = sample.binomial ? indicesWhere(areas, atEdge).length : 0;
  if (edges > 0.1 * sampledAreas(sample).length) {
    notices.push({
      code: "transform-on-sparse-counts",
      message: `${counted(edges, "area has", "areas have")} the same answer from every respondent, and the ${link} transform is badly biased with such counts. ${mention("method", "logit")} models them as they are.`,
    });
  }
  return { estimate, variance, size: sample.size, rateScale: undefined, binomial: false };
}

/**
 * Rewrites the areas whose estimate is within half a standard error of the end of the scale. The delta method would
 * give them an infinite variance, or so large a one that they say nothing.
 */
function placeEdgeEstimates(sample: Sample, link: LinkName, estimate: Float64Array, variance: Float64Array): Notice[] {
  const scale = scaleOf(sample, link);
  const isAtEdge = (area: number): boolean => {
    const value = sample.estimate[area];
    if (!(sample.variance[area] > 0)) return false;
    // With sample sizes, the arcsine has a finite variance everywhere.
    if (link === "arcsine" && sample.size && Number.isFinite(variance[area])) return false;
    return (link === "log" ? value : Math.min(value, scale - value)) < Math.sqrt(sample.variance[area]) / 2;
  };
  const areas = indicesWhere(estimate.length, isAtEdge);
  const prior =
    areas.length > 0 && spreadOf(estimate.filter((value, area) => Number.isFinite(value) && !isAtEdge(area)));
  if (!prior) return [];
  for (const area of areas) {
    const [value, error] = [sample.estimate[area] / scale, sample.variance[area] / scale ** 2];
    [estimate[area], variance[area]] = edgeEstimate(links[link], value, error, prior);
  }
  const message = `${counted(areas.length, "area has", "areas have")} an estimate at or near the edge of the ${link} scale. Each was placed on that scale by its standard error, as evidence of a value close to the edge.`;
  return [{ code: "estimate-at-edge", message, areas }];
}

/** Half an answer is added each way on the log and logit scales, so that counts of 0 and n stay finite. */
function fromCount(sample: Sample, area: number, link: LinkName, scale: number): [number, number] {
  const size = sample.size?.[area] ?? NaN;
  const rateScale = sample.rateScale ?? 1;
  if (link === "arcsine" || sample.variance[area] === 0) return fromEstimate(sample, area, link, scale);
  const yes = (sample.estimate[area] / rateScale) * size + 0.5;
  const no = size + 1 - yes;
  if (link === "logit") return [Math.log(yes / no), 1 / yes + 1 / no];
  return [Math.log((rateScale * yes) / (size + 1)), 1 / yes - 1 / (size + 1)];
}

/** The delta method. The arcsine has 1/4n for yes-or-no answers, and at a rate of 0 or 1, where that method fails. */
function fromEstimate(sample: Sample, area: number, link: LinkName, scale: number): [number, number] {
  const value = sample.estimate[area] / scale;
  const variance = sample.variance[area] / (scale * scale);
  const x = links[link].forward(value);
  if (link === "log") return [x, variance / (value * value)];
  if (link === "logit") return [x, variance / (value * (1 - value)) ** 2];
  if (variance === 0) return [x, 0];
  const bySize = sample.binomial || value === 0 || value === 1;
  return [x, sample.size && bySize ? 1 / (4 * sample.size[area]) : variance / (4 * value * (1 - value))];
}
