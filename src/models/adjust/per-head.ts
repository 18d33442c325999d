// Areas' totals differ mostly because their sizes do. So a model is fitted to the totals per head of population.
import { filled, sum } from "../../numerics/vectors.js";
import { affinePredictive } from "../../predictive/affine.js";
import type { Sample } from "../../survey/direct/sample.js";
import type { Prediction } from "../model.js";

export function perHead(sample: Sample, population: Float64Array): Sample {
  return {
    ...sample,
    estimate: sample.estimate.map((value, area) => value / population[area]),
    variance: sample.variance.map((value, area) => value / population[area] ** 2),
  };
}

/** A prediction of values per head, as one of totals. */
export function inTotal(prediction: Prediction, population: Float64Array): Prediction {
  const estimate = prediction.estimate.map((value, area) => value * population[area]);
  return {
    ...prediction,
    estimate,
    mse: prediction.mse.map((value, area) => value * population[area] ** 2),
    predictive: affinePredictive(prediction.predictive, filled(estimate.length, 0), population),
    summary: { ...prediction.summary, mean: sum(estimate) / estimate.length },
  };
}
