import type { Random } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import type { DirectColumn, DirectEstimates, Sizes } from "../../survey/direct/direct.js";
import type { Survey } from "../experiment.js";
import { subsampler } from "./subsample.js";
import { binomialTable, hypergeometricTable, poissonTable, varianceRatio } from "./variates.js";

/** Takes the survey again. What it gives is overwritten by the next call. */
export type Sampler = (random: Random) => DirectEstimates;

export function samplerOf(
  survey: Survey,
  truth: Float64Array,
  rateScale: number | undefined,
  units?: Float64Array,
): Sampler {
  if (survey.kind === "records") return subsampler(survey);
  const areas = truth.length;
  const size = survey.size?.slice() ?? filled(areas, 1);
  const sizes = { respondents: size, effective: size, weight: size, withinVariance: filled(areas, NaN) };
  const column: DirectColumn = {
    name: "the simulated outcome",
    estimate: filled(areas, NaN),
    variance: filled(areas, NaN),
    varianceIsGiven: survey.kind === "estimates",
    exact: new Float64Array(areas),
    sizes: survey.size && sizes,
    rateScale,
    binomial: survey.kind === "counts",
  };
  const direct = { areas: Array.from(truth, () => ""), columns: [column], notices: [], sha256: null };
  const fill =
    survey.kind === "counts"
      ? counts(survey, truth, column, sizes, units)
      : survey.kind === "means"
        ? means(survey.spread, truth, column, sizes, units)
        : estimates(survey.se, truth, column, sizes);
  return (random) => {
    fill(random);
    return direct;
  };
}

type Filler = (random: Random) => void;

function counts(
  { size: planned, randomSizes }: Survey & { kind: "counts" },
  truth: Float64Array,
  { estimate, variance, rateScale: scale = 1 }: DirectColumn,
  { respondents: size, withinVariance }: Sizes,
  units: Float64Array | undefined,
): Filler {
  const tables = Array.from(planned, (n, area) =>
    randomSizes
      ? poissonTable(n)
      : units
        ? hypergeometricTable(n, Math.round((units[area] * truth[area]) / scale), units[area])
        : binomialTable(n, truth[area] / scale),
  );
  return (random) => {
    for (let area = 0; area < truth.length; area++) {
      const drawn = tables[area].count(random.uniform());
      if (randomSizes) size[area] = drawn;
      const n = size[area];
      const count = randomSizes ? random.binomial(n, truth[area] / scale) : drawn;
      const rate = (scale * count) / n;
      estimate[area] = rate;
      variance[area] = n > 1 ? (rate * (scale - rate)) / (n - 1) : NaN;
      withinVariance[area] = variance[area] * n;
    }
  };
}

function means(
  spread: Float64Array,
  truth: Float64Array,
  { estimate, variance }: DirectColumn,
  { respondents: size, withinVariance }: Sizes,
  units: Float64Array | undefined,
): Filler {
  const unasked = size.map((n, area) => (units ? Math.max(0, 1 - n / units[area]) : 1));
  return (random) => {
    // The means come first, since the variances use up a varying amount of the stream.
    for (let area = 0; area < truth.length; area++) {
      const z = random.normal();
      estimate[area] =
        size[area] > 0 ? truth[area] + (z * spread[area] * Math.sqrt(unasked[area])) / Math.sqrt(size[area]) : NaN;
    }
    for (let area = 0; area < truth.length; area++) {
      withinVariance[area] = size[area] > 1 ? spread[area] ** 2 * varianceRatio(random, size[area] - 1) : NaN;
      variance[area] = withinVariance[area] / size[area];
    }
  };
}

function estimates(
  se: Float64Array,
  truth: Float64Array,
  { estimate, variance }: DirectColumn,
  { respondents: size, withinVariance }: Sizes,
): Filler {
  for (let area = 0; area < truth.length; area++) {
    variance[area] = se[area] ** 2;
    withinVariance[area] = variance[area] * size[area];
  }
  return (random) => {
    for (let area = 0; area < truth.length; area++) estimate[area] = truth[area] + se[area] * random.normal();
  };
}

/** Each area's true sampling variance at its average sample size; NaN where it is unsampled. */
export function trueVariances(
  survey: Survey,
  truth: Float64Array,
  rateScale = 1,
  units?: Float64Array,
): Float64Array | undefined {
  if (survey.kind === "records") return undefined;
  if (survey.kind === "estimates") return survey.se.map((se) => se * se);
  return truth.map((value, area) => {
    const unitVariance = survey.kind === "counts" ? value * (rateScale - value) : survey.spread[area] ** 2;
    return survey.size[area] > 0
      ? (unitVariance * (1 - survey.size[area] / (units?.[area] ?? Infinity))) / survey.size[area]
      : NaN;
  });
}
