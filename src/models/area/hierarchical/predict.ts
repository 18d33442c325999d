import { dot, quadraticForm } from "../../../numerics/dense.js";
import { filled } from "../../../numerics/vectors.js";
import { TabulatedPredictive } from "../../../predictive/tabulated.js";
import type { ModelInput, Prediction } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import { calibrated, noiseVariance } from "./calibration.js";
import { effectVarianceOf, type HierarchicalParameters, wideVarianceOf, withNoise } from "./fit.js";
import { Likelihood } from "./likelihood.js";
import { Marginal } from "./marginals.js";
import { standsApartNotices } from "./mixture.js";
import { observationsOf } from "./observations.js";
import { withoutSite } from "./propagation.js";
import { regressorsOf } from "./regressors.js";
import { SharedErrors } from "./shared-errors.js";
import { type Regression, summaryOf } from "./summary.js";
import { valuesOf } from "./values.js";

/** The areas' likelihoods and covariates, and a function that loads what the other areas expect of any one. */
export function posteriorsOf(
  { measurement, terms, points, seen, noise }: HierarchicalParameters,
  given: ModelInput,
): Regression & { priorOf: (area: number) => Marginal } {
  const covariates = calibrated(given, noise?.calibration);
  const { input } = covariates;
  const observations = observationsOf(measurement, input);
  const likelihood = new Likelihood(
    noise ? withNoise(observations, noiseVariance(covariates, terms, noise.coefficients)) : observations,
  );
  const { finiteVariance } = likelihood.observations;
  const { rows, relativeSize } = regressorsOf(terms, input);
  // An area's place among the fit's sites, or -1 if its sample played no part in the fit.
  const siteOf = new Int32Array(relativeSize.length).fill(-1);
  const sampled = sampledAreas(input.sample);
  if (sampled.length === seen.length && sampled.every((area, i) => input.sample.estimate[area] === seen[i]))
    for (const [i, area] of sampled.entries()) siteOf[area] = i;
  const marginal = new Marginal(points, likelihood);
  const size = terms.length;
  const priorOf = (area: number): Marginal => {
    const site = siteOf[area];
    for (let h = 0; h < points.length; h++) {
      const { coefficients, covariance, sites } = points[h];
      const others = withoutSite(
        dot(rows, coefficients, size, area * size),
        quadraticForm(covariance, size, rows, area * size),
        site < 0 ? 0 : sites.precision[site],
        site < 0 ? 0 : sites.shift[site],
      );
      const variance = effectVarianceOf(points[h], relativeSize[area], finiteVariance[area]);
      const wide = wideVarianceOf(points[h], variance, finiteVariance[area]);
      marginal.setPrior(h, others.mean, others.variance + variance, others.variance + wide);
    }
    return marginal;
  };
  return { input, likelihood, rows, relativeSize, priorOf };
}

export function predictHierarchical(parameters: HierarchicalParameters, given: ModelInput): Prediction {
  const posteriors = posteriorsOf(parameters, given);
  const { input, rows } = posteriors;
  const shared = new SharedErrors(parameters.points, rows, input.sample.estimate.length);
  const areas = predictAreas(parameters, posteriors, (area, marginal, modelShare) =>
    shared.add(area, marginal, modelShare),
  );
  return {
    ...areas,
    dependence: shared.dependence,
    summary: summaryOf(parameters, posteriors, areas.estimate),
  };
}

/** What is believed of each area by itself. `visit` is as for `valuesOf`. */
export function predictAreas(
  { points, notices }: HierarchicalParameters,
  { likelihood, priorOf }: { likelihood: Likelihood; priorOf: (area: number) => Marginal },
  visit: Parameters<typeof valuesOf>[2],
): Omit<Prediction, "summary"> {
  const { exact } = likelihood.observations;
  const marginalOf = (area: number): Marginal => priorOf(area).loadPosterior(area);
  const apart = points[0].mixture && filled(exact.length, NaN);
  const { table, ...values } = valuesOf(likelihood.observations, marginalOf, (area, marginal, modelShare) => {
    visit(area, marginal, modelShare);
    if (apart) apart[area] = marginal.apart;
  });
  for (let area = 0; apart && area < exact.length; area++)
    if (!Number.isNaN(exact[area])) apart[area] = marginalOf(area).apart;
  return {
    ...values,
    predictive: new TabulatedPredictive(table),
    apart,
    notices: [...notices, ...(apart ? standsApartNotices(apart) : [])],
  };
}
