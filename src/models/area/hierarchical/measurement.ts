import type { Notice } from "../../../messages/notices.js";
import { quoted } from "../../../messages/notices.js";
import { dot } from "../../../numerics/dense.js";
import { extent, median, pick, sum } from "../../../numerics/vectors.js";
import type { AreaRecords, RecordSummary } from "../../../survey/direct/record-summary.js";
import type { Sample } from "../../../survey/direct/sample.js";
import type { ModelInput } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import type { WithinAreas } from "./within-areas.js";
import { fitWithinAreas, spreadGrowsWithMean, squaredShares } from "./within-areas.js";

/** What is learnt about the samples before the areas are modelled. It is plain data. */
export interface Measurement {
  scale: Scale;
  origin: number;
  unit: number;
  /** For records. */
  within?: WithinAreas;
  /** On the log scale: the squared coefficient of variation within areas. */
  squaredCv?: number;
}

/**
 * What an area's values are divided by, so that their spread is alike in all areas. A small sample's own mean absorbs
 * its largest values, which for a lognormal outcome lowers the squared CV by the factor that is put back here.
 */
export function levelOf({ mean, kishSize }: AreaRecords, squaredCv: number | undefined): number {
  return squaredCv === undefined ? 1 : mean[0] / Math.sqrt(1 + (3 * Math.min(squaredCv, 2)) / kishSize);
}

export function measurementOf(input: ModelInput, notices: Notice[]): Measurement {
  const { sample } = input;
  const records = input.column?.records;
  const sampled = sampledAreas(sample);
  const values = pick(sample.estimate, sampled);
  const [least, greatest] = extent(values);
  const rateScale = input.column?.varianceIsGiven ? publishedRateScale(sample, values) : sample.rateScale;
  const isRate = rateScale !== undefined && least >= 0 && greatest <= rateScale;
  const areas = records?.areas.filter((area) => area !== undefined) ?? [];
  const used = records ? usableCovariates(input, records, notices) : [];
  const isPositive = !isRate && least > 0;
  const isSkewed =
    isPositive &&
    (records
      ? records.leastValue >= 0 && spreadGrowsWithMean(areas)
      : input.column?.nonNegative === true || errorsGrowWithEstimates(input));
  const scale = isRate ? "logit" : isSkewed ? "log" : "identity";
  const squaredCv = isSkewed && records ? fitWithinAreas(areas, (area) => area.mean[0], used).totalVariance : undefined;
  const fitted = records && fitWithinAreas(areas, (area) => levelOf(area, squaredCv), used);
  const within =
    fitted && fitted.totalVariance > 0 && fitted.errorVariance > 0
      ? withClusterFloor(fitted, areas, scale, notices)
      : undefined;
  if (isRate) return { scale, origin: 0, unit: rateScale, within };
  if (isSkewed) return { scale, origin: 0, unit: median(values), within, squaredCv };
  const mean = values[0] + sum(values.map((value) => value - values[0])) / values.length;
  const between = sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
  // The priors are scaled by the outcome's standard deviation, which for records is that among respondents.
  const variance = within
    ? between + within.totalVariance * (1 - sum(areas.map(({ kishSize }) => 1 / kishSize)) / areas.length)
    : between;
  return { scale, origin: mean, unit: Math.sqrt(variance || median(pick(sample.variance, sampled)) || 1), within };
}

/**
 * Whether published standard errors are nearly in proportion to their estimates, as those of incomes and prices are. An
 * estimate that is low by chance then also looks precise, and only the log scale keeps it from being trusted too much.
 */
function errorsGrowWithEstimates({ sample, column }: ModelInput): boolean {
  if (!column?.varianceIsGiven) return false;
  const { estimate, variance, size } = sample;
  const areas = sampledAreas(sample).filter((area) => column.variance[area] > 0 && variance[area] > 0);
  const hasSizes = areas.every((area) => Number(size?.[area]) > 0);
  const centred = (valueAt: (area: number) => number): Float64Array => {
    const logs = Float64Array.from(areas, (area) => Math.log(valueAt(area)));
    const mean = sum(logs) / logs.length;
    return logs.map((value) => value - mean);
  };
  const x = centred((area) => estimate[area]);
  const y = centred((area) => Math.sqrt(column.variance[area] * (size && hasSizes ? size[area] : 1)));
  const slope = dot(x, y) / dot(x, x);
  const se = Math.sqrt(Math.max(0, dot(y, y) / dot(x, x) - slope * slope) / (areas.length - 2));
  // The slope is 0 for a constant spread, ½ for a rare rate, and 1 for a constant coefficient of variation.
  return areas.length >= 8 && slope > Math.max(0.65, 4 * se);
}

/** Estimates whose mean lies within this many of their standard deviations of a bound feel that bound. */
const NEAR_BOUND = 3;

/**
 * Published estimates are normal, in whatever units they come, unless they are rates that lie near a bound. Proportions
 * are never declared as rates, and must give what the same figures give as percentages.
 */
function publishedRateScale({ estimate, variance, rateScale }: Sample, values: Float64Array): number | undefined {
  // A proportion's variance is at most p(1 − p), which is that of a single answer.
  const scale = rateScale ?? (median(estimate.map((p, area) => variance[area] - p * (1 - p))) < 0 ? 1 : NaN);
  const mean = sum(values) / values.length;
  const sd = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
  return Math.min(mean, scale - mean) < NEAR_BOUND * Math.max(sd, Math.sqrt(median(variance))) ? scale : undefined;
}

/** Below this many degrees of freedom the sample says little about how much clusters differ within an area. */
const FEW_CLUSTER_DEGREES = 5;

/** With about one cluster in each area, a cluster's effect cannot be told from its area's, and each is given half. */
function withClusterFloor(
  within: WithinAreas,
  areas: readonly AreaRecords[],
  scale: Scale,
  notices: Notice[],
): WithinAreas {
  if (areas[0].clusters.length === 0 || within.clusterDegrees >= FEW_CLUSTER_DEGREES) return within;
  const means = Float64Array.from(areas, ({ mean }) => (scale === "log" ? Math.log(mean[0]) : mean[0]));
  const centre = sum(means) / means.length;
  const noise = sum(areas.map(({ kishSize }) => within.errorVariance / kishSize)) / areas.length;
  const half = Math.max(0, sum(means.map((mean) => (mean - centre) ** 2)) / (means.length - 1) - noise) / 2;
  const trust = within.clusterDegrees / FEW_CLUSTER_DEGREES;
  const clusterVariance = trust * within.clusterVariance + (1 - trust) * half;
  notices.push({
    code: "clusters-like-areas",
    message:
      "Hardly any area has more than one sampled cluster, so the sample cannot tell how much clusters differ within an area. The model assumes that they differ about as much as areas do.",
  });
  return { ...within, clusterVariance, totalVariance: within.totalVariance + clusterVariance - within.clusterVariance };
}

/** The frame's area means of a covariate; undefined if it is a category there. */
export function areaMeansOf({ design }: ModelInput, name: string): Float64Array | undefined {
  return design.columns[design.names.indexOf(name)];
}

/** Sample means that stray from the frame's by this many times their sampling variance are not means of the same thing. */
const MOST_DISAGREEMENT = 3;

/** Which covariates of the records can correct each area's sample for being untypical of its area. */
function usableCovariates(input: ModelInput, records: RecordSummary, notices: Notice[]): boolean[] {
  const areas = records.areas.filter((area) => area !== undefined);
  const width = 1 + records.covariates.length;
  return records.covariates.map(({ name, hasGaps }, j) => {
    const means = areaMeansOf(input, name);
    const alone = areas.map((area) => covariateAsOutcome(area, j + 1, width));
    const { errorVariance, clusterVariance } = fitWithinAreas(alone, () => 1, []);
    const size = extent(areas.map(({ mean }) => Math.abs(mean[j + 1])))[1];
    // A figure about the area that was copied onto its records adds nothing.
    if (!means || (!hasGaps && !(errorVariance + clusterVariance > 1e-18 * size * size))) return false;
    const scores = records.areas.flatMap((own, area) => {
      if (!own) return [];
      const hidden = own.clusters.length === 0 ? own.kishSize / (input.sample.size?.[area] || own.kishSize) : 1;
      const variance = clusterVariance * squaredShares(own) + (hidden * errorVariance) / own.kishSize;
      return (own.mean[j + 1] - means[area]) / Math.sqrt(variance);
    });
    const count = scores.length;
    const isBiased = Math.abs(sum(scores)) > 5 * Math.sqrt(count);
    const isScattered = sum(scores.map((z) => z * z)) > MOST_DISAGREEMENT * count + 10;
    if (!hasGaps && !isBiased && !isScattered) return true;
    const problem = hasGaps
      ? `Some respondents have no number for ${quoted(name)}`
      : `The respondents' values of ${quoted(name)} do not agree with the frame's area means, as if one were in other units or from another year`;
    notices.push({ code: "covariate-of-areas-only", message: `${problem}, so only the frame's values were used.` });
    return false;
  });
}

function covariateAsOutcome(area: AreaRecords, j: number, width: number): AreaRecords {
  return {
    ...area,
    products: area.products.subarray(j * width + j, j * width + j + 1),
    clusters: area.clusters.map((cluster) => ({ ...cluster, deviation: cluster.deviation.subarray(j, j + 1) })),
  };
}

/** The scale on which the areas' effects are normal. */
export type Scale = "identity" | "logit" | "log";
