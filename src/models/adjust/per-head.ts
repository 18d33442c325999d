// Areas' totals differ mostly because their sizes do. So a model is fitted to the totals per head of population.
import { filled, sum } from "../../numerics/vectors.js";
import { affinePredictive } from "../../predictive/affine.js";
import type { Sample } from "../../survey/direct/sample.js";
import type { Prediction, Series } from "../model.js";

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
    series: prediction.series && seriesInTotal(prediction.series, population),
    summary: { ...prediction.summary, mean: sum(estimate) / estimate.length },
  };
}

/** Every round is taken per head of the same population, so that a change per head is a change in the total. */
function seriesInTotal({ estimate, mse, shrinkage, predictive, change }: Series, population: Float64Array): Series {
  const rounds = estimate.length / population.length;
  const heads = estimate.map((_, cell) => population[Math.floor(cell / rounds)]);
  return {
    estimate: estimate.map((value, cell) => value * heads[cell]),
    mse: mse.map((value, cell) => value * heads[cell] ** 2),
    shrinkage,
    predictive: affinePredictive(predictive, filled(heads.length, 0), heads),
    change: change && {
      estimate: change.estimate.map((value, area) => value * population[area]),
      predictive: affinePredictive(change.predictive, filled(population.length, 0), population),
    },
  };
}
