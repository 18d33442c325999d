// The five measures of Dorfman (2018, section 2.3).
import { studentQuantile } from "../../numerics/distributions.js";
import { normalQuantile } from "../../numerics/normal.js";
import { sum } from "../../numerics/vectors.js";
import { differences, type Pairs, tDiffs } from "./pairs.js";

export const MEASURES = ["relativeBias", "relativeAbsoluteBias", "mseRatio", "coverage95", "coverage99"] as const;
export type MeasureName = (typeof MEASURES)[number];

/**
 * A measure with its standard error and 95% interval, over samples of areas with the estimates held fixed. NaN is
 * unknown.
 */
export interface Measure {
  value: number;
  se: number;
  lower: number;
  upper: number;
}

export function measuresOf(pairs: Pairs): Record<MeasureName, Measure> {
  const gaps = differences(pairs);
  const relative = gaps.map((gap, area) => gap / pairs.validation[area]).filter(Number.isFinite);
  const absolute = meanOf(relative.map(Math.abs));
  const t = tDiffs(pairs);
  return {
    relativeBias: meanOf(relative),
    relativeAbsoluteBias: { ...absolute, lower: Math.max(0, absolute.lower) },
    mseRatio: mseRatioOf(pairs, gaps),
    coverage95: coverageOf(t, 0.95),
    coverage99: coverageOf(t, 0.99),
  };
}

export function meanOf(values: Float64Array): Measure {
  const count = values.length;
  const value = sum(values) / count;
  if (count < 2) return { value, se: NaN, lower: NaN, upper: NaN };
  const se = Math.sqrt(sum(values.map((one) => (one - value) ** 2)) / (count - 1) / count);
  const margin = studentQuantile(0.975, count - 1) * se;
  return { value, se, lower: value - margin, upper: value + margin };
}

/** The MSE ratio is a ratio of sums. Its error is found by linearisation on the log scale. */
function mseRatioOf({ mse, variance }: Pairs, gaps: Float64Array): Measure {
  const count = gaps.length;
  const claimed = mse.map((value, area) => value + variance[area]);
  const [claimedTotal, observedTotal] = [sum(claimed), sum(gaps.map((gap) => gap * gap))];
  const value = claimedTotal / observedTotal;
  const influence = meanOf(gaps.map((gap, area) => claimed[area] / claimedTotal - (gap * gap) / observedTotal));
  // A few squared differences often understate their own variance, so the error is at least what normal differences
  // give.
  const ifNormal = Math.sqrt(2 * sum(claimed.map((one) => (one / claimedTotal) ** 2)));
  const logSe = Math.max(count * influence.se, ifNormal);
  const factor = count < 2 ? NaN : Math.exp(studentQuantile(0.975, count - 1) * logSe);
  return { value, se: value * logSe, lower: value / factor, upper: value * factor };
}

/** The coverage with Wilson's interval, which keeps a width even when every area is covered. */
function coverageOf(t: Float64Array, level: number): Measure {
  const limit = normalQuantile((1 + level) / 2);
  const count = t.length;
  const value = t.filter((one) => Math.abs(one) <= limit).length / count;
  const se = Math.sqrt((value * (1 - value)) / count);
  const z = normalQuantile(0.975);
  const pull = (z * z) / count;
  const centre = (value + pull / 2) / (1 + pull);
  const margin = (z * Math.sqrt(se * se + pull / (4 * count))) / (1 + pull);
  return { value, se, lower: value === 0 ? 0 : centre - margin, upper: value === 1 ? 1 : centre + margin };
}
