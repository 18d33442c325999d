import { filled, tabulate } from "../../numerics/vectors.js";
import { NormalPredictive } from "../../predictive/normal.js";
import type { Sample } from "../../survey/direct/sample.js";
import type { Model, Rounds, Series } from "../model.js";

/** No model at all: each area's own estimate, and nothing for an area without one. */
export const direct: Model<null> = {
  title: "direct estimation",
  takes: ["rounds"],
  fits: [],
  worksOnCounts: false,
  fit: () => null,
  predict: (_, { sample, rounds }) => ({
    ...asItStands(sample),
    ...(rounds && { series: seriesOf(rounds) }),
    summary: { mean: NaN, betweenVariance: NaN },
    notices: [],
  }),
  residuals: (_, { sample }) => filled(sample.estimate.length, NaN),
};

function asItStands({ estimate, variance }: Pick<Sample, "estimate" | "variance">): Series {
  return {
    estimate,
    mse: variance,
    shrinkage: estimate.map((value) => (Number.isNaN(value) ? NaN : 0)),
    predictive: new NormalPredictive(estimate, variance.map(Math.sqrt)),
  };
}

function seriesOf({ cells: { sample }, times: { length: rounds }, at }: Rounds): Series {
  const withEarlier = (values: Float64Array, sign: number): Float64Array =>
    tabulate(values.length / rounds, (area) => values[area * rounds + at] + sign * values[area * rounds + at - 1]);
  const change = { estimate: withEarlier(sample.estimate, -1), variance: withEarlier(sample.variance, 1) };
  return { ...asItStands(sample), change: at === 0 ? undefined : asItStands(change) };
}
