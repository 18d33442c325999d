import { dot } from "../../../numerics/dense.js";
import { filled } from "../../../numerics/vectors.js";
import { logistic } from "../../../predictive/links.js";
import type { TabulatedData } from "../../../predictive/predictive.js";
import { SCORES, TabulatedPredictive } from "../../../predictive/tabulated.js";
import type { ModelInput, Prediction } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import { addBinomialNoise, countDistribution } from "./finite-rate.js";
import type { HierarchicalParameters } from "./fit.js";
import { Likelihood } from "./likelihood.js";
import { Marginal } from "./marginals.js";
import type { Scale } from "./measurement.js";
import { observationsOf } from "./observations.js";
import { regressorsOf } from "./regressors.js";
import { SharedErrors } from "./shared-errors.js";
import { summaryOf } from "./summary.js";

/** The areas' likelihoods and covariates, and a function that gives any one area's posterior. */
export function posteriorsOf(
  { measurement, terms, points, seen }: HierarchicalParameters,
  input: ModelInput,
): {
  likelihood: Likelihood;
  rows: Float64Array;
  priorOf: (area: number) => { mean: number; variance: number };
  marginalOf: (area: number) => Marginal;
} {
  const likelihood = new Likelihood(observationsOf(measurement, input));
  const { rows, relativeSize } = regressorsOf(terms, input);
  const site = new Int32Array(relativeSize.length).fill(-1);
  const sampled = sampledAreas(input.sample);
  if (sampled.length === seen.length && sampled.every((area, i) => input.sample.estimate[area] === seen[i]))
    for (const [i, area] of sampled.entries()) site[area] = i;
  const marginal = new Marginal(points, likelihood);
  const priorOf = (area: number): { mean: number; variance: number } =>
    marginal.loadPrior(area, rows, relativeSize[area], site[area]);
  const marginalOf = (area: number): Marginal => {
    priorOf(area);
    return marginal.loadPosterior(area);
  };
  return { likelihood, rows, priorOf, marginalOf };
}

const INVERSE: Record<Scale, (eta: number) => number> = { identity: (eta) => eta, logit: logistic, log: Math.exp };

export function predictHierarchical(parameters: HierarchicalParameters, input: ModelInput): Prediction {
  const { likelihood, rows, marginalOf } = posteriorsOf(parameters, input);
  const { scale, origin, unit, exact, counts } = likelihood.observations;
  const areas = exact.length;
  const inverse = INVERSE[scale];
  const [estimate, mse, shrinkage] = [filled(areas, 0), filled(areas, 0), filled(areas, 0)];
  const quantiles = new Float64Array(areas * SCORES.length);
  const atoms = { start: new Int32Array(areas + 1), first: filled(areas, 0), step: filled(areas, 0) };
  const probabilities: Float64Array[] = [];
  const shared = new SharedErrors(parameters.points, rows, areas);
  let values = new Float64Array();
  for (let area = 0; area < areas; area++) {
    const own = quantiles.subarray(area * SCORES.length, (area + 1) * SCORES.length);
    atoms.start[area + 1] = atoms.start[area];
    if (!Number.isNaN(exact[area])) {
      estimate[area] = exact[area];
      own.fill(exact[area]);
      continue;
    }
    const marginal = marginalOf(area);
    const { eta, probability } = marginal;
    if (values.length === 0) values = new Float64Array(eta.length);
    for (let k = 0; k < eta.length; k++) values[k] = inverse(eta[k]);
    let mean = dot(values, probability);
    let variance = 0;
    for (let k = 0; k < eta.length; k++) variance += probability[k] * (values[k] - mean) ** 2;
    for (let k = 0; k < own.length; k++) own[k] = inverse(marginal.quantiles[k]);
    shrinkage[area] = marginal.shrinkage;
    let modelShare = 1;

    if (counts && counts.units[area] > 0 && counts.units[area] < Infinity) {
      const rate = { units: counts.units[area], asked: counts.asked[area], yes: counts.yes[area] };
      const rest = rate.units - rate.asked;
      const countVariance = rest * mean * (1 - mean) + rest * (rest - 1) * variance;
      const found = countDistribution(rate, values, probability, { mean: rest * mean, sd: Math.sqrt(countVariance) });
      addBinomialNoise(rate, own);
      if (found) {
        probabilities.push(found.probability);
        atoms.start[area + 1] += found.probability.length;
        atoms.first[area] = (unit * (rate.yes + found.least)) / rate.units;
        atoms.step[area] = unit / rate.units;
      }
      modelShare = (rest * rest * variance) / countVariance;
      shrinkage[area] *= rest / rate.units;
      [mean, variance] = [(rate.yes + rest * mean) / rate.units, countVariance / rate.units ** 2];
    }
    estimate[area] = origin + unit * mean;
    mse[area] = unit * unit * variance;
    for (let k = 0; k < own.length; k++) own[k] = origin + unit * own[k];
    shared.add(area, marginal, modelShare);
  }
  const probability = new Float64Array(atoms.start[areas]);
  probabilities.reduce((at, part) => {
    probability.set(part, at);
    return at + part.length;
  }, 0);
  const bounds: TabulatedData["bounds"] = [scale === "identity" ? -Infinity : 0, scale === "logit" ? unit : Infinity];
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new TabulatedPredictive({
      kind: "tabulated",
      quantiles,
      bounds,
      atoms: probability.length > 0 ? { ...atoms, probability } : undefined,
    }),
    dependence: shared.dependence,
    summary: summaryOf(parameters, input, likelihood, rows, estimate),
    notices: parameters.notices,
  };
}
