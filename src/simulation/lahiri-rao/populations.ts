// The four populations of Dorfman (2018, section 3.2), after Lahiri and Rao (1995).

import { fayHerriot } from "../../models/area/fay-herriot/model.js";
import { designOf } from "../../models/design.js";
import type { Fit } from "../../models/fit.js";
import { fitAndPredict } from "../../models/fit.js";
import type { Random } from "../../numerics/random.js";
import { filled, indicesWhere, pick, tabulate } from "../../numerics/vectors.js";
import { sampleWithoutReplacement } from "../../validation/sample/draw.js";
import { estimatesAt, type Pairs } from "../../validation/statistics/pairs.js";

const GROUP_SIZES = [1200, 800, 500, 400, 100];
/** The first group's is so large that it is as good as unsampled. */
const SAMPLING_VARIANCES = [10_000, 25, 4, 0.6, 0.1];
export const VALIDATION_AREAS = 60;
export const LOCAL_VARIANCE = 0.4;

export type PopulationNumber = 1 | 2 | 3 | 4;

/** A population, its main survey, and the Fay–Herriot fit with a common mean. */
export interface FittedPopulation {
  /** From 1 to 5. */
  group: number[];
  unsampled: number[];
  truth: Float64Array;
  direct: Float64Array;
  variance: Float64Array;
  fit: Fit;
}

export function drawPopulation(population: PopulationNumber, random: Random): FittedPopulation {
  const group = GROUP_SIZES.flatMap((size, g) => new Array<number>(size).fill(g + 1));
  const count = group.length;
  const means =
    population === 4
      ? tabulate(count, () => Math.exp(random.normal()) / 2).sort()
      : tabulate(count, (area) => (population === 3 && group[area] === 1 ? 18 : 16));
  const truth = means.map((mean, area) => mean + (population === 2 && group[area] === 1 ? 2 : 1) * random.normal());
  const variance = tabulate(count, (area) => SAMPLING_VARIANCES[group[area] - 1]);
  const direct = truth.map((value, area) => value + Math.sqrt(variance[area]) * random.normal());
  const sample = { estimate: direct, variance, size: undefined, rateScale: undefined, binomial: false };
  const fit = fitAndPredict(fayHerriot, { sample, design: designOf(count) }, { fit: "moment", seed: 0 });
  return { group, unsampled: indicesWhere(count, (area) => group[area] === 1), truth, direct, variance, fit };
}

/** Every unsampled area against its true value, which no analyst sees: the paper's Table 3. */
export function againstTruth({ fit, truth, unsampled }: FittedPopulation): Pairs {
  return { ...estimatesAt(fit, unsampled), validation: pick(truth, unsampled), variance: filled(unsampled.length, 0) };
}

/** A simple random sample of the unsampled areas, with a local sample in each: the paper's Table 4. */
export function drawValidation({ fit, truth, unsampled }: FittedPopulation, random: Random): Pairs {
  const areas = sampleWithoutReplacement(unsampled, VALIDATION_AREAS, random);
  return {
    ...estimatesAt(fit, areas),
    validation: pick(truth, areas).map((value) => value + Math.sqrt(LOCAL_VARIANCE) * random.normal()),
    variance: filled(areas.length, LOCAL_VARIANCE),
  };
}
