import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { dot } from "../../numerics/dense.js";
import { pick, sum } from "../../numerics/vectors.js";
import { covarianceWeights } from "../design/national-error.js";
import { densityAt } from "../indicators/density.js";
import type { Population, SummedIndicator } from "../indicators/indicator.js";
import { isRelative, type Lines, linesOf, SIDES } from "../indicators/line.js";
import { lineSlope } from "../indicators/line-slope.js";
import { weightedQuantile } from "../indicators/quantile.js";
import type { UnitColumns } from "../indicators/unit-columns.js";
import type { DomainSample, KeptSamples } from "./kept-samples.js";
import { measureSummed, unitValues } from "./measure-summed.js";
import type { Measurement } from "./measurement.js";

/** One outcome's median in the whole sample, whatever the domains. */
export interface NationalMedian {
  value: number;
  /** With each replicate's weights. */
  replicates: number[];
  /** Without replicates: each kept record's weighted influence, and its part in any covariance with the median. */
  terms: Float64Array;
  covarianceWeights: Float64Array;
}

export function nationalMedian({ kept, records, design }: KeptSamples, outcome: number, file: string): NationalMedian {
  const rows = kept.sorted(outcome);
  const nation: Population = { values: pick(kept.numbers[outcome], rows), weights: pick(kept.weight, rows) };
  const value = weightedQuantile(nation, 0.5);
  if (!(value > 0)) {
    const column = records.outcomes[outcome].name;
    throw new AreawiseError(
      "invalid-value",
      `${file}: the median of column ${quoted(column)} is ${value}, so a share of it makes no line. Give the line as a number, or check ${mention("missing")}.`,
      { file, column },
    );
  }
  const replicates = kept.replicateWeights.map((weights) =>
    weightedQuantile({ ...nation, weights: pick(weights, rows) }, 0.5),
  );
  const terms = new Float64Array(design.replicates ? 0 : kept.length);
  if (design.replicates) return { value, replicates, terms, covarianceWeights: terms };
  const scale = -1 / (sum(nation.weights) * densityAt(nation, value));
  // Where many records tie at the median, more than half lie at or below it. The influences must still sum to 0.
  const share = sum(nation.weights.filter((_, i) => nation.values[i] <= value)) / sum(nation.weights);
  for (let i = 0; i < rows.length; i++)
    terms[rows[i]] = scale * nation.weights[i] * ((nation.values[i] <= value ? 1 : 0) - share);
  const weights = covarianceWeights(terms, kept, records.strata, design.loneCluster ?? "centre");
  return { value, replicates, terms, covarianceWeights: weights };
}

/**
 * An indicator whose line is a share of the national median. That line is an estimate too, so its error is added to
 * every area's. `fixed` has any other line, as a number or a column of the kept records.
 */
export function measureRelative(
  indicator: SummedIndicator,
  samples: KeptSamples,
  medians: readonly NationalMedian[],
  fixed: UnitColumns,
): Measurement {
  const { design } = samples;
  const lines = linesOf(design);
  const linesAt = ({ rows }: DomainSample, median: number): Lines<number | Float64Array> => {
    const [below, above] = SIDES.map((side) => {
      const [line, own] = [lines[side], fixed[side]];
      return isRelative(line) ? line.shareOfMedian * median : typeof own === "object" ? pick(own, rows) : own;
    });
    return { below, above };
  };
  const valuesOf = (sample: DomainSample): Float64Array =>
    unitValues(indicator, sample.values, linesAt(sample, medians[sample.outcome].value));
  const measured = measureSummed(indicator, samples.summed(valuesOf), design);
  const { domains, variances } = measured;
  if (design.replicates) {
    const evaluate = (sample: DomainSample, r: number): number =>
      indicator.evaluate({ ...sample, ...linesAt(sample, medians[sample.outcome].replicates[r]) });
    const replicated = samples.replicated(domains, evaluate);
    return {
      ...measured,
      variances: indicator.divisor === "none" ? { ...replicated, clustered: undefined } : replicated,
    };
  }

  // For each slot: how it moves with its outcome's median, and its covariance at a fixed line with every median.
  const size = domains.names.length;
  const slopes = new Float64Array(domains.estimate.length);
  const withMedian = medians.map(() => new Float64Array(slopes.length));
  samples.forEach((sample) => {
    const { slot, rows, weights, outcome } = sample;
    const centre = domains.centre[slot] + domains.shift[slot];
    const terms = valuesOf(sample).map((value, i) => (weights[i] * (value - centre)) / domains.divisor[slot]);
    // A sample with nobody beyond the line has no variance of its own, and the line's alone would pass for precision.
    if (terms.every((term) => term === 0)) return;
    medians.forEach((median, k) => {
      withMedian[k][slot] = dot(terms, pick(median.covarianceWeights, rows), rows.length);
    });
    for (const side of SIDES) {
      const line = lines[side];
      if (!isRelative(line)) continue;
      const { shareOfMedian } = line;
      slopes[slot] += shareOfMedian * lineSlope(indicator, sample, side, shareOfMedian * medians[outcome].value);
    }
  });
  const ofMedians = medians.map(({ terms }) =>
    medians.map((other) => dot(terms, other.covarianceWeights, terms.length)),
  );
  const outcomeOf = (slot: number): number => Math.floor(((slot % size) * medians.length) / size);
  const covariances = variances.covariances.map((own, cell) => {
    const a = Math.floor(cell / size);
    const b = a - (a % size) + (cell % size);
    const [k, l] = [outcomeOf(a), outcomeOf(b)];
    return own + slopes[a] * withMedian[k][b] + slopes[b] * withMedian[l][a] + slopes[a] * slopes[b] * ofMedians[k][l];
  });
  const exact = variances.exact.map((isExact, slot) => (covariances[slot * size + (slot % size)] > 0 ? 0 : isExact));
  return { ...measured, variances: { ...variances, covariances, exact } };
}
