import { cholesky, choleskyInverse, choleskyLogDeterminant, choleskySolve } from "../../numerics/dense.js";
import type { Respondents } from "../../survey/census/respondents.js";

/** The records reduced to what the likelihood of t = zᵀβ + area effect + cluster effect + error needs. */
export interface GroupSums {
  /** The number of coefficients. Each vector here has one more entry, for t. */
  size: number;
  records: number;
  firstGroup: Int32Array;
  /** Each group's total of its records' precisions, and its mean vector. */
  weights: Float64Array;
  means: Float64Array;
  /** The lower triangle of the cross-products about the groups' means. */
  within: Float64Array;
}

export interface Variances {
  /** Of each area's effect. */
  area(area: number): number;
  cluster: number;
  /** Of the error of a record whose precision is 1. */
  error: number;
}

/** `rows` holds each record's z and then its t. A record's error has the variance `error` over its precision. */
export function groupSums(
  { firstGroup, firstRecord }: Pick<Respondents, "firstGroup" | "firstRecord">,
  rows: Float64Array,
  size: number,
  precisions?: Float64Array,
): GroupSums {
  const width = size + 1;
  const groups = firstRecord.length - 1;
  const weights = new Float64Array(groups);
  const means = new Float64Array(groups * width);
  const within = new Float64Array(width * width);
  const gap = new Float64Array(width);
  for (let group = 0; group < groups; group++) {
    // Welford's update, which leaves exact zeros in the columns that are constant within a group.
    for (let record = firstRecord[group]; record < firstRecord[group + 1]; record++) {
      const precision = precisions?.[record] ?? 1;
      const share = precision / (weights[group] + precision);
      for (let j = 0; j < width; j++) {
        gap[j] = rows[record * width + j] - means[group * width + j];
        means[group * width + j] += share * gap[j];
      }
      addOuterProduct(within, gap, weights[group] * share);
      weights[group] += precision;
    }
  }
  return { size, records: firstRecord[groups], firstGroup, weights, means, within };
}

/** The sums of a model without clusters, in which each sampled area is one group. */
export function areaSums({ firstGroup, firstRecord }: Respondents, rows: Float64Array, size: number): GroupSums {
  const starts = firstGroup.map((group) => firstRecord[group]);
  const distinct = Int32Array.from(new Set(starts));
  let group = 0;
  const ofAreas = starts.map((start, area) => (area > 0 && start > starts[area - 1] ? ++group : group));
  return groupSums({ firstGroup: ofAreas, firstRecord: distinct }, rows, size);
}

/** Adds factor·vvᵀ to the lower triangle. */
export function addOuterProduct(matrix: Float64Array, vector: Float64Array, factor: number): void {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    const scaled = factor * vector[i];
    if (scaled !== 0) for (let j = 0; j <= i; j++) matrix[i * size + j] += scaled * vector[j];
  }
}

/** Generalised least squares at given variances. `prior` is each coefficient's prior precision about 0; by default all are flat. */
export function solve(
  sums: GroupSums,
  { area: varianceOf, cluster, error }: Variances,
  prior?: Float64Array,
): Solution {
  const { size, firstGroup, weights, means } = sums;
  const width = size + 1;
  const products = sums.within.map((value) => value / error);
  const mean = new Float64Array(width);
  const gap = new Float64Array(width);
  let logDeterminant = sums.records * Math.log(error);
  for (let area = 0; area + 1 < firstGroup.length; area++) {
    if (firstGroup[area] === firstGroup[area + 1]) continue;
    let total = 0;
    mean.fill(0);
    for (let group = firstGroup[area]; group < firstGroup[area + 1]; group++) {
      const precision = 1 / (cluster + error / weights[group]);
      const share = precision / (total + precision);
      for (let j = 0; j < width; j++) {
        gap[j] = means[group * width + j] - mean[j];
        mean[j] += share * gap[j];
      }
      if (total > 0) addOuterProduct(products, gap, total * share);
      if (cluster > 0) logDeterminant += Math.log1p((cluster * weights[group]) / error);
      total += precision;
    }
    const inflation = varianceOf(area) * total;
    addOuterProduct(products, mean, total / (1 + inflation));
    logDeterminant += Math.log1p(inflation);
  }
  return new Solution(products, size, logDeterminant, prior);
}

/**
 * The same for the sums of `areaSums` and an error variance of 1, as a function of the area variance. Areas with
 * equal sample sizes are added up once, so each solution takes little time however many areas there are.
 */
export function solverByRatio({ size, firstGroup, weights, means, within }: GroupSums): (ratio: number) => Solution {
  const width = size + 1;
  const bySize = new Map<number, { areas: number; products: Float64Array }>();
  for (let area = 0; area + 1 < firstGroup.length; area++) {
    const [first, end] = [firstGroup[area], firstGroup[area + 1]];
    if (first === end) continue;
    const alike = bySize.get(weights[first]) ?? { areas: 0, products: new Float64Array(width * width) };
    bySize.set(weights[first], alike);
    alike.areas++;
    addOuterProduct(alike.products, means.subarray(first * width, (first + 1) * width), 1);
  }
  return (ratio) => {
    const products = within.slice();
    let logDeterminant = 0;
    for (const [count, alike] of bySize) {
      const precision = count / (1 + count * ratio);
      for (let cell = 0; cell < products.length; cell++) products[cell] += precision * alike.products[cell];
      logDeterminant += alike.areas * Math.log1p(count * ratio);
    }
    return new Solution(products, size, logDeterminant);
  };
}

export class Solution {
  /** log|V|, less the part that comes from the records' precisions. */
  readonly logDeterminant: number;
  /** log|ZᵀV⁻¹Z + the prior's precision|. */
  readonly logInformation: number;
  /** The weighted sum of squares that is left, with the prior's penalty. */
  readonly squares: number;
  private readonly factor: Float64Array;
  private readonly products: Float64Array;
  private readonly size: number;

  /** `products` is the lower triangle of [Z t]ᵀV⁻¹[Z t]. */
  constructor(products: Float64Array, size: number, logDeterminant: number, prior?: Float64Array) {
    const width = size + 1;
    const factor = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) factor[i * size + j] = products[i * width + j];
      factor[i * size + i] += prior?.[i] ?? 0;
    }
    cholesky(factor, size, 1e-15);
    this.size = size;
    this.factor = factor;
    this.products = products.subarray(size * width, size * width + size);
    this.logDeterminant = logDeterminant;
    this.logInformation = choleskyLogDeterminant(factor, size);
    this.squares = this.coefficients().reduce(
      (left, value, j) => left - value * this.products[j],
      products[width * width - 1],
    );
  }

  coefficients(): Float64Array {
    const coefficients = this.products.slice();
    choleskySolve(this.factor, this.size, coefficients);
    return coefficients;
  }

  covariance(): Float64Array {
    return choleskyInverse(this.factor, this.size);
  }
}

/** The symmetric matrix with this lower triangle. */
export function mirrored(lower: Float64Array, size: number): Float64Array {
  return lower.map((_, cell) => {
    const [i, j] = [Math.floor(cell / size), cell % size];
    return lower[Math.max(i, j) * size + Math.min(i, j)];
  });
}
