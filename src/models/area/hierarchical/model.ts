import type { Model } from "../../model.js";
import type { HierarchicalParameters } from "./fit.js";
import { fitHierarchical, HIERARCHICAL } from "./fit.js";
import { posteriorsOf, predictHierarchical } from "./predict.js";

/**
 * η = xᵀβ + u for each area, on the logit scale for a rate, with the parameters integrated out and not plugged in.
 * docs/methods/hierarchical.md gives the model in full.
 */
export const hierarchical: Model<HierarchicalParameters> = {
  title: HIERARCHICAL,
  takes: ["covariates", "units"],
  fits: [],
  worksOnCounts: true,
  fit: fitHierarchical,
  predict: predictHierarchical,
  /** The signed root of the deviance between an area's sample and what the other areas expect of it. */
  residuals(parameters, input) {
    const { likelihood, priorOf } = posteriorsOf(parameters, input);
    return input.sample.estimate.map((direct, area) => {
      if (Number.isNaN(direct)) return NaN;
      const { mean, variance } = priorOf(area);
      const mode = likelihood.modeOf(area, mean, variance);
      return (
        Math.sign(mode - mean) *
        Math.sqrt(Math.max(0, (mode - mean) ** 2 / variance - 2 * likelihood.logAt(area, mode)))
      );
    });
  },
};
