import { dot, quadraticForm } from "../../numerics/dense.js";
import { filled, sum, tabulate } from "../../numerics/vectors.js";
import type { Coefficient } from "../design.js";
import type { ModelInput, Prediction } from "../model.js";
import { type AreaEffect, areaEffects } from "./area-effect.js";
import { predictMeans } from "./area-means.js";
import { predictCensus } from "./census/predict.js";
import { checkUnitModel } from "./checks/checks.js";
import { microdataOf } from "./microdata.js";
import { meanVariances, type Observed, observe, type UnitFit } from "./unit-fit.js";

/** What both unit-level models say of some areas, whose survey and census need not be those of the fit. */
export function predictUnits(fit: UnitFit, input: ModelInput): Prediction {
  const { census, units } = microdataOf(input);
  const { observed, effects } = effectsIn(fit, input);
  const predictions = census ? predictCensus(fit, input, census, effects) : predictMeans(fit, input, observed, effects);
  const { unitLevel, notices } = checkUnitModel(fit, input, observed, effects, predictions.estimate);
  const sizes = units ?? filled(effects.length, 1);
  const { area, error } = meanVariances(fit.nodes);
  const chosen = fit.scaleWasChosen ? 1 : 0;
  return {
    ...predictions,
    summary: {
      fit: fit.estimated?.fit,
      mean: dot(predictions.estimate, sizes) / sum(sizes),
      betweenVariance: area,
      withinVariance: error,
      explained: unitLevel.explained.betweenAreas,
      coefficients: coefficientsOf(fit, input),
      logLikelihood: fit.estimated?.logLikelihood,
      parameterCount: fit.estimated && fit.coefficients.length + 2 + chosen,
      unitLevel,
    },
    notices: [...fit.notices, ...notices],
  };
}

export function unitResiduals(fit: UnitFit, input: ModelInput): Float64Array {
  return Float64Array.from(effectsIn(fit, input).effects, ({ residual }) => residual);
}

function effectsIn(fit: UnitFit, input: ModelInput): { observed: Observed; effects: AreaEffect[] } {
  const observed = observe(fit, fit.errors.spread, input);
  const effectOf = areaEffects(fit, observed.sums, microdataOf(input));
  return { observed, effects: Array.from(input.design.columns[0], (_, area) => effectOf(area)) };
}

/** In the covariates' own units and from their own zeros. The terms that the model adds stay standardised. */
function coefficientsOf({ terms, coefficients, covariance }: UnitFit, input: ModelInput): Coefficient[] {
  const size = coefficients.length;
  const intercept = new Float64Array(size);
  const divisors = filled(size, 1);
  intercept[0] = 1;
  for (const covariate of microdataOf(input).respondents.covariates)
    if (covariate.kind === "number") intercept[covariate.column + 1] = -(covariate.log ?? covariate).centre;
  for (const [k, { source, centre, sd }] of terms.ofAreas.entries()) {
    const j = size - terms.ofAreas.length + k;
    if (source === "frame") [intercept[j], divisors[j]] = [-centre / sd, sd];
  }
  return terms.names.map((name, j) => {
    const combination = j === 0 ? intercept : tabulate(size, (k) => (k === j ? 1 / divisors[j] : 0));
    const estimate = dot(combination, coefficients) + (j === 0 ? terms.centre : 0);
    return { name, estimate, se: Math.sqrt(quadraticForm(covariance, size, combination)) };
  });
}
