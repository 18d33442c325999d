import { normalCdf } from "../../../../numerics/normal.js";
import { likeliestOf } from "../../../../numerics/posterior-grid.js";
import { clamp, sum } from "../../../../numerics/vectors.js";
import { type HierarchicalParameters, logPriorOfSd, SIZE_POWER } from "../fit.js";
import { MIXTURE_PRIORS, mixtureAt } from "../mixture.js";
import type { Effects, MapRegression } from "./propagation.js";

export interface Coordinates {
  /** Where the search begins, and a guess at each coordinate's posterior standard deviation. */
  start: Float64Array;
  spread: Float64Array;
  read(at: Float64Array): { effects: Effects; logPrior: number };
}

/**
 * The variance parameters, in coordinates that make their posterior nearly normal: the log of the effects' standard
 * deviation, the probit of the field's share of their variance, the power of size, and those of any mixture.
 *
 * The priors are for an area of typical size, where the share is uniform between 0 and 1. The sample mostly tells of
 * larger areas, and would bend the posterior into a ridge, so the first two coordinates are taken at their size.
 */
export function coordinatesOf(plain: HierarchicalParameters, { sampled, relativeSize }: MapRegression): Coordinates {
  const { sd, sizePower, mixture, sites } = likeliestOf(plain.points);
  const hasSize = plain.terms.some(({ source }) => source === "size");
  const priors = [...(hasSize ? [SIZE_POWER] : []), ...(mixture ? MIXTURE_PRIORS : [])];
  const information = sampled.map(
    (area, i) => (sites.precision[i] * Math.exp(2 * sizePower * relativeSize[area])) ** 2,
  );
  const tellingSize = sum(sampled.map((area, i) => information[i] * relativeSize[area])) / sum(information);
  const start = Float64Array.of(Math.log(sd) + sizePower * tellingSize, 0, ...priors.map(({ mean }) => mean));
  if (hasSize) start[2] = sizePower;
  return {
    start,
    spread: Float64Array.of(0.4, 1, ...priors.map((prior) => prior.sd)),
    read(at) {
      const power = hasSize ? at[2] : 0;
      const share = normalCdf(clamp(at[1], -6, 5));
      const fieldVariance = share * Math.exp(2 * at[0]);
      const ownVariance = (1 - share) * Math.exp(2 * (at[0] - power * tellingSize));
      const variance = fieldVariance + ownVariance;
      const jacobian = (fieldVariance * ownVariance) / (variance * variance * share * (1 - share));
      const squares = at[1] ** 2 + sum(priors.map((prior, j) => ((at[j + 2] - prior.mean) / prior.sd) ** 2));
      return {
        effects: {
          fieldVariance,
          sd: Math.sqrt(ownVariance),
          sizePower: power,
          ...(mixture && { mixture: mixtureAt(at.subarray(-2)) }),
        },
        logPrior: logPriorOfSd(Math.log(variance) / 2, plain.measurement.scale) + Math.log(jacobian) - squares / 2,
      };
    },
  };
}
