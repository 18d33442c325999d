import { cholesky, choleskyInverse, choleskySolve, dot, multiply } from "../../numerics/dense.js";
import { chiSquareUpperTail } from "../../numerics/distributions.js";
import { extent, sum, tabulate } from "../../numerics/vectors.js";
import { type Respondents, recordsOf } from "../../survey/census/respondents.js";
import type { BrokenLine } from "./errors.js";
import { addOuterProduct, mirrored } from "./mixed.js";

/** How the weights depend on the outcome, given the covariates and the area. */
export interface WeightModel {
  /** Undefined if there is no sign that they do. */
  tilt: BrokenLine | undefined;
  /** The evidence that they do is strong. */
  isClear: boolean;
  /** The test that the log of the weight has no slope in the transformed outcome, and that slope's variance. */
  pValue: number;
  slopeVariance: number;
}

/** A needless slope costs little, so weak evidence is enough for one. Bends need more. */
const SLOPE_LEVEL = 0.1;
const BEND_LEVEL = 0.01;
const BEND_SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];

/**
 * The regression E(w | t, x, area) = exp{area's constant + xᵀa + f(t)}, where f is a line or a broken line
 * (Pfeffermann and Sverchkov 2007). `weights` says how many unsampled units each record stands for. The result is
 * undefined where the weights do not vary within areas.
 */
export function modelWeights(
  respondents: Respondents,
  t: Float64Array,
  weights: Float64Array,
): WeightModel | undefined {
  const sorted = t.slice().sort();
  const [least, greatest] = extent(t);
  const inner = [...new Set(BEND_SHARES.map((share) => sorted[Math.floor(share * t.length)]))].filter(
    (knot) => knot > least && knot < greatest,
  );
  const straight = regressWeights(respondents, t, weights, [least]);
  if (!straight) return undefined;
  const bent =
    inner.length > 0 && t.length >= 100 ? regressWeights(respondents, t, weights, [least, ...inner]) : undefined;
  const pValue = straight.test(0);
  const chosen = bent && bent.test(1) < BEND_LEVEL ? bent : pValue < SLOPE_LEVEL ? straight : undefined;
  // A bent line is not followed out to the few most extreme values, where it is least sure.
  const end = chosen === bent ? Math.floor(0.01 * t.length) : 0;
  const knots = Float64Array.from(new Set([sorted[end], ...inner, sorted[t.length - 1 - end]]));
  return {
    tilt: chosen && { knots, heights: knots.map(chosen.heightAt) },
    isClear: pValue < BEND_LEVEL || (chosen !== undefined && chosen === bent),
    pValue,
    slopeVariance: straight.slopeVariance,
  };
}

interface WeightRegression {
  heightAt(t: number): number;
  /** The p-value of Wald's test that the slopes of the hinges from this one on are 0. */
  test(first: number): number;
  slopeVariance: number;
}

/** Poisson's estimating equations with each area's constant eliminated, and a variance that allows for clusters. */
function regressWeights(
  respondents: Respondents,
  t: Float64Array,
  weights: Float64Array,
  hinges: readonly number[],
): WeightRegression | undefined {
  const { x, names, firstGroup, firstRecord, clusters } = respondents;
  const size = hinges.length + names.length;
  const rows = new Float64Array(t.length * size);
  for (let record = 0; record < t.length; record++) {
    for (let k = 0; k < hinges.length; k++) rows[record * size + k] = Math.max(0, t[record] - hinges[k]);
    rows.set(x.subarray(record * names.length, (record + 1) * names.length), record * size + hinges.length);
  }
  const areas = Array.from({ length: firstGroup.length - 1 }, (_, area) => recordsOf(respondents, area)).filter(
    ([from, to]) => to - from > 1 && sum(weights.subarray(from, to)) > 0,
  );
  const varies = areas.some(([from, to]) =>
    weights.subarray(from, to).some((weight) => Math.abs(weight / weights[from] - 1) > 1e-6),
  );
  if (!varies) return undefined;
  const endsCluster = new Set(clusters ? firstRecord : []);
  const slopes = new Float64Array(size);
  const [information, scatter] = [new Float64Array(size * size), new Float64Array(size * size)];
  const [mean, gap, part] = [0, 1, 2].map(() => new Float64Array(size));
  for (let iteration = 0; iteration < 40; iteration++) {
    const step = new Float64Array(size);
    information.fill(0);
    scatter.fill(0);
    for (const [from, to] of areas) {
      const origin = dot(rows, slopes, size, from * size);
      const fitted = tabulate(to - from, (k) => Math.exp(dot(rows, slopes, size, (from + k) * size) - origin));
      const [fittedMean, weightMean] = [sum(fitted) / (to - from), sum(weights.subarray(from, to)) / (to - from)];
      mean.fill(0);
      for (let k = 0; k < fitted.length; k++) {
        fitted[k] /= fittedMean;
        for (let j = 0; j < size; j++)
          mean[j] += (fitted[k] / fitted.length) * (rows[(from + k) * size + j] - rows[from * size + j]);
      }
      for (let record = from; record < to; record++) {
        const residual = weights[record] / weightMean - fitted[record - from];
        for (let j = 0; j < size; j++) {
          gap[j] = rows[record * size + j] - rows[from * size + j] - mean[j];
          step[j] += residual * gap[j];
          part[j] += residual * gap[j];
        }
        addOuterProduct(information, gap, fitted[record - from]);
        if (clusters && !endsCluster.has(record + 1)) continue;
        addOuterProduct(scatter, part, 1);
        part.fill(0);
      }
    }
    const score = step.slice();
    cholesky(information, size, 1e-9);
    choleskySolve(information, size, step);
    // The mean squared change in the fitted logs. A long step is shortened, since the exponential would overshoot.
    const change = dot(step, score) / t.length;
    for (let j = 0; j < size; j++) slopes[j] += step[j] / Math.max(1, Math.sqrt(change));
    if (change < 1e-10) break;
  }
  const covariance = sandwich(choleskyInverse(information, size), scatter, size);
  if (!slopes.every(Number.isFinite)) return undefined;
  return {
    heightAt: (value) => hinges.reduce((height, hinge, k) => height + slopes[k] * Math.max(0, value - hinge), 0),
    test(first) {
      const count = hinges.length - first;
      const tested = slopes.subarray(first, hinges.length);
      // A slope that changes no weight by a millionth is rounding error, however small its variance.
      if (tested.every((slope) => Math.abs(slope) * (extent(t)[1] - hinges[0]) < 1e-6)) return 1;
      const block = tabulate(
        count * count,
        (cell) => covariance[(first + Math.floor(cell / count)) * size + first + (cell % count)],
      );
      const rank = cholesky(block, count);
      const solved = tested.slice();
      choleskySolve(block, count, solved);
      return rank > 0 ? chiSquareUpperTail(dot(solved, tested), rank) : 0;
    },
    slopeVariance: Math.max(0, covariance[0]),
  };
}

/** B·M·B, where `meat` holds the lower triangle of M. */
function sandwich(bread: Float64Array, meat: Float64Array, size: number): Float64Array {
  const whole = mirrored(meat, size);
  const product = new Float64Array(size * size);
  const column = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    multiply(whole, bread.subarray(i * size, (i + 1) * size), size, column);
    multiply(bread, column, size, product.subarray(i * size, (i + 1) * size));
  }
  return product;
}
