import { dot } from "../../../numerics/dense.js";
import { tabulate } from "../../../numerics/vectors.js";
import type { ModelInput, ModelSettings, MomentEstimator } from "../../model.js";
import { type Components, componentsOf, type MatrixMoments, matrixMoments } from "./matrix-moments.js";
import { compositeMoments, type KnownMoments, type Moments } from "./moments.js";
import { AreaSolver, predictMultivariate, subset, usableMatrixMoments } from "./multivariate.js";
import {
  COMPOSITE,
  predictUnivariate,
  subsample,
  univariateConditionalMse,
  univariateResiduals,
  usableMoments,
} from "./univariate.js";

/** Longford (1999): shrinkage by matching moments, of one quantity or of several together. */
export const composite: MomentEstimator<Moments | MatrixMoments> = {
  title: COMPOSITE,
  takes: ["companions", "known parameters"],
  fits: [],
  worksOnCounts: false,
  fit: (input, settings) =>
    input.companions
      ? usableMatrixMoments(allComponents(input), settings)
      : usableMoments(input.sample, knownMoments(settings)),
  predict: (moments, input) =>
    "between" in moments
      ? predictMultivariate(moments, allComponents(input), combinationOf(input))
      : predictUnivariate(moments, input.sample),
  residuals: (moments, input) =>
    "between" in moments
      ? eachArea(moments, input, (area) => area.residual())
      : univariateResiduals(moments, input.sample),
  conditionalMse: (moments, input) =>
    "between" in moments
      ? eachArea(moments, input, (area) => area.conditionalMse())
      : univariateConditionalMse(moments, input.sample),
  oneAtATime(moments, input) {
    if (!("between" in moments)) return undefined;
    const mean = dot(moments.mean, combinationOf(input));
    return {
      estimate: eachArea(moments, input, (area) => mean + dot(area.univariateWeights(), area.deviation)),
      mse: eachArea(moments, input, (area) => {
        area.univariateWeights();
        return area.mse();
      }),
    };
  },
  betweenVarianceOf(input, settings, areas) {
    const between = input.companions
      ? [...matrixMoments(subset(allComponents(input), areas), settings).between]
      : [compositeMoments(subsample(input.sample, areas), knownMoments(settings)).betweenVariance];
    return between.some(Number.isNaN) ? undefined : between;
  },
};

export function knownMoments({ mean, betweenVariance }: ModelSettings): KnownMoments {
  return { mean: mean?.[0], betweenVariance: betweenVariance?.[0] };
}

export function allComponents({ sample, companions = { samples: [], auxiliaries: 0 } }: ModelInput): Components {
  return componentsOf(sample, companions);
}

/** The weights of the components in what is to be estimated: by default, all on the first. */
export function combinationOf({ combination, companions }: ModelInput): Float64Array {
  return combination ?? tabulate(1 + (companions?.samples.length ?? 0), (k) => (k === 0 ? 1 : 0));
}

function eachArea(moments: MatrixMoments, input: ModelInput, figureOf: (area: AreaSolver) => number): Float64Array {
  const solver = new AreaSolver(allComponents(input), moments, combinationOf(input));
  return tabulate(input.sample.estimate.length, (area) => figureOf(solver.load(area)));
}
