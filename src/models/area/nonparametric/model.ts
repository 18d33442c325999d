import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { dot } from "../../../numerics/dense.js";
import { normalCdf, normalQuantile } from "../../../numerics/normal.js";
import type { Random } from "../../../numerics/random.js";
import { clamp, filled, indicesWhere, tabulate } from "../../../numerics/vectors.js";
import { dependenceOf } from "../../../predictive/joint.js";
import type { Sample } from "../../../survey/direct/sample.js";
import { requireAreas } from "../../design.js";
import { METHOD_TITLES } from "../../methods.js";
import type { GenerativeModel, ModelInput, Prediction } from "../../model.js";
import { sampledAreas, withNormalErrors } from "../normal-sample.js";
import { binomialFamily, type Family, normalFamily } from "./family.js";
import type { Grid } from "./mixture.js";
import { blurOf, fitMixture, gridFor, type Mixture, memberships, smoothMixture } from "./mixture.js";
import { posteriors } from "./posterior.js";

/** Sampled or not. Time and memory grow in proportion. */
export const MOST_NONPARAMETRIC_AREAS = 100_000;

export interface NonparametricParameters {
  grid: Omit<Grid, "blur">;
  /** The distribution of greatest likelihood gives the estimates, and its smoothed form the intervals. */
  discrete: Mixture;
  smooth: Mixture;
  logLikelihood: number;
}

/** The areas' values follow a distribution of any shape, estimated by maximum likelihood (Aitkin 1996). */
export const nonparametric: GenerativeModel<NonparametricParameters> = {
  title: METHOD_TITLES.nonparametric,
  takes: [],
  fits: ["ml"],
  worksOnCounts: true,
  mostAreas: MOST_NONPARAMETRIC_AREAS,
  fit,
  predict,
  residuals({ smooth }, { sample }) {
    const sampled = sampledAreas(sample);
    const family = familyOf(sample, sampled);
    const residuals = filled(sample.estimate.length, NaN);
    for (const [i, area] of sampled.entries()) residuals[area] = normalScore(family, smooth, i);
    return residuals;
  },
  draw({ smooth }, { sample }) {
    const family = familyOf(sample, sampledAreas(sample));
    return (random) => draw(sample, family, smooth, random);
  },
  mostResamples: (areas) => Math.floor(4e6 / areas),
};

function familyOf(sample: Sample, sampled: readonly number[]): Family {
  return sample.binomial && sample.size ? binomialFamily(sample, sample.size, sampled) : normalFamily(sample, sampled);
}

function fit({ sample }: ModelInput): NonparametricParameters {
  const areas = sample.estimate.length;
  if (areas > MOST_NONPARAMETRIC_AREAS) {
    throw new AreawiseError(
      "limit-exceeded",
      `The nonparametric model takes at most ${counted(MOST_NONPARAMETRIC_AREAS, "area")}, and there are ${counted(areas, "area")}. Fit each region by itself, or use another ${mention("method")}.`,
    );
  }
  const sampled = sampledAreas(sample);
  requireAreas(sampled.length, 3, nonparametric.title);
  if (sample.binomial && sample.size?.every((size) => !(size > 1))) {
    throw new AreawiseError(
      "too-few-areas",
      "With one respondent in each area, the nonparametric model cannot tell differences between areas from chance. Merge areas.",
    );
  }
  const family = familyOf(sample, sampled);
  const grid = gridFor(family);
  const all = sampled.map((_, i) => i);
  const discrete = fitMixture(family, grid, all, 0);
  const { blur: _, ...shared } = grid;
  return {
    grid: shared,
    discrete,
    smooth: smoothMixture(family, grid, all, discrete),
    logLikelihood: discrete.logLikelihood + family.saturated,
  };
}

function predict(parameters: NonparametricParameters, { sample }: ModelInput): Prediction {
  const { discrete, smooth } = parameters;
  const areas = sample.estimate.length;
  const sampled = sampledAreas(sample);
  const family = familyOf(sample, sampled);
  const grid = { ...parameters.grid, blur: blurOf(family.spread, parameters.grid.leastStep) };
  const predictive = posteriors(sample, sampled, family, grid, smooth);

  const values = discrete.centres.map(family.valueOf);
  const average = (weights: Float64Array): number =>
    weights.reduce((total, weight, k) => total + weight * (values[k] - values[0]), 0) + values[0];
  const mean = average(discrete.weights);
  const estimate = filled(areas, mean);
  const shrinkage = filled(areas, 1);
  const offGrid: number[] = [];
  sampled.forEach((area, i) => {
    if (sample.variance[area] === 0) {
      [estimate[area], shrinkage[area]] = [sample.estimate[area], 0];
      return;
    }
    if (grid.blur[i] > 0) offGrid.push(area);
    estimate[area] = grid.blur[i] > 0 ? predictive.mean(area) : average(memberships(family, grid, discrete, i));
    // A posterior mean moves with the direct estimate by the posterior variance over the sampling variance.
    shrinkage[area] = clamp(1 - predictive.sd(area) ** 2 / samplingVariance(sample, area, predictive.mean(area)), 0, 1);
  });
  const deviations = values.map((value) => (value - mean) ** 2);
  const betweenVariance = dot(deviations, discrete.weights);
  const mse = tabulate(areas, (area) => {
    const sd = predictive.sd(area);
    return sd && sd * sd + (predictive.mean(area) - estimate[area]) ** 2;
  });
  // The error in the distribution's mean is taken as that of a normal model with the same variance.
  const meanSe =
    sampled.reduce((total, area) => total + 1 / (betweenVariance + samplingVariance(sample, area, mean)), 0) ** -0.5;
  return {
    estimate,
    mse,
    shrinkage,
    predictive,
    dependence: dependenceOf(
      shrinkage.map((weight) => weight * meanSe),
      mse,
    ),
    summary: {
      fit: "ml",
      mean,
      betweenVariance,
      support: Array.from(values, (value, k) => ({ value, probability: discrete.weights[k] })),
      logLikelihood: parameters.logLikelihood,
      parameterCount: 2 * separatePoints(discrete, grid.points) - 1,
    },
    notices: noticesOf(offGrid, separatePoints(discrete, grid.points)),
  };
}

function samplingVariance({ binomial, size, variance, rateScale = 1 }: Sample, area: number, value: number): number {
  return binomial && size ? (value * (rateScale - value)) / size[area] : variance[area];
}

/** A point of support that falls between two grid points appears as both, and counts once. */
function separatePoints({ centres }: Mixture, points: Float64Array): number {
  return indicesWhere(centres.length, (k) => k === 0 || points[points.indexOf(centres[k]) - 1] !== centres[k - 1])
    .length;
}

function noticesOf(offGrid: number[], points: number): Notice[] {
  if (offGrid.length > 0) {
    const message = `${counted(offGrid.length, "area is", "areas are")} measured more finely than the nonparametric model's grid, and so estimated from its smoothed distribution, close to the direct estimate.`;
    return [{ code: "finer-than-grid", message, areas: offGrid }];
  }
  const message =
    "The nonparametric fit finds no more difference between areas than sampling error explains, so all get nearly the same estimate. Intervals and decisions still allow for differences that the data cannot rule out.";
  return points === 1 ? [{ code: "zero-between-variance", message }] : [];
}

/** Where the area's direct estimate lies among those that the mixture gives, as a standard normal value. */
function normalScore(family: Family, { centres, weights, variance }: Mixture, i: number): number {
  let below = 0;
  let above = 0;
  centres.forEach((centre, k) => {
    const mode = family.mode(i, centre, variance);
    const deviance = (mode - centre) ** 2 / variance - 2 * family.logLikelihood(i, mode);
    const z = Math.sign(mode - centre) * Math.sqrt(Math.max(0, deviance));
    below += weights[k] * normalCdf(z);
    above += weights[k] * normalCdf(-z);
  });
  return below < above ? normalQuantile(below) : -normalQuantile(above);
}

function draw(
  sample: Sample,
  family: Family,
  { centres, weights, variance }: Mixture,
  random: Random,
): { truth: Float64Array; sample: Sample } {
  const truth = sample.estimate.map(() => {
    let k = 0;
    for (let left = random.uniform(); k < weights.length - 1 && left > weights[k]; k++) left -= weights[k];
    return family.valueOf(centres[k] + Math.sqrt(variance) * random.normal());
  });
  if (!(sample.binomial && sample.size)) return { truth, sample: withNormalErrors(sample, truth, random) };
  const scale = sample.rateScale ?? 1;
  const size = sample.size.map((n) => n && Math.max(1, Math.round(n)));
  const estimate = truth.map((value, area) => {
    if (Number.isNaN(sample.estimate[area])) return NaN;
    return sample.variance[area] === 0 ? value : scale * (random.binomial(size[area], value / scale) / size[area]);
  });
  return { truth, sample: { ...sample, estimate, size } };
}
