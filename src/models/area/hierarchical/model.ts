import type { Model } from "../../model.js";
import { roundsOf } from "../../temporal/rounds.js";
import { HIERARCHICAL, type HierarchicalParameters } from "./fit.js";
import { posteriorsOf, predictHierarchical } from "./predict.js";
import { fitOverTime, type OverTimeParameters } from "./rounds/fit.js";
import { predictOverTime, residualsOverTime } from "./rounds/predict.js";
import { fitWithAnyNeighbours } from "./spatial/choice.js";
import type { OnMapParameters } from "./spatial/fit.js";
import { predictOnMap, residualsOnMap } from "./spatial/predict.js";

/**
 * η = xᵀβ + u for each area, on the logit scale for a rate, with the parameters integrated out and not plugged in.
 * docs/methods/hierarchical.md gives the model in full, rounds.md its form over time, and spatial.md that on a map.
 */
export const hierarchical: Model<HierarchicalParameters | OverTimeParameters | OnMapParameters> = {
  title: HIERARCHICAL,
  takes: ["covariates", "noisy covariates", "units", "rounds", "mixture", "neighbours"],
  fits: [],
  worksOnCounts: true,
  fit: (input, settings) =>
    input.rounds ? fitOverTime(input.rounds) : fitWithAnyNeighbours(input, settings, hierarchical.residuals),
  predict(parameters, input) {
    if ("field" in parameters) return predictOnMap(parameters, input);
    return "step" in parameters ? predictOverTime(parameters, roundsOf(input)) : predictHierarchical(parameters, input);
  },
  /** The signed root of the deviance between an area's sample and what the other samples expect of it. */
  residuals(parameters, input) {
    if ("field" in parameters) return residualsOnMap(parameters, input);
    if ("step" in parameters) return residualsOverTime(parameters, roundsOf(input));
    const { priorOf } = posteriorsOf(parameters, input);
    return input.sample.estimate.map((direct, area) => (Number.isNaN(direct) ? NaN : priorOf(area).residual(area)));
  },
};
