import { clamp, filled, median, sum } from "../../../numerics/vectors.js";
import type { AreaRecords, RecordSummary } from "../../../survey/direct/record-summary.js";
import type { ModelInput } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import type { Measurement, Scale } from "./measurement.js";
import { areaMeansOf, levelOf } from "./measurement.js";
import { moderated } from "./moderated-variances.js";
import { unitsOf } from "./units.js";
import type { WithinAreas } from "./within-areas.js";
import { ownVarianceRatio, squaredShares } from "./within-areas.js";

/** What each area's own sample says of η, its value on the model's scale. */
export interface Observations {
  scale: Scale;
  /** A value is `origin + unit × link⁻¹(η)`, so that the model works with numbers near 1 whatever the data's units. */
  origin: number;
  unit: number;
  /** The direct estimate in those units; NaN where there is none. */
  direct: Float64Array;
  /** 1 over the variance on the identity scale, the effective size of a rate, and 1 over the squared CV on the log scale. */
  precision: Float64Array;
  /** Of that precision; Infinity where it is known. */
  degrees: Float64Array;
  /** The sample estimates η + offset, where its covariates differ from those of its whole area. */
  offset: Float64Array;
  /** What a finite number of units and clusters adds to the variance of η. */
  finiteVariance: Float64Array;
  /** The value of an area that is known without error, in the data's units; otherwise NaN. */
  exact: Float64Array;
  /** For a rate whose units are known: how many there are, how many were asked, and how many of those said yes. */
  counts?: { units: Float64Array; asked: Float64Array; yes: Float64Array };
}

/** The precision that stands for a value with no sampling error. */
const EXACT = 1e8;

export function observationsOf(measurement: Measurement, input: ModelInput): Observations {
  const { scale, origin, unit, within } = measurement;
  const { sample, column } = input;
  const records = column?.records;
  const areas = sample.estimate.length;
  const observations: Observations = {
    scale,
    origin,
    unit,
    direct: sample.estimate.map((value) => (value - origin) / unit),
    precision: filled(areas, 0),
    degrees: filled(areas, Infinity),
    offset: filled(areas, 0),
    finiteVariance: filled(areas, 0),
    exact: sample.estimate.map((value, area) => (sample.variance[area] === 0 ? value : NaN)),
  };
  const asked = column?.sizes?.respondents ?? sample.size;
  const units = unitsOf(input);
  const plainMean = (area: number): number => records?.areas[area]?.plainMean ?? sample.estimate[area];
  if (within && records) fromRecords(observations, { ...measurement, within }, input, records, units);
  else if (sample.binomial && sample.size) observations.precision.set(sample.size);
  else fromVariances(observations, input, units);

  for (let area = 0; units && asked && !column?.varianceIsGiven && area < areas; area++)
    if (asked[area] > 0 && asked[area] >= units[area]) observations.exact[area] = plainMean(area);
  if (sample.binomial && units && asked) {
    const own = asked.map((n, area) => (Number.isNaN(sample.estimate[area]) ? 0 : n));
    const yes = own.map((n, area) => n && (n * plainMean(area)) / unit);
    observations.counts = { units, asked: own, yes };
  }
  observations.exact.forEach((value, area) => {
    // A complete count of a few units is still a small sample of the chance p behind them.
    if (Number.isNaN(value) || (observations.counts && (asked?.[area] ?? 0) >= observations.counts.units[area])) return;
    observations.direct[area] = (value - origin) / unit;
    observations.precision[area] = EXACT;
    observations.degrees[area] = Infinity;
    observations.offset[area] = 0;
  });
  return observations;
}

/** The variance of one answer at a mean, up to a constant. */
function varianceFunction(scale: Scale, mean: number): number {
  return scale === "logit" ? mean * (1 - mean) : scale === "log" ? mean * mean : 1;
}

/** Estimates with variances of their own. Where the sizes are known, those variances are treated as estimates. */
function fromVariances(
  observations: Observations,
  { sample, column }: ModelInput,
  units: Float64Array | undefined,
): void {
  const { scale, unit, direct } = observations;
  const typical = varianceFunction(scale, sum(direct) / sampledAreas(sample).length);
  const sizes = column?.sizes;
  const ratio =
    column &&
    sizes?.effective.map(
      (n, area) => (n * (column.variance[area] || NaN)) / (unit * unit * varianceFunction(scale, direct[area])),
    );
  const middle = ratio ? median(ratio) : NaN;
  const estimated =
    sizes && ratio?.some(Number.isFinite)
      ? moderated(
          ratio.map((value) => (Number.isFinite(value) ? value / middle : NaN)),
          column.degrees ?? sizes.effective.map((n) => n - 1),
        )
      : undefined;
  for (const area of sampledAreas(sample)) {
    if (!(estimated && sizes && sizes.effective[area] > 0)) {
      observations.precision[area] =
        (unit * unit * (varianceFunction(scale, direct[area]) || typical)) / sample.variance[area];
      continue;
    }
    // A given standard error, like one found with a finite-population correction, already allows for the units asked.
    const isCorrected = column?.varianceIsGiven || column?.hasFiniteCorrection;
    const unasked = units && !isCorrected ? Math.max(1 / EXACT, 1 - sizes.respondents[area] / units[area]) : 1;
    observations.precision[area] = sizes.effective[area] / (middle * estimated.ratio[area] * unasked);
    observations.degrees[area] = estimated.degrees[area];
  }
}

/** Each area's mean as the sum of its covariates' part, its clusters' effects and its respondents' errors. */
function fromRecords(
  observations: Observations,
  { within, squaredCv }: Measurement & { within: WithinAreas },
  input: ModelInput,
  records: RecordSummary,
  units: Float64Array | undefined,
): void {
  const { scale, unit, direct } = observations;
  const { clusterVariance, errorVariance, totalVariance, slopes } = within;
  const isCount = input.sample.binomial;
  const sampled = sampledAreas(input.sample).flatMap((area) => {
    const own = records.areas[area];
    return own ? [{ area, own }] : [];
  });
  // A rate's variance follows from the rate itself, so only other outcomes have variances to moderate.
  const ratios = records.areas.map((own) => own && !isCount && ownVarianceRatio(own, within, levelOf(own, squaredCv)));
  const [ratio, degrees] = (["ratio", "degrees"] as const).map((field) =>
    Float64Array.from(ratios, (found) => (found ? found[field] : NaN)),
  );
  const estimated = isCount ? undefined : moderated(ratio, degrees);
  // This takes a variance of answers to one of η, at the typical area.
  const typical = sum(direct) / sampled.length;
  const slope =
    scale === "logit" ? (isCount ? totalVariance / unit : unit * typical * (1 - typical)) : scale === "log" ? 1 : unit;
  const areaMeans = records.covariates.map(({ name }) => areaMeansOf(input, name));
  const inClusters = (own: AreaRecords): number =>
    records.hasExpansionWeights ? own.unitsInClusters : own.respondents;
  const clusterSize =
    sum(sampled.map(({ own }) => inClusters(own))) / sum(sampled.map(({ own }) => own.clusters.length));
  const covariateVariance = Math.max(0, totalVariance - clusterVariance - errorVariance);

  for (let area = 0; units && area < direct.length; area++) {
    // The errors of a rate's unasked units are added afterwards, as binomial counts.
    const fromErrors = isCount ? 0 : errorVariance / units[area];
    observations.finiteVariance[area] =
      (fromErrors + (clusterVariance && clusterVariance * Math.min(1, clusterSize / units[area]))) / slope ** 2;
  }
  for (const { area, own } of sampled) {
    const total = units?.[area] ?? Infinity;
    const covered = Math.min(1, Math.max(inClusters(own) / total, own.fraction || 0));
    // Replicate weights hide the clusters, whose effect then shows only in the effective size.
    const hidden = own.clusters.length === 0 ? own.kishSize / (input.sample.size?.[area] || own.kishSize) : 1;
    const fromErrors = errorVariance * (hidden / own.kishSize - (isCount ? 0 : 1 / total));
    // A sample that misses a skewed outcome's upper tail is both too low and too sure, so it may not look surer than most.
    const ownRatio = Math.max(scale === "log" ? 1 : 0, estimated?.ratio[area] ?? 1);
    const variance = ownRatio * (clusterVariance * squaredShares(own) * (1 - covered) + fromErrors);
    const perAnswer = isCount
      ? totalVariance
      : scale === "log"
        ? 1
        : unit * unit * (varianceFunction(scale, direct[area]) || typical * (1 - typical));
    observations.precision[area] = variance > perAnswer / EXACT ? perAnswer / variance : EXACT;
    observations.degrees[area] = estimated?.degrees[area] ?? Infinity;

    const gap =
      sum(slopes.map((value, j) => value && value * (own.mean[j + 1] - (areaMeans[j]?.[area] ?? NaN)))) / slope;
    const unasked = 1 - own.respondents / total;
    if (isCount) observations.offset[area] = unasked > 0 ? clamp(gap / unasked, -3, 3) : 0;
    // The mean of a few values whose covariates happen to be average falls short of the mean of many.
    else observations.offset[area] = gap - (scale === "log" ? (covariateVariance * unasked) / (2 * own.kishSize) : 0);
  }
}
