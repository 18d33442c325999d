import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { dot, quadraticForm } from "../../../numerics/dense.js";
import { logGamma } from "../../../numerics/distributions.js";
import { extent, filled, pick, sum, tabulate } from "../../../numerics/vectors.js";
import { dependenceOf, errorsFrom } from "../../../predictive/joint.js";
import { LatentPredictive } from "../../../predictive/latent.js";
import { binomialLogitMode, logistic, softPlus } from "../../../predictive/links.js";
import { mseAbout } from "../../../predictive/predictive.js";
import type { Sample } from "../../../survey/direct/sample.js";
import type { Basis, Design } from "../../design.js";
import { basisOf, coefficientsOf, explainedShare, pickRows, requireAreas, rowsOf } from "../../design.js";
import { METHOD_TITLES } from "../../methods.js";
import type { GenerativeModel, ModelInput, ModelSettings, Prediction } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import { effectMoments, fitLogit } from "./likelihood.js";

export interface LogitParameters {
  basis: Basis;
  /** Those of the basis, with their covariance. */
  coefficients: Float64Array;
  covariance: Float64Array;
  /** σ² of the area effects, and the sampling variance of log σ. */
  variance: number;
  logSdVariance: number;
  quadrature: Parameters<typeof effectMoments>[1];
  /** σ ran to its least value, which stands for 0. */
  atZero: boolean;
  method: "ml" | "adjusted";
  logLikelihood: number;
}

/** count ~ binomial(n, p), logit p = xᵀβ + u, with normal u. Estimates and intervals are always rates. */
export const logitModel: GenerativeModel<LogitParameters> = {
  title: METHOD_TITLES.logit,
  takes: ["covariates"],
  fits: ["adjusted", "ml"],
  worksOnCounts: true,
  fit,
  predict,
  residuals(parameters, { sample, design }) {
    const { count, size } = effectiveCounts(sample);
    return linearPredictors(parameters, design).map((centre, area) =>
      devianceResidual(centre, parameters.variance, count[area], size[area]),
    );
  },
  draw(parameters, { sample, design }) {
    const scale = sample.rateScale ?? 1;
    const centre = linearPredictors(parameters, design);
    const size = effectiveCounts(sample).size.map((n) => n && Math.max(1, Math.round(n)));
    return (random) => {
      const truth = centre.map((mean) => scale * logistic(mean + Math.sqrt(parameters.variance) * random.normal()));
      const estimate = size.map((n, area) => (scale * random.binomial(n, truth[area] / scale)) / n);
      return { truth, sample: { ...sample, estimate, size, binomial: true } };
    };
  },
  mostResamples: () => Infinity,
};

function fit({ sample, design }: ModelInput, settings: ModelSettings): LogitParameters {
  const sampled = sampledAreas(sample);
  const columns = design.columns.length;
  requireAreas(sampled.length, columns + 1, logitModel.title);
  requireVaryingRates(sample);
  const all = effectiveCounts(sample);
  const [count, size] = [pick(all.count, sampled), pick(all.size, sampled)];
  const basis = basisOf(design, sampled);
  const rows = pickRows(rowsOf(basis, design), columns, sampled);
  const method = settings.fit === "ml" ? "ml" : "adjusted";
  const fitted = fitLogit({ count, size, rows, columns }, method === "adjusted");
  const coefficients = fitted.parameters.slice(0, columns);
  const runsAway = (_: number, i: number): boolean => Math.abs(dot(rows, coefficients, columns, i * columns)) > 30;
  if (!fitted.converged || (method === "ml" && sampled.some(runsAway))) throw separation(method);
  const logWays = (n: number, yes: number): number => logGamma(n + 1) - logGamma(yes + 1) - logGamma(n - yes + 1);
  return {
    basis,
    coefficients,
    covariance: tabulate(
      columns * columns,
      (i) => fitted.covariance[Math.floor(i / columns) * (columns + 1) + (i % columns)],
    ),
    variance: Math.exp(2 * fitted.parameters[columns]),
    quadrature: { parameters: fitted.parameters, rule: fitted.rule, startingModes: fitted.startingModes },
    logSdVariance: fitted.covariance[fitted.covariance.length - 1],
    atZero: fitted.atZero,
    method,
    logLikelihood: size.reduce((total, n, i) => total + logWays(n, count[i]), fitted.logLikelihood),
  };
}

function linearPredictors({ basis, coefficients }: LogitParameters, design: Design): Float64Array {
  const rows = rowsOf(basis, design);
  return tabulate(design.columns[0].length, (area) => dot(rows, coefficients, basis.size, area * basis.size));
}

function predict(parameters: LogitParameters, { sample, design }: ModelInput): Prediction {
  const { basis, coefficients, covariance, variance, logSdVariance, atZero } = parameters;
  const { count, size } = effectiveCounts(sample);
  const areas = count.length;
  const rows = rowsOf(basis, design);
  const centre = linearPredictors(parameters, design);

  // The posterior is widened for the error in β and σ, as g2 and 2·g3 widen the Fay–Herriot MSE.
  const sampled = sampledAreas(sample);
  const found = effectMoments(
    {
      count: pick(count, sampled),
      size: pick(size, sampled),
      rows: pickRows(rows, basis.size, sampled),
      columns: basis.size,
    },
    parameters.quadrature,
  );
  const effects = { variance: filled(areas, variance), skew: filled(areas, 0) };
  sampled.forEach((area, i) => {
    effects.variance[area] = found.effectVariance[i];
    effects.skew[area] = found.effectSkew[i];
  });
  const shrinkage = effects.variance.map((value) => Math.min(1, value / variance));
  const stretch = tabulate(areas, (area) => {
    const fromCoefficients = shrinkage[area] ** 2 * quadraticForm(covariance, basis.size, rows, area * basis.size);
    const fromSpread = (effects.skew[area] / variance) ** 2 * logSdVariance;
    return Math.sqrt(1 + (fromCoefficients + 2 * fromSpread) / effects.variance[area]);
  });
  const errors = errorsFrom(rows, covariance, areas, 1);
  for (let area = 0; area < areas; area++) {
    const first = area * (basis.size + 1);
    for (let k = 0; k < basis.size; k++) errors[first + k] *= shrinkage[area];
    errors[first + basis.size] = (effects.skew[area] / variance) * Math.sqrt(logSdVariance);
  }
  const posterior = new LatentPredictive({
    kind: "latent",
    link: "logit",
    scale: sample.rateScale ?? 1,
    centre,
    variance: filled(areas, variance),
    sample: { count, size },
  });
  const predictive = posterior.widened(stretch);
  const estimate = tabulate(areas, (area) => posterior.mean(area));
  return {
    estimate,
    mse: mseAbout(predictive, estimate),
    shrinkage,
    predictive,
    dependence: dependenceOf(
      errors,
      stretch.map((factor, area) => factor * factor * effects.variance[area]),
    ),
    summary: {
      fit: parameters.method,
      scale: "logit",
      mean: sum(estimate) / areas,
      betweenVariance: atZero ? 0 : variance,
      explained: explainedShare(basis, coefficients, covariance, variance),
      coefficients: coefficientsOf(basis, coefficients, covariance),
      logLikelihood: parameters.logLikelihood,
      parameterCount: basis.size + 1,
    },
    notices: atZero ? [zeroVarianceNotice] : [],
  };
}

export function requireVaryingRates(sample: Sample): void {
  const scale = sample.rateScale ?? 1;
  const [least, greatest] = extent(sample.estimate);
  if (least < 0 || greatest > scale) {
    const cure =
      least >= 0 && greatest <= 100
        ? `If they are percentages, add ${mention("percent")}.`
        : `Use ${mention("method", "fay-herriot")}.`;
    throw new AreawiseError(
      "invalid-option",
      `${mention("method", "logit")} needs rates from 0 to ${scale}, and the estimates run from ${least} to ${greatest}. ${cure}`,
    );
  }
  if (greatest === 0 || least === scale) {
    throw new AreawiseError(
      "no-variation",
      `The rate is ${least} in every sampled area, so there is nothing to model. Check the outcome, or use ${mention("method", "direct")}.`,
    );
  }
}

/** Published rates come with variances only; n = p(1 − p)/v is then the size of a simple sample that is as precise. */
function effectiveCounts(sample: Sample): { count: Float64Array; size: Float64Array } {
  const scale = sample.rateScale ?? 1;
  const rate = sample.estimate.map((value) => value / scale);
  const typical = sum(rate) / sum(rate.map((p) => p * 0 + 1));
  const size = rate.map((p, area) => {
    if (Number.isNaN(p)) return 0;
    if (sample.variance[area] === 0) return EXACT_SIZE;
    if (sample.binomial && sample.size) return sample.size[area];
    return Math.min(EXACT_SIZE, ((p * (1 - p) || typical * (1 - typical)) * scale * scale) / sample.variance[area]);
  });
  return { count: size.map((n, area) => n && n * rate[area]), size };
}

/** The size that stands for a value with no sampling error. */
const EXACT_SIZE = 1e8;

/** The signed root of the deviance and the effect together; in a normal model this is the standardised residual. */
function devianceResidual(centre: number, variance: number, count: number, size: number): number {
  if (size === 0) return NaN;
  const mode = binomialLogitMode(centre, variance, count, size);
  const term = (part: number): number => (part > 0 ? part * Math.log(part / size) : 0);
  const deviance = 2 * (term(count) + term(size - count) - count * mode + size * softPlus(mode));
  return Math.sign(mode - centre) * Math.sqrt(Math.max(0, deviance) + (mode - centre) ** 2 / variance);
}

const zeroVarianceNotice: Notice = {
  code: "zero-between-variance",
  message: `${mention("fit", "ml")} puts the between-area variance at 0, so no area's own sample counts beyond its part in the regression. The default fit keeps it above 0.`,
};

function separation(method: string): AreawiseError {
  const cure = method === "ml" ? `Leave ${mention("fit")} out, merge that category` : "Merge that category";
  return new AreawiseError(
    "no-variation",
    `The logit model has no best fit: the covariates mark off areas in which every answer is the same. ${cure} with another, or use ${mention("method", "fay-herriot")}.`,
  );
}
