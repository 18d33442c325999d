import { filled } from "../../numerics/vectors.js";
import { NormalPredictive } from "../../predictive/normal.js";
import type { Model } from "../model.js";

/** No model at all: each area's own estimate, and nothing for an area without one. */
export const direct: Model<null> = {
  title: "direct estimation",
  takes: [],
  fits: [],
  worksOnCounts: false,
  fit: () => null,
  predict: (_, { sample: { estimate, variance } }) => ({
    estimate,
    mse: variance,
    shrinkage: estimate.map((value) => (Number.isNaN(value) ? NaN : 0)),
    predictive: new NormalPredictive(estimate, variance.map(Math.sqrt)),
    summary: { mean: NaN, betweenVariance: NaN },
    notices: [],
  }),
  residuals: (_, { sample }) => filled(sample.estimate.length, NaN),
};
