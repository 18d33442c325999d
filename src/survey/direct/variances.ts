import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { makePositiveSemiDefinite } from "../../numerics/dense.js";
import { clamp, extent, indicesWhere } from "../../numerics/vectors.js";
import type { DirectColumn, DirectEstimates, Sizes } from "./direct.js";
import type { Sample } from "./sample.js";

export const VARIANCE_CHOICES = ["direct", "pooled", "pool-small", "truncated", "shrunk"] as const;
export type VarianceChoice = (typeof VARIANCE_CHOICES)[number];

export interface VarianceSettings {
  choice: VarianceChoice;
  /** For `truncated`, as proportions. */
  limits?: readonly [number, number];
  /** Take a given variance of 0 to mean that there is no sampling error. */
  zeroIsExact?: boolean;
}

/** Below this size, `pool-small` trusts the pooled variance over the area's own. */
export const SMALL_SAMPLE = 50;

/** p(1 − p)/(n − 0.99): the 0.99 of Longford (1999) keeps a sample of one finite. */
export function pooledRateVariance(unitVariance: number, size: number): number {
  return unitVariance / (size - 0.99);
}

/** The sampling variances that the models will use. An area left without one counts as unsampled. */
export function sampleOf(published: DirectColumn, settings: VarianceSettings, notices: Notice[]): Sample {
  const column = published.withBounds ? { ...published, ...published.withBounds } : published;
  const { estimate, sizes, rateScale, binomial } = column;
  if (settings.choice !== "direct" && !sizes) {
    throw new AreawiseError(
      "unsupported-combination",
      `${mention("variances", settings.choice)} needs sample sizes. Add ${mention("size")}, or leave ${mention("variances")} out.`,
    );
  }
  if (keepsOwnVariances(column, settings.choice))
    return { estimate, variance: column.variance, size: sizes?.effective, rateScale, binomial };
  // Other software prints 1e-15 for the standard error of an area in one cluster.
  const negligible = column.varianceIsGiven ? 1e-22 * extent(column.variance)[1] : 0;
  const own = column.variance.map((variance) => (variance > negligible ? variance : NaN));
  const pooled = sizes ? pooledVariances(column, sizes) : own;
  const chosen = sizes ? chooseVariances(column, sizes, own, pooled, settings) : own;
  const isExact = (area: number): boolean =>
    column.exact[area] === 1 || (settings.zeroIsExact === true && column.variance[area] <= negligible);
  const lacking = indicesWhere(
    estimate.length,
    (area) => !Number.isNaN(estimate[area]) && !isExact(area) && Number.isNaN(chosen[area]),
  );
  const variance = chosen.map((value, area) =>
    Number.isNaN(estimate[area]) ? NaN : isExact(area) ? 0 : value || pooled[area],
  );
  notices.push(...lackingNotices(lacking, variance));
  const usable = estimate.map((value, area) => (Number.isNaN(variance[area]) ? NaN : value));
  const size = sizes?.effective.map((n, area) => (Number.isNaN(usable[area]) ? 0 : n));
  return { estimate: usable, variance, size, rateScale, binomial };
}

function chooseVariances(
  column: DirectColumn,
  sizes: Sizes,
  own: Float64Array,
  pooled: Float64Array,
  settings: VarianceSettings,
): Float64Array {
  switch (settings.choice) {
    case "direct":
      return own;
    case "pooled":
      return pooled;
    case "pool-small":
      return own.map((variance, area) =>
        sizes.effective[area] < SMALL_SAMPLE - 1e-9 || Number.isNaN(variance) ? pooled[area] : variance,
      );
    case "truncated":
      return truncatedVariances(column, sizes, settings.limits ?? [0.25, 0.75]);
    case "shrunk":
      return shrunkVariances(column, sizes, pooled);
  }
}

/** The rate, or mean, of all the areas together. */
function nationalValue({ estimate, sizes }: DirectColumn): number {
  return weightedMean(estimate, (area) => sizes?.weight[area] ?? 1);
}

function weightedMean(values: Float64Array, weightOf: (area: number) => number): number {
  let total = 0;
  let weight = 0;
  for (let area = 0; area < values.length; area++) {
    const w = weightOf(area);
    if (Number.isNaN(values[area]) || !(w > 0)) continue;
    total += w * values[area];
    weight += w;
  }
  return total / weight;
}

/** The variance of one respondent's answer, pooled over the areas; NaN if the data show none. */
export function pooledUnitVariance(column: DirectColumn, sizes: Sizes): number {
  const national = nationalValue(column);
  const pooled = isRateOfAnswers(column)
    ? national * ((column.rateScale ?? 1) - national)
    : weightedMean(
        sizes.withinVariance,
        (area) =>
          sizes.effective[area] - (column.varianceIsGiven ? 1 : sizes.effective[area] / sizes.respondents[area]),
      );
  return pooled > 0 ? pooled : NaN;
}

function isRateOfAnswers({ binomial, varianceIsGiven, rateScale }: DirectColumn): boolean {
  return binomial || (varianceIsGiven && rateScale !== undefined);
}

function pooledVariances(column: DirectColumn, sizes: Sizes): Float64Array {
  const unitVariance = pooledUnitVariance(column, sizes);
  const isRate = isRateOfAnswers(column);
  return sizes.effective.map((size, area) =>
    size >= 1
      ? isRate
        ? pooledRateVariance(unitVariance, size)
        : (unitVariance / size) * expansion(column, area)
      : NaN,
  );
}

/** A total's variance is pooled as that of the total over its area's weight, so it is this many times larger. */
function expansion({ indicator, sizes }: DirectColumn, area: number): number {
  return indicator?.overAreas === "sum" && sizes ? sizes.weight[area] ** 2 : 1;
}

function truncatedVariances(column: DirectColumn, sizes: Sizes, [low, high]: readonly [number, number]): Float64Array {
  if (!isRateOfAnswers(column)) {
    throw new AreawiseError(
      "unsupported-combination",
      `${mention("variances", "truncated")} is for rates, and this outcome is a mean. Choose pooled, pool-small or shrunk.`,
    );
  }
  const scale = column.rateScale ?? 1;
  return column.estimate.map((value, area) => {
    const rate = clamp(value / scale, low, high);
    const size = sizes.effective[area];
    return size > 1.01 ? (scale * scale * rate * (1 - rate)) / (size - 1) : NaN;
  });
}

/**
 * Longford (1999, A.1): a weighted mean of each area's own variance and the pooled one. The own variance has sampling
 * error, and the pooled one misses the real differences between areas. Those differences are estimated as the spread
 * of the own variances, less the part that sampling explains.
 */
function shrunkVariances(column: DirectColumn, sizes: Sizes, pooled: Float64Array): Float64Array {
  const unitVariance = pooledUnitVariance(column, sizes);
  const scale = column.rateScale ?? 1;
  const rate = nationalValue(column) / scale;
  const chance = sizes.effective.map((n) => {
    if (!(n > 1.01)) return NaN;
    if (!isRateOfAnswers(column)) return (2 * unitVariance * unitVariance) / (n - 1);
    return scale ** 4 * varianceOfRateProduct(rate, n) * (n / (n - 1)) ** 2;
  });
  const excess = column.variance.map(
    (variance, area) =>
      ((variance / expansion(column, area)) * sizes.effective[area] - unitVariance) ** 2 - chance[area],
  );
  const differences = Math.max(0, weightedMean(excess, (area) => sizes.effective[area]) || 0);
  return pooled.map((value, area) => {
    const trust = differences / (differences + chance[area]);
    return Number.isNaN(trust + column.variance[area]) ? value : trust * column.variance[area] + (1 - trust) * value;
  });
}

/** var{y(1 − y)} for a share y of n answers. The 1999 paper prints this as the variance of y(1 − y)/n. */
export function varianceOfRateProduct(p: number, n: number): number {
  return (p * (1 - p) * (n - 1) * ((n - 1) * (1 - 2 * p) ** 2 + 2 * p * (1 - p))) / n ** 3;
}

function lackingNotices(lacking: readonly number[], variance: Float64Array): Notice[] {
  const replaced = lacking.filter((area) => variance[area] > 0);
  const lost = lacking.filter((area) => Number.isNaN(variance[area]));
  const notices: Notice[] = [
    {
      code: "pooled-variance",
      message: `${counted(replaced.length, "area has", "areas have")} a sampling variance that is 0 or missing, which is not certainty; the pooled variance was used there.`,
      areas: replaced,
      note: "pooled variance used",
    },
    {
      code: "no-usable-variance",
      message: `${counted(lost.length, "area has", "areas have")} an estimate whose variance is 0 or missing, and no pooled variance can stand in, so no model uses that estimate. Give sample sizes with ${mention("size")}, or, if 0 means a complete count, add ${mention("zeroIsExact")}.`,
      areas: lost,
      note: "no usable variance",
    },
  ];
  return notices.filter(({ areas }) => areas?.length);
}

/** Each area's K × K sampling correlations: its own where its own variances are in use, and pooled ones elsewhere. */
export function samplingCorrelations(
  { columns, covariances, areas }: DirectEstimates,
  samples: readonly Sample[],
): Float64Array | undefined {
  if (covariances === undefined) return undefined;
  const size = samples.length;
  const own = columns.length;
  const correlations = new Float64Array(areas.length * size * size);
  for (let k = 0; k < own; k++) {
    for (let l = 0; l < k; l++) {
      const covariance = columns[k].variance.map((_, area) => covariances[(area * own + k) * own + l]);
      const weightOf = (area: number): number =>
        Number.isNaN(covariance[area]) ? 0 : (samples[k].size?.[area] ?? 1) * (samples[l].size?.[area] ?? 1);
      const [first, second] = [columns[k].variance, columns[l].variance];
      const pooled =
        weightedMean(covariance, weightOf) / Math.sqrt(weightedMean(first, weightOf) * weightedMean(second, weightOf));
      for (let area = 0; area < areas.length; area++) {
        const isOwn = samples[k].variance[area] === first[area] && samples[l].variance[area] === second[area];
        const correlation = clamp(
          (isOwn ? covariance[area] / Math.sqrt(first[area] * second[area]) : pooled) || 0,
          -1,
          1,
        );
        correlations[(area * size + k) * size + l] = correlation;
        correlations[(area * size + l) * size + k] = correlation;
      }
    }
  }
  for (let area = 0; area < areas.length; area++) {
    const matrix = correlations.subarray(area * size * size, (area + 1) * size * size);
    for (let k = 0; k < size; k++) matrix[k * size + k] = 1;
    makePositiveSemiDefinite(matrix, size);
  }
  return correlations;
}

/** Whether every sampled area keeps its own variance, in which case no column needs to be copied. */
function keepsOwnVariances(
  { estimate, variance, exact, sizes, varianceIsGiven }: DirectColumn,
  choice: VarianceChoice,
): boolean {
  if (varianceIsGiven || sizes === undefined || (choice !== "direct" && choice !== "pool-small")) return false;
  const least = choice === "direct" ? 1 : SMALL_SAMPLE;
  const { effective } = sizes;
  for (let area = 0; area < estimate.length; area++) {
    const isKept =
      effective[area] > 0
        ? variance[area] > 0 && effective[area] >= least && exact[area] !== 1
        : Number.isNaN(estimate[area]) && Number.isNaN(variance[area]);
    if (!isKept) return false;
  }
  return true;
}
