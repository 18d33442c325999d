import { tabulate } from "../../../numerics/vectors.js";
import type { Model } from "../../model.js";
import { componentsOf } from "./matrix-moments.js";
import { fitMultivariate } from "./multivariate.js";
import { COMPOSITE, fitUnivariate } from "./univariate.js";

export const composite: Model = {
  title: COMPOSITE,
  takes: ["companions", "known parameters"],
  fits: [],
  fit({ sample, companions, combination }, settings) {
    if (companions === undefined) return fitUnivariate(sample, settings);
    const components = componentsOf(sample, companions);
    return fitMultivariate(components, combination ?? firstComponent(components.samples.length), settings);
  },
};

export function firstComponent(size: number): Float64Array {
  return tabulate(size, (k) => (k === 0 ? 1 : 0));
}
