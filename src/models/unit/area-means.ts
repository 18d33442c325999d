import { dot } from "../../numerics/dense.js";
import { columnsOf, sum } from "../../numerics/vectors.js";
import { dependenceOf } from "../../predictive/joint.js";
import { NormalPredictive } from "../../predictive/normal.js";
import { recordsOf } from "../../survey/census/respondents.js";
import type { ModelInput } from "../model.js";
import type { AreaEffect } from "./area-effect.js";
import type { AreaPredictions } from "./census/predict.js";
import { microdataOf } from "./microdata.js";
import { meanTerms } from "./terms.js";
import { errorsBySource, type Observed, type UnitFit } from "./unit-fit.js";

/**
 * Each area's mean or total, from its means of the covariates alone, which needs a model of the values as they are.
 * The sampled units are a known part of it where the number of units is known (Prasad and Rao 1990).
 */
export function predictMeans(
  fit: UnitFit,
  input: ModelInput,
  { rows }: Observed,
  effects: readonly AreaEffect[],
): AreaPredictions {
  const { respondents, units, measure } = microdataOf(input);
  const size = fit.coefficients.length;
  const bySource = errorsBySource(fit);
  const [estimate, mse, shrinkage] = columnsOf(3, effects.length);
  const errors = new Float64Array(effects.length * size);
  const isTotal = measure.indicator.kind === "summed" && measure.indicator.divisor === "none";
  effects.forEach((effect, area) => {
    const [from, to] = recordsOf(respondents, area);
    const each = units?.[area] ? 1 / units[area] : 0;
    const unsampled = 1 - (to - from) * each;
    // The unsampled units' share of the area's mean of z. Where there are none, any difference is rounding in the frame.
    const z = meanTerms(fit.terms, input, area);
    for (let record = from; record < to; record++)
      for (let j = 0; j < size; j++) z[j] -= each * rows[record * (size + 1) + j];
    if (unsampled < 1e-12) z.fill(0);
    const predicted = dot(z, fit.coefficients) + unsampled * (effect.mean + fit.terms.centre - fit.terms.scale.shift);
    const multiple = measure.factor * (isTotal ? (units?.[area] ?? NaN) : 1);
    const shared = bySource(z.map((value, j) => multiple * (value - unsampled * effect.offset[j])));
    errors.set(shared, area * size);
    estimate[area] = multiple * (each * sum(respondents.values.subarray(from, to)) + predicted);
    mse[area] =
      multiple ** 2 * Math.max(0, unsampled * (unsampled * effect.variance + each * fit.nodes[0].error)) +
      dot(shared, shared);
    shrinkage[area] = unsampled * (1 - effect.ownWeight);
  });
  const predictive = new NormalPredictive(estimate, mse.map(Math.sqrt));
  return { estimate, mse, shrinkage, predictive, dependence: dependenceOf(errors, mse) };
}
