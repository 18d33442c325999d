import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { dot, quadraticForm } from "../../../numerics/dense.js";
import { logGamma } from "../../../numerics/distributions.js";
import { extent, filled, pick, sum, tabulate } from "../../../numerics/vectors.js";
import { LatentPredictive } from "../../../predictive/latent.js";
import { binomialLogitMode, logistic, softPlus } from "../../../predictive/links.js";
import type { Sample } from "../../../survey/direct/sample.js";
import { basisOf, explainedShare, requireAreas } from "../../design.js";
import type { Fit, Model, ModelInput, ModelSettings } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import { fitLogit } from "./likelihood.js";

/** count ~ binomial(n, p), logit p = xᵀβ + u, with normal u. Estimates and intervals are always rates. */
export const logitModel: Model = {
  title: "the logit model",
  takes: ["covariates"],
  fits: ["adjusted", "ml"],
  fit: fitLogitModel,
};

function fitLogitModel({ sample, design }: ModelInput, settings: ModelSettings): Fit {
  const scale = sample.rateScale ?? 1;
  const sampled = sampledAreas(sample);
  const columns = design.columns.length;
  requireAreas(sampled.length, columns + 1, logitModel.title);
  const { count, size } = effectiveCounts(sample, scale);
  const basis = basisOf(design, sampled);
  const rows = tabulate(
    sampled.length * columns,
    (i) => basis.rows[sampled[Math.floor(i / columns)] * columns + (i % columns)],
  );
  const method = settings.fit === "ml" ? "ml" : "adjusted";
  const fitted = fitLogit(
    { count: pick(count, sampled), size: pick(size, sampled), rows, columns },
    method === "adjusted",
  );

  const areas = count.length;
  const variance = Math.exp(2 * fitted.parameters[columns]);
  const centre = tabulate(areas, (area) => dot(basis.rows, fitted.parameters, columns, area * columns));
  if (!fitted.converged || sampled.some((area) => method === "ml" && Math.abs(centre[area]) > 30))
    throw separation(method);
  const covariance = tabulate(
    columns * columns,
    (i) => fitted.covariance[Math.floor(i / columns) * (columns + 1) + (i % columns)],
  );
  const logSdVariance = fitted.covariance[fitted.covariance.length - 1];

  // The posterior is widened for the error in β and σ, as g2 and 2·g3 widen the Fay–Herriot MSE.
  const effectVariance = filled(areas, variance);
  const effectSkew = new Float64Array(areas);
  sampled.forEach((area, i) => {
    effectVariance[area] = fitted.effectVariance[i];
    effectSkew[area] = fitted.effectSkew[i];
  });
  const shrinkage = effectVariance.map((value) => Math.min(1, value / variance));
  const stretch = tabulate(areas, (area) => {
    const fromCoefficients = shrinkage[area] ** 2 * quadraticForm(covariance, columns, basis.rows, area * columns);
    const fromSpread = (effectSkew[area] / variance) ** 2 * logSdVariance;
    return Math.sqrt(1 + (fromCoefficients + 2 * fromSpread) / effectVariance[area]);
  });
  const posterior = new LatentPredictive({
    kind: "latent",
    link: "logit",
    scale,
    centre,
    variance: filled(areas, variance),
    sample: { count, size },
  });
  const predictive = posterior.widened(stretch);
  const estimate = tabulate(areas, (area) => posterior.mean(area));
  const ways = (area: number): number =>
    logGamma(size[area] + 1) - logGamma(count[area] + 1) - logGamma(size[area] - count[area] + 1);
  return {
    estimate,
    mse: tabulate(areas, (area) => predictive.sd(area) ** 2 + (predictive.mean(area) - estimate[area]) ** 2),
    shrinkage,
    predictive,
    parameters: {
      fit: method,
      mean: sum(estimate) / areas,
      betweenVariance: fitted.atZero ? 0 : variance,
      explained: explainedShare(basis, fitted.parameters, covariance, variance),
      coefficients: basis.coefficients(fitted.parameters.subarray(0, columns), covariance),
      logLikelihood: sampled.reduce((total, area) => total + ways(area), fitted.logLikelihood),
      parameterCount: columns + 1,
    },
    notices: fitted.atZero ? [zeroVarianceNotice] : [],
    residuals: () => tabulate(areas, (area) => devianceResidual(centre[area], variance, count[area], size[area])),
    draw(random) {
      const truth = centre.map((mean) => scale * logistic(mean + Math.sqrt(variance) * random.normal()));
      const drawnSize = size.map((n) => n && Math.max(1, Math.round(n)));
      const drawn = drawnSize.map((n, area) => (scale * random.binomial(n, truth[area] / scale)) / n);
      return { truth, sample: { ...sample, estimate: drawn, size: drawnSize, binomial: true } };
    },
  };
}

/** Published rates come with variances only; n = p(1 − p)/v is then the size of a simple sample that is as precise. */
function effectiveCounts(sample: Sample, scale: number): { count: Float64Array; size: Float64Array } {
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
