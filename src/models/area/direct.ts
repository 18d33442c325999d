import { filled } from "../../numerics/vectors.js";
import { NormalPredictive } from "../../predictive/normal.js";
import type { Model } from "../model.js";

/** No model at all: each area's own estimate, and nothing for an area without one. */
export const direct: Model = {
  title: "direct estimation",
  takes: [],
  fits: [],
  fit({ sample: { estimate, variance } }) {
    return {
      estimate,
      mse: variance,
      shrinkage: estimate.map((value) => (Number.isNaN(value) ? NaN : 0)),
      predictive: new NormalPredictive(estimate, variance.map(Math.sqrt)),
      parameters: { mean: NaN, betweenVariance: NaN },
      notices: [],
      residuals: () => filled(estimate.length, NaN),
    };
  },
};
