import { listed } from "../../../messages/notices.js";
import { dot, quadraticForm } from "../../../numerics/dense.js";
import { logGamma } from "../../../numerics/distributions.js";
import { sum } from "../../../numerics/vectors.js";
import type { ModelInput, ModelSummary } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import type { HierarchicalParameters, ParameterPoint } from "./fit.js";
import { effectVarianceOf } from "./fit.js";
import type { Likelihood, Update } from "./likelihood.js";
import type { Measurement } from "./measurement.js";
import type { Term } from "./regressors.js";
import { plainCoefficients, regressorsOf } from "./regressors.js";
import { mixedCoefficients } from "./shared-errors.js";
import type { UnitsSource } from "./units.js";
import { unitsSourceOf } from "./units.js";

export function summaryOf(
  { measurement, terms, points }: HierarchicalParameters,
  input: ModelInput,
  likelihood: Likelihood,
  rows: Float64Array,
  estimate: Float64Array,
): ModelSummary {
  const { scale, origin } = measurement;
  const { mean, covariance } = mixedCoefficients(points);
  const size = terms.length;
  const variance = sum(points.map(({ weight, sd }) => weight * sd * sd));
  // On the identity scale the model works in standard deviations, and on the log scale about the median.
  const unit = scale === "identity" ? measurement.unit : 1;
  const intercept = scale === "log" ? Math.log(measurement.unit) : origin;
  const predictors = estimate.map((_, area) => dot(rows, mean, size, area * size) - mean[0]);
  const noise =
    sum(estimate.map((_, area) => quadraticForm(covariance, size, rows, area * size))) / estimate.length -
    covariance[0];
  const explained = Math.max(0, dot(predictors, predictors) / estimate.length - noise);
  const likeliest = points.reduce((best, point) => (point.weight > best.weight ? point : best));
  return {
    mean: sum(estimate) / estimate.length,
    betweenVariance: unit * unit * variance,
    scale,
    explained: explained / (explained + variance),
    coefficients: plainCoefficients(terms, mean, covariance, intercept, unit),
    logLikelihood: logLikelihoodAt(likeliest, terms, input, likelihood),
    parameterCount: size + likeliest.score.length,
    assumptions: assumptionsOf(measurement, terms, input),
  };
}

/** The ordinary log-likelihood of the direct estimates, with only the area effects integrated out. */
function logLikelihoodAt(
  point: ParameterPoint,
  terms: readonly Term[],
  input: ModelInput,
  likelihood: Likelihood,
): number {
  const { rows, relativeSize } = regressorsOf(terms, input);
  const { scale, unit, direct, precision, degrees, finiteVariance } = likelihood.observations;
  const update: Update = { logMean: 0, mean: 0, variance: 0 };
  /** The log of the likelihood's peak. */
  const peakOf = (y: number, n: number, d: number): number => {
    if (scale === "logit") {
      const term = (share: number): number => (share > 0 ? n * share * Math.log(share) : 0) - logGamma(n * share + 1);
      return logGamma(n + 1) + term(y) + term(1 - y);
    }
    const tails = d === Infinity ? 0 : logGamma((d + 1) / 2) - logGamma(d / 2) - 0.5 * Math.log(d / 2);
    return 0.5 * Math.log(n / (2 * Math.PI)) - Math.log(scale === "log" ? unit * y : unit) + tails;
  };
  let total = 0;
  for (const area of sampledAreas(input.sample)) {
    const mean = dot(rows, point.coefficients, terms.length, area * terms.length);
    likelihood.update(area, mean, effectVarianceOf(point, relativeSize[area], finiteVariance[area]), update);
    total += update.logMean + peakOf(direct[area], precision[area], degrees[area]);
  }
  return total;
}

const UNITS_FROM: Record<UnitsSource, string> = {
  given: "",
  fpc: ", whose number the finite-population correction gives",
  weights: ", whose number the weights add up to",
};

function assumptionsOf({ scale, within }: Measurement, terms: readonly Term[], input: ModelInput): string {
  const { sample, column } = input;
  const records = column?.records;
  const value = sample.rateScale === undefined && scale !== "logit" ? "value" : "rate";
  const source = column?.varianceIsGiven ? undefined : unitsSourceOf(input);
  const covariates = terms.filter(({ source }) => typeof source === "number" && source > 0).map(({ name }) => name);
  const corrects = records?.covariates.filter((_, j) => within?.slopes[j]).map(({ name }) => name) ?? [];
  const parts = [
    ...(scale === "logit" && sample.rateScale === undefined
      ? ["the estimates, which all lie between 0 and 1, are rates"]
      : []),
    `the areas' ${value}s scatter normally${scale === "identity" ? "" : ` on the ${scale} scale`} about ${covariates.length > 0 ? `a line in ${listed(covariates)}` : "one mean"}`,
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
  return `The model assumes that ${parts.slice(0, -1).join("; that ")}; and that ${parts.at(-1)}.`;
}
