import { cholesky, choleskyLogDeterminant, dot, timesEach } from "../../../../numerics/dense.js";
import { timesSquareRoot } from "../../../../numerics/lanczos.js";
import { filled, sum } from "../../../../numerics/vectors.js";
import type { ModelInput, ModelSummary, Prediction } from "../../../model.js";
import { islandNotices } from "../../spatial/requirements.js";
import type { HierarchicalParameters } from "../fit.js";
import { mixtureAssumptions, varianceFactorOf } from "../mixture.js";
import { predictAreas } from "../predict.js";
import { SharedErrors } from "../shared-errors.js";
import { assumptionsOf, logPeakOf, regressionSummary } from "../summary.js";
import { withFieldErrors } from "./dependence.js";
import type { MapPoint, OnMapParameters } from "./fit.js";
import { type MapPosteriors, posteriorsOnMap } from "./posteriors.js";

export function predictOnMap(parameters: OnMapParameters, given: ModelInput): Prediction {
  const posteriors = posteriorsOnMap(parameters, given);
  const { points, smoother, likeliest } = posteriors;
  const reach = filled(given.sample.estimate.length, 0);
  const shared = new SharedErrors(points, smoother.slopes, reach.length);
  const areas = predictAreas(parameters.plain, posteriors, (area, { variance, pointMeans }, modelShare) => {
    // An area's η follows its λ as far as its own sample lets it.
    const shrinkage = Math.max(0, 1 - likeliest.ownVariance[area] * likeliest.sites.precision[area]);
    shared.add(area, { variance, pointMeans, shrinkage }, modelShare);
    reach[area] = shrinkage * Math.sqrt(modelShare / variance);
  });
  return {
    ...areas,
    ...withFieldErrors(shared.dependence, smoother, reach),
    summary: summaryOnMap(parameters.plain, posteriors, areas.estimate),
    notices: [...areas.notices, ...(given.neighbours ? islandNotices(given.neighbours) : [])],
  };
}

function summaryOnMap(
  { measurement, terms }: HierarchicalParameters,
  { input, rows, field, points, likelihood, sampled, likeliest }: MapPosteriors,
  estimate: Float64Array,
): ModelSummary {
  const varianceAt = ({ fieldVariance, sd, mixture }: MapPoint): number =>
    fieldVariance + sd * sd * varianceFactorOf(mixture);
  const average = (valueAt: (point: MapPoint) => number): number =>
    sum(points.map((point) => point.weight * valueAt(point)));
  const { logEvidence, coefficients, covariance, score, mixture } = likeliest.point;
  // The likelihood of the coefficients is the evidence, times their posterior over their prior.
  const factor = covariance.slice();
  cholesky(factor, terms.length, 1e-15);
  const logRatio =
    sum(terms.map(({ priorSd }, j) => Math.log(priorSd) + (coefficients[j] / priorSd) ** 2 / 2)) -
    choleskyLogDeterminant(factor, terms.length) / 2;
  return {
    ...regressionSummary({ measurement, terms, points }, rows, estimate, average(varianceAt)),
    spatialCorrelation: Math.max(0, field.covariance) * average((point) => point.fieldVariance / varianceAt(point)),
    logLikelihood: logEvidence + logRatio + sum(sampled.map((area) => logPeakOf(likelihood, area))),
    parameterCount: terms.length + score.length,
    assumptions: assumptionsOf(measurement, terms, input, [
      "neighbouring areas may be alike, as far as the data show it",
      ...mixtureAssumptions(mixture),
    ]),
  };
}

/**
 * Neighbours predict one another, so their residuals from those predictions are negatively correlated. That is taken
 * out, by a symmetric root that keeps each residual tied to its own area, so that a pattern is one that the model missed.
 */
export function residualsOnMap(parameters: OnMapParameters, given: ModelInput): Float64Array {
  const { smoother, rows, likeliest, priorOf } = posteriorsOnMap(parameters, given);
  const { working, coefficients } = likeliest.point;
  const { precision } = likeliest.sites;
  // The working sample has the inverse covariance T − T·cov(τw)·T, which these roots scale to a unit diagonal.
  const kept = precision.map((value, area) => Math.max(1e-9, 1 - value * smoother.varianceOfField(area)));
  const roots = precision.map((value, area) => Math.sqrt(value / kept[area]));
  const timesCorrelation = (x: Float64Array): Float64Array => {
    const [product] = smoother.timesCovariance([timesEach(x, roots)]);
    for (let area = 0; area < x.length; area++) product[area] = x[area] / kept[area] - roots[area] * product[area];
    return product;
  };
  const size = coefficients.length;
  const gaps = roots.map(
    (root, area) => root * kept[area] * (working.estimate[area] - dot(rows, coefficients, size, area * size)),
  );
  const [correlated, whitened] = [timesCorrelation(gaps), timesSquareRoot(timesCorrelation, gaps, 1e-3)];
  return given.sample.estimate.map((direct, area) =>
    Number.isNaN(direct) ? NaN : priorOf(area).residual(area) + whitened[area] - correlated[area],
  );
}
