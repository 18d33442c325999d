import { cholesky, choleskySolve, dot, quadraticForm } from "../../../numerics/dense.js";
import { sum, tabulate } from "../../../numerics/vectors.js";
import type { AreaRecords } from "../../../survey/direct/record-summary.js";

/** How respondents differ within areas: y = area's mean + slopes·x + cluster effect + error. It is plain data. */
export interface WithinAreas {
  /** For each covariate of the records; 0 for one that is not used. */
  slopes: Float64Array;
  clusterVariance: number;
  errorVariance: number;
  /** Of the outcome itself, before the covariates explain any of it. */
  totalVariance: number;
  /** Behind `clusterVariance`. */
  clusterDegrees: number;
}

/** The covariates are fitted within areas only with this many degrees of freedom for each. */
const DEGREES_PER_SLOPE = 15;

/**
 * Fits the variation within areas by weighted least squares and moments. Each area's outcome is first divided by its
 * `level`: 1 for most outcomes, and the area's own mean for one whose spread grows with it.
 */
export function fitWithinAreas(
  areas: readonly AreaRecords[],
  level: (area: AreaRecords) => number,
  used: readonly boolean[],
): WithinAreas {
  const width = 1 + used.length;
  const pooled = new Float64Array(width * width);
  let degrees = 0;
  for (const area of areas) {
    degrees += area.kishSize - 1;
    const scale = (j: number): number => (j === 0 ? 1 / level(area) : 1);
    for (let at = 0; at < pooled.length; at++)
      pooled[at] += area.kishSize * area.products[at] * scale(Math.floor(at / width)) * scale(at % width);
  }
  const count = used.filter(Boolean).length;
  const isUsed = (j: number): boolean => used[j] && degrees >= DEGREES_PER_SLOPE * count;
  const size = used.length;
  const factor = tabulate(size * size, (at) => {
    const [j, k] = [Math.floor(at / size), at % size];
    return isUsed(j) && isUsed(k) ? pooled[(j + 1) * width + k + 1] : 0;
  });
  const slopes = tabulate(size, (j) => (isUsed(j) ? pooled[j + 1] : 0));
  const rank = cholesky(factor, size, 1e-9);
  choleskySolve(factor, size, slopes);

  // Fitted slopes make the residuals look smaller than they are, and add an error of their own.
  const inflation = rank > 0 ? (degrees + rank) / (degrees - rank) : 1;
  const [errors, clusters] = [
    { squares: 0, degrees: 0 },
    { squares: 0, errors: 0, degrees: 0 },
  ];
  for (const area of areas) {
    const { total, betweenClusters } = residualSpread(area, slopes, level(area));
    const parts = area.clusters.length > 0 ? area.clusters : [{ share: 1, kishSize: area.kishSize }];
    const concentration = sum(parts.map(({ share }) => share * share));
    errors.squares += area.kishSize * Math.max(0, total - betweenClusters);
    errors.degrees += area.kishSize * sum(parts.map(({ share, kishSize }) => share * (1 - 1 / kishSize)));
    clusters.squares += betweenClusters / concentration;
    clusters.errors += sum(parts.map(({ share, kishSize }) => (share * (1 - share)) / kishSize)) / concentration;
    clusters.degrees += 1 / concentration - 1;
  }
  // Where every cluster is one respondent, the two levels are one.
  const errorVariance = errors.degrees > 0.5 ? errors.squares / errors.degrees : clusters.squares / clusters.errors;
  const clusterVariance =
    clusters.degrees > 0.5 ? Math.max(0, (clusters.squares - errorVariance * clusters.errors) / clusters.degrees) : 0;
  const explained = dot(slopes, pooled.subarray(1, width)) / degrees || 0;
  return {
    slopes,
    clusterVariance: inflation * clusterVariance,
    errorVariance: inflation * errorVariance,
    totalVariance: clusterVariance + errorVariance + explained,
    clusterDegrees: clusters.degrees,
  };
}

/** The weighted mean square of an area's residuals about their mean, and the part of it that lies between clusters. */
function residualSpread(
  area: AreaRecords,
  slopes: Float64Array,
  level: number,
): { total: number; betweenClusters: number; ofMean: number } {
  const contrast = Float64Array.of(1 / level, ...slopes.map((slope) => -slope));
  let betweenClusters = 0;
  let ofMean = 0;
  for (const { share, deviation } of area.clusters) {
    const squared = dot(contrast, deviation) ** 2;
    betweenClusters += share * squared;
    ofMean += share * share * squared;
  }
  return { total: Math.max(0, quadraticForm(area.products, contrast.length, contrast)), betweenClusters, ofMean };
}

/** An area's own variance over the one that the fit expects of it, and its degrees of freedom: its clusters less 1. */
export function ownVarianceRatio(
  area: AreaRecords,
  within: WithinAreas,
  level: number,
): { ratio: number; degrees: number } {
  const { clusterVariance, errorVariance } = within;
  const { total, ofMean } = residualSpread(area, within.slopes, level);
  if (area.clusters.length === 0)
    return { ratio: total / (errorVariance * (1 - 1 / area.kishSize)), degrees: area.kishSize - 1 };
  const varianceOf = ({ kishSize }: { kishSize: number }): number => clusterVariance + errorVariance / kishSize;
  const whole = sum(area.clusters.map((cluster) => cluster.share ** 2 * varianceOf(cluster)));
  const expected = sum(
    area.clusters.map((cluster) => cluster.share ** 2 * ((1 - 2 * cluster.share) * varianceOf(cluster) + whole)),
  );
  return { ratio: ofMean / expected, degrees: 1 / squaredShares(area) - 1 };
}

/** One over the effective number of an area's clusters. */
export function squaredShares({ clusters }: AreaRecords): number {
  return sum(clusters.map(({ share }) => share * share));
}

/** Whether the outcome's spread within areas grows in proportion to their means, as that of incomes and prices does. */
export function spreadGrowsWithMean(areas: readonly AreaRecords[]): boolean {
  // One wild answer raises both its area's mean and its spread, so the area with the widest spread has no say.
  const spreadOf = ({ kishSize, products }: AreaRecords): number => (kishSize > 1.5 ? products[0] : 0);
  const widest = areas.reduce((most, area) => Math.max(most, spreadOf(area)), 0);
  const usable = areas.filter((area) => spreadOf(area) > 0 && (spreadOf(area) < widest || areas.length < 10));
  const weights = usable.map(({ kishSize }) => 1 / (2 / (kishSize - 1) + 0.25));
  const centred = (values: number[]): number[] => {
    const mean = sum(values.map((value, i) => value * weights[i])) / sum(weights);
    return values.map((value) => value - mean);
  };
  const x = centred(usable.map(({ mean }) => Math.log(mean[0])));
  const y = centred(
    usable.map(({ products, kishSize }) => Math.log(products[0] / (1 - 1 / kishSize)) + 1 / (kishSize - 1)),
  );
  const information = sum(x.map((value, i) => weights[i] * value * value));
  const slope = sum(x.map((value, i) => weights[i] * value * y[i])) / information;
  // The log variance rises with the log mean by 0 for a constant spread, and by 2 for a proportional one.
  return slope > Math.max(1, 2 / Math.sqrt(information));
}
