import { normalCdf, normalQuantile } from "../../../numerics/normal.js";
import type { Random } from "../../../numerics/random.js";
import { clamp, sum, tabulate } from "../../../numerics/vectors.js";
import { SCORES } from "../../../predictive/tabulated.js";
import { cellsAbout, spreadAt } from "../errors.js";
import { remembered, type UnitModel } from "./conditional.js";
import type { AreaDistribution } from "./distribution.js";
import { valueOnScale } from "./ordered.js";
import { type AreaUnits, type Bin, totalOf } from "./unsampled.js";

/** With no more unsampled units than this, a quantile or the Gini is too far from linear, and is simulated. */
export const FEW_UNITS = 30;
const CENSUSES = 400;
const QUANTILES = 512;

/** Gives the distribution of the indicator over simulated censuses of an area, with one shift drawn for each. */
export function simulator(
  model: UnitModel,
): (units: AreaUnits, shiftAt: (score: number) => number, random: Random) => AreaDistribution {
  const { errors, errorVariance, measure } = model;
  const step = Math.sqrt(errorVariance) / 4;
  const scores = tabulate(CENSUSES, (k) => normalQuantile((k + 0.5) / CENSUSES));
  const errorsAt = remembered((k) => errorQuantiles(model, k * step));
  return ({ bins, known }, shiftAt, random) => {
    const unsampled = wholeUnits(bins);
    const weights = Float64Array.of(...unsampled.map((bin) => bin.persons / bin.units), ...known.weights);
    const values = new Float64Array(weights.length);
    values.set(known.values, unsampled.length);
    const order = Array.from(weights.keys());
    const sorted = { values: values.slice(), weights: weights.slice() };
    const draws = scores.map((score) => {
      const shift = shiftAt(score);
      unsampled.forEach((bin, unit) => {
        const expected = bin.expected + shift;
        const sd = Math.sqrt(errorVariance * spreadAt(errors, expected) + bin.extraVariance);
        values[unit] = valueOnScale(
          model,
          expected + sd * errorsAt(Math.round(expected / step))[random.below(QUANTILES)],
        );
      });
      order.sort((a, b) => values[a] - values[b]);
      for (let k = 0; k < order.length; k++) {
        sorted.values[k] = values[order[k]];
        sorted.weights[k] = weights[order[k]];
      }
      // The Gini of a census whose values are all 0 is not defined, and they are equal.
      return measure.factor * (measure.indicator.evaluate(sorted) || 0);
    });
    draws.sort();
    const quantiles = SCORES.map((score) => draws[clamp(Math.floor(normalCdf(score) * CENSUSES), 0, CENSUSES - 1)]);
    return { mean: sum(draws) / CENSUSES, quantiles };
  };
}

/** One bin for each unit, taken evenly where the bins' counts are not whole. */
function wholeUnits(bins: readonly Bin[]): Bin[] {
  const total = totalOf(bins, "units");
  const count = Math.max(1, Math.round(total));
  const units: Bin[] = [];
  let passed = 0;
  for (const bin of bins) {
    passed += (bin.units * count) / total;
    while (units.length + 0.5 < passed) units.push(bin);
  }
  return units;
}

/** Evenly spaced quantiles of the standardised error of a unit with this expected value. */
function errorQuantiles({ errors, errorVariance }: UnitModel, expected: number): Float64Array {
  const { probabilities } = cellsAbout(errors, expected, errorVariance * spreadAt(errors, expected));
  let [cell, passed] = [0, 0];
  return tabulate(QUANTILES, (k) => {
    const share = (k + 0.5) / QUANTILES;
    for (; passed + probabilities[cell] < share; cell++) passed += probabilities[cell];
    return errors.shape.first + (cell - 0.5 + (share - passed) / probabilities[cell]) * errors.shape.step;
  });
}
