import { pick } from "../../numerics/vectors.js";

/** What a model says about some areas. */
export interface ModelEstimates {
  estimate: Float64Array;
  mse: Float64Array;
  /** The weight that each estimate gives to the fitted model rather than to the area's own sample. */
  shrinkage: Float64Array;
}

/** The same areas as the model and an independent sample see them. Nothing is missing, and no mse + variance is 0. */
export interface Pairs extends ModelEstimates {
  validation: Float64Array;
  variance: Float64Array;
}

export function estimatesAt({ estimate, mse, shrinkage }: ModelEstimates, areas: ArrayLike<number>): ModelEstimates {
  return { estimate: pick(estimate, areas), mse: pick(mse, areas), shrinkage: pick(shrinkage, areas) };
}

export function pairsAt(pairs: Pairs, areas: ArrayLike<number>): Pairs {
  return {
    ...estimatesAt(pairs, areas),
    validation: pick(pairs.validation, areas),
    variance: pick(pairs.variance, areas),
  };
}

export function differences({ estimate, validation }: Pairs): Float64Array {
  return estimate.map((value, area) => value - validation[area]);
}

export function tDiffs(pairs: Pairs): Float64Array {
  return differences(pairs).map((gap, area) => gap / Math.sqrt(pairs.mse[area] + pairs.variance[area]));
}
