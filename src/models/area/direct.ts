import { filled, tabulate, zeros } from "../../numerics/vectors.js";
import { NormalPredictive } from "../../predictive/normal.js";
import type { Sample } from "../../survey/direct/sample.js";
import { METHOD_TITLES } from "../methods.js";
import type { Model, Rounds, Series } from "../model.js";

/** No model at all: each area's own estimate, and nothing for an area without one. */
export const direct: Model<null> = {
  title: METHOD_TITLES.direct,
  takes: ["rounds"],
  fits: [],
  worksOnCounts: false,
  fit: () => null,
  predict(_, { sample, rounds }) {
    const { estimate, mse, shrinkage, predictive } = asItStands(sample);
    const summary = { mean: NaN, betweenVariance: NaN };
    return { estimate, mse, shrinkage, predictive, series: rounds && seriesOf(rounds), summary, notices: [] };
  },
  residuals: (_, { sample }) => filled(sample.estimate.length, NaN),
};

function asItStands({ estimate, variance }: Pick<Sample, "estimate" | "variance">): Series {
  const shrinkage = zeros(estimate.length);
  const sd = zeros(estimate.length);
  for (let area = 0; area < estimate.length; area++) {
    if (Number.isNaN(estimate[area])) shrinkage[area] = NaN;
    sd[area] = Math.sqrt(variance[area]);
  }
  return { estimate, mse: variance, shrinkage, predictive: new NormalPredictive(estimate, sd) };
}

function seriesOf({ cells: { sample }, times: { length: rounds }, at }: Rounds): Series {
  const withEarlier = (values: Float64Array, sign: number): Float64Array =>
    tabulate(values.length / rounds, (area) => values[area * rounds + at] + sign * values[area * rounds + at - 1]);
  const change = { estimate: withEarlier(sample.estimate, -1), variance: withEarlier(sample.variance, 1) };
  return { ...asItStands(sample), change: at === 0 ? undefined : asItStands(change) };
}
