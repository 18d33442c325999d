import { listed } from "../../../messages/notices.js";
import { dot, quadraticForm } from "../../../numerics/dense.js";
import { logGamma } from "../../../numerics/distributions.js";
import { likeliestOf } from "../../../numerics/posterior-grid.js";
import { sum } from "../../../numerics/vectors.js";
import { assumptionsSentence } from "../../assumptions.js";
import type { ModelInput, ModelSummary } from "../../model.js";
import { noisyColumns } from "../../noisy-covariates.js";
import { sampledAreas } from "../normal-sample.js";
import type { HierarchicalParameters, ParameterPoint } from "./fit.js";
import { effectVarianceOf, wideVarianceOf } from "./fit.js";
import type { Likelihood } from "./likelihood.js";
import type { Measurement } from "./measurement.js";
import { findTilt, mixtureAssumptions, type Tilt, varianceFactorOf } from "./mixture.js";
import type { Term } from "./regressors.js";
import { plainCoefficients } from "./regressors.js";
import { mixedCoefficients } from "./shared-errors.js";
import type { UnitsSource } from "./units.js";
import { unitsSourceOf } from "./units.js";

/** The areas' likelihoods, with their standardised covariates by rows and the logs of their relative sizes. */
export interface Regression {
  input: ModelInput;
  likelihood: Likelihood;
  rows: Float64Array;
  relativeSize: Float64Array;
}

export function summaryOf(
  parameters: HierarchicalParameters,
  regression: Regression,
  estimate: Float64Array,
): ModelSummary {
  const { measurement, terms, points } = parameters;
  const { input, rows } = regression;
  const variance = sum(points.map(({ weight, sd, mixture }) => weight * sd * sd * varianceFactorOf(mixture)));
  const likeliest = likeliestOf(points);
  return {
    ...regressionSummary(parameters, rows, estimate, variance),
    logLikelihood: logLikelihoodAt(likeliest, terms, regression),
    parameterCount: terms.length + likeliest.score.length,
    assumptions: assumptionsOf(measurement, terms, input, mixtureAssumptions(likeliest.mixture)),
  };
}

/** `variance` is that of the effects, in the model's units. */
export function regressionSummary(
  {
    measurement,
    terms,
    points,
  }: Pick<HierarchicalParameters, "measurement" | "terms"> & { points: Parameters<typeof mixedCoefficients>[0] },
  rows: Float64Array,
  estimate: Float64Array,
  variance: number,
): ModelSummary {
  const { scale, origin } = measurement;
  const { mean, covariance } = mixedCoefficients(points);
  const size = terms.length;
  // On the identity scale the model works in standard deviations, and on the log scale about the median.
  const unit = scale === "identity" ? measurement.unit : 1;
  const intercept = scale === "log" ? Math.log(measurement.unit) : origin;
  const predictors = estimate.map((_, area) => dot(rows, mean, size, area * size) - mean[0]);
  const noise =
    sum(estimate.map((_, area) => quadraticForm(covariance, size, rows, area * size))) / estimate.length -
    covariance[0];
  const explained = Math.max(0, dot(predictors, predictors) / estimate.length - noise);
  return {
    mean: sum(estimate) / estimate.length,
    betweenVariance: unit * unit * variance,
    scale,
    explained: explained / (explained + variance),
    coefficients: plainCoefficients(terms, mean, covariance, intercept, unit),
  };
}

/** The ordinary log-likelihood of the direct estimates, with only the area effects integrated out. */
function logLikelihoodAt(
  point: ParameterPoint,
  terms: readonly Term[],
  { input, likelihood, rows, relativeSize }: Regression,
): number {
  const { finiteVariance } = likelihood.observations;
  const tilt: Tilt = { logMean: 0, slope: 0, curvature: 0 };
  let total = 0;
  for (const area of sampledAreas(input.sample)) {
    const mean = dot(rows, point.coefficients, terms.length, area * terms.length);
    const variance = effectVarianceOf(point, relativeSize[area], finiteVariance[area]);
    findTilt(
      likelihood,
      area,
      mean,
      variance,
      wideVarianceOf(point, variance, finiteVariance[area]),
      point.mixture?.share ?? 0,
      tilt,
    );
    total += tilt.logMean + logPeakOf(likelihood, area);
  }
  return total;
}

/** The log of the peak of an area's likelihood. */
export function logPeakOf({ observations }: Likelihood, area: number): number {
  const { scale, unit } = observations;
  const [y, n, d] = [observations.direct[area], observations.precision[area], observations.degrees[area]];
  if (scale === "logit") {
    const term = (share: number): number => (share > 0 ? n * share * Math.log(share) : 0) - logGamma(n * share + 1);
    return logGamma(n + 1) + term(y) + term(1 - y);
  }
  const tails = d === Infinity ? 0 : logGamma((d + 1) / 2) - logGamma(d / 2) - 0.5 * Math.log(d / 2);
  return 0.5 * Math.log(n / (2 * Math.PI)) - Math.log(scale === "log" ? unit * y : unit) + tails;
}

const UNITS_FROM: Record<UnitsSource, string> = {
  given: "",
  fpc: ", whose number the finite-population correction gives",
  weights: ", whose number the weights add up to",
};

/** `further` are assumptions about the effects, beyond their being normal. */
export function assumptionsOf(
  { scale, within }: Measurement,
  terms: readonly Term[],
  input: ModelInput,
  further: readonly string[],
): string {
  const { sample, column } = input;
  const records = column?.records;
  const value = sample.rateScale === undefined && scale !== "logit" ? "value" : "rate";
  const source = column?.varianceIsGiven ? undefined : unitsSourceOf(input);
  const covariates = terms
    .filter(({ source, isRound }) => typeof source === "number" && source > 0 && !isRound)
    .map(({ name }) => name);
  const corrects = records?.covariates.filter((_, j) => within?.slopes[j]).map(({ name }) => name) ?? [];
  const noisy = noisyColumns(input.design).map(({ column }) => input.design.names[column]);
  const parts = [
    ...(scale === "logit" && sample.rateScale === undefined
      ? ["the estimates, which all lie between 0 and 1, are rates"]
      : []),
    `the areas' ${value}s scatter normally${scale === "identity" ? "" : ` on the ${scale} scale`} about ${covariates.length > 0 ? `a line in ${listed(covariates)}` : "one mean"}`,
    ...further,
    ...(noisy.length > 0 ? [`the errors in ${listed(noisy)} are independent of the survey's`] : []),
    ...(terms.some(({ source }) => source === "size")
      ? ["an area's size may affect its level and how far it strays"]
      : []),
    ...(corrects.length > 0 ? [`each respondent's own ${listed(corrects)} shows how typical the sample is`] : []),
    ...(within && within.clusterVariance > 0 ? ["respondents in one cluster are alike"] : []),
    ...(!sample.binomial && column?.sizes ? ["the sampling variances are themselves estimates"] : []),
    source
      ? `the ${value} wanted is that of each area's own units${UNITS_FROM[source]}, of which the sample is a known part`
      : column?.varianceIsGiven
        ? "the standard errors already allow for the survey's design"
        : "each sample is a negligible part of its area",
  ];
  return assumptionsSentence(parts);
}
