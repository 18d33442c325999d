import type { Model } from "../../model.js";
import { roundsOf } from "../../temporal/rounds.js";
import { fitHierarchical, HIERARCHICAL, type HierarchicalParameters } from "./fit.js";
import { posteriorsOf, predictHierarchical } from "./predict.js";
import { fitOverTime, type OverTimeParameters } from "./rounds/fit.js";
import { predictOverTime, residualsOverTime } from "./rounds/predict.js";

/**
 * η = xᵀβ + u for each area, on the logit scale for a rate, with the parameters integrated out and not plugged in.
 * docs/methods/hierarchical.md gives the model in full, and docs/methods/rounds.md its form over time.
 */
export const hierarchical: Model<HierarchicalParameters | OverTimeParameters> = {
  title: HIERARCHICAL,
  takes: ["covariates", "noisy covariates", "units", "rounds", "mixture"],
  fits: [],
  worksOnCounts: true,
  fit: (input, settings) => (input.rounds ? fitOverTime(input.rounds) : fitHierarchical(input, settings)),
  predict: (parameters, input) =>
    "step" in parameters ? predictOverTime(parameters, roundsOf(input)) : predictHierarchical(parameters, input),
  /** The signed root of the deviance between an area's sample and what the other samples expect of it. */
  residuals(parameters, input) {
    if ("step" in parameters) return residualsOverTime(parameters, roundsOf(input));
    const { priorOf } = posteriorsOf(parameters, input);
    return input.sample.estimate.map((direct, area) => (Number.isNaN(direct) ? NaN : priorOf(area).residual(area)));
  },
};
