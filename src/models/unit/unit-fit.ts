import type { Notice } from "../../messages/notices.js";
import { cholesky, dot } from "../../numerics/dense.js";
import { tabledExp, tabledLog } from "../../numerics/tabled.js";
import { tabulate } from "../../numerics/vectors.js";
import type { Respondents } from "../../survey/census/respondents.js";
import type { ModelInput } from "../model.js";
import { type ErrorLaw, spreadAt } from "./errors.js";
import type { LikelihoodName } from "./likelihood.js";
import { microdataOf } from "./microdata.js";
import { type GroupSums, groupSums } from "./mixed.js";
import { respondentRows, type Terms } from "./terms.js";

/** One value of the variance parameters. */
export interface VarianceNode {
  probability: number;
  /** An area of U units has the variance area·(U/typicalUnits)^(2·sizeExponent). */
  area: number;
  sizeExponent: number;
  cluster: number;
  error: number;
}

/** All that a unit-level model learns from a survey. It is plain data. */
export interface UnitFit {
  terms: Terms;
  coefficients: Float64Array;
  covariance: Float64Array;
  /** The variances' posterior distribution, or their one estimate. */
  nodes: VarianceNode[];
  typicalUnits: number;
  errors: ErrorLaw;
  /** The variance of the move that the weights give to every unit's expected value. */
  tiltVariance: number;
  records: number;
  /** Only where the variances are estimates: how they were found, and their 2 × 2 covariance, area first. */
  estimated?: { fit: LikelihoodName; covariance: Float64Array; logLikelihood: number };
  scaleWasChosen: boolean;
  /** For the censuses that are simulated. */
  seed: number;
  notices: Notice[];
}

export type Regression = Pick<UnitFit, "terms" | "coefficients" | "nodes" | "typicalUnits">;

export function meanVariances(nodes: readonly VarianceNode[]): VarianceNode {
  const mean = (key: keyof VarianceNode): number =>
    nodes.reduce((total, node) => total + node.probability * node[key], 0);
  return {
    probability: 1,
    area: mean("area"),
    sizeExponent: mean("sizeExponent"),
    cluster: mean("cluster"),
    error: mean("error"),
  };
}

/**
 * Small areas differ more, but no more than single units do. Without that limit, the power of size would give a hamlet
 * among cities a variance whose mean, on the log scale, is astronomical.
 */
export function areaVarianceAt({ area, sizeExponent, cluster, error }: VarianceNode, relativeSize: number): number {
  if (sizeExponent === 0) return area;
  return Math.min(area * tabledExp(2 * sizeExponent * tabledLog(relativeSize)), area + cluster + error);
}

/** A survey as a fitted model sees it. */
export interface Observed {
  /** Each record's z and then t. */
  rows: Float64Array;
  sums: GroupSums;
  /** Each record's zᵀβ, and its t less that and its area's predicted effect. */
  regression: Float64Array;
  residuals: Float64Array;
  /** Each record's expected t, with an area effect that was predicted without it or its cluster. */
  expected: Float64Array;
  expectedVariance: Float64Array;
  /** What each record's error variance is divided by. */
  precisions: Float64Array;
}

export function observe(
  fit: Regression,
  spread: ErrorLaw["spread"],
  input: ModelInput,
  rows = respondentRows(fit.terms, input),
): Observed {
  const { respondents, units } = microdataOf(input);
  const size = fit.coefficients.length;
  const records = respondents.values.length;
  const regression = tabulate(records, (record) => dot(rows, fit.coefficients, size, record * (size + 1)));
  const gaps = regression.map((value, record) => rows[record * (size + 1) + size] - value);
  const variances = meanVariances(fit.nodes);
  const areaVariance = (area: number): number => areaVarianceAt(variances, (units?.[area] ?? 1) / fit.typicalUnits);
  let effects = areaEffects(
    respondents,
    gaps,
    gaps.map(() => 1),
    variances,
    areaVariance,
  );
  const expected = regression.map((value, record) => value + effects.withoutOwn[record]);
  const precisions = expected.map((value) => 1 / spreadAt({ spread }, value));
  if (spread) effects = areaEffects(respondents, gaps, precisions, variances, areaVariance);
  const residuals = gaps.map((gap, record) => gap - effects.withOwn[record]);
  return {
    rows,
    sums: groupSums(respondents, rows, size, precisions),
    regression,
    residuals,
    expected,
    expectedVariance: effects.variance,
    precisions,
  };
}

/** For each record, its area's predicted effect: from all the area's records, and without the record or its cluster, with that one's variance. */
function areaEffects(
  { firstGroup, firstRecord, clusters }: Respondents,
  gaps: Float64Array,
  precisions: Float64Array,
  { cluster, error }: VarianceNode,
  areaVariance: (area: number) => number,
): { withOwn: Float64Array; withoutOwn: Float64Array; variance: Float64Array } {
  const withOwn = new Float64Array(gaps.length);
  const withoutOwn = new Float64Array(gaps.length);
  const variance = new Float64Array(gaps.length);
  for (let area = 0; area + 1 < firstGroup.length; area++) {
    const [from, to] = [firstRecord[firstGroup[area]], firstRecord[firstGroup[area + 1]]];
    const cuts = clusters
      ? firstRecord.subarray(firstGroup[area], firstGroup[area + 1] + 1)
      : new Int32Array(to - from + 1).map((_, k) => from + k);
    const parts: { precision: number; pull: number }[] = [];
    let [information, pull] = [1 / areaVariance(area), 0];
    for (let k = 0; k + 1 < cuts.length; k++) {
      let [weight, total] = [0, 0];
      for (let record = cuts[k]; record < cuts[k + 1]; record++) {
        weight += precisions[record];
        total += precisions[record] * gaps[record];
      }
      const precision = 1 / (cluster + error / weight);
      parts.push({ precision, pull: (precision * total) / weight });
      information += precision;
      pull += parts[k].pull;
    }
    withOwn.fill(pull / information, from, to);
    for (const [k, part] of parts.entries()) {
      withoutOwn.fill((pull - part.pull) / (information - part.precision), cuts[k], cuts[k + 1]);
      variance.fill(1 / (information - part.precision), cuts[k], cuts[k + 1]);
    }
  }
  return { withOwn, withoutOwn, variance };
}

/** Each group's mean of t − zᵀβ. */
export function groupGap({ size, means }: GroupSums, coefficients: Float64Array, group: number): number {
  return means[group * (size + 1) + size] - dot(means, coefficients, size, group * (size + 1));
}

/** Splits the error of aᵀβ into independent parts, whose squares add up to its variance. */
export type ErrorsBySource = (a: Float64Array) => Float64Array;

export function errorsBySource({ coefficients: { length: size }, covariance }: UnitFit): ErrorsBySource {
  const root = covariance.slice();
  cholesky(root, size);
  return (a) =>
    tabulate(size, (source) => {
      let total = 0;
      for (let j = source; j < size; j++) total += root[j * size + source] * a[j];
      return total;
    });
}
