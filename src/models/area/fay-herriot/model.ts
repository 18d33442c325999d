import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { dot, quadraticForm } from "../../../numerics/dense.js";
import { filled, sum } from "../../../numerics/vectors.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import type { Sample } from "../../../survey/direct/sample.js";
import { withTransform } from "../../adjust/transform.js";
import { type Basis, basisOf, explainedShare, requireAreas } from "../../design.js";
import type { Fit, FitName, Model, ModelInput, ModelSettings } from "../../model.js";
import { fittingVariances, sampledAreas, withNormalErrors } from "../normal-sample.js";
import {
  adjustment,
  fitBetweenVariance,
  logLikelihood,
  type Regression,
  type WeightedFit,
  weightedFit,
} from "./between-variance.js";

/** Fay and Herriot (1979): y = xᵀβ + u + e, with the second-order MSE of Datta and Lahiri (2000). */
export const fayHerriot: Model = {
  title: "the Fay–Herriot model",
  takes: ["covariates", "transform", "known parameters"],
  fits: ["reml", "ml", "moment", "adjusted"],
  fit: withTransform(fitFayHerriot),
};

function fitFayHerriot({ sample, design }: ModelInput, settings: ModelSettings): Fit {
  const sampled = sampledAreas(sample);
  const knownMean = settings.mean?.[0];
  const knownVariance = settings.betweenVariance?.[0];
  const size = knownMean === undefined ? design.columns.length : 0;
  requireAreas(sampled.length, Math.max(1, size + (knownVariance === undefined ? 1 : 0)), fayHerriot.title);
  const basis: Basis = size > 0 ? basisOf(design, sampled) : { size, rows: new Float64Array(), coefficients: () => [] };
  const { regression, leastSquares } = residualRegression(sample, sampled, basis, knownMean ?? 0);
  const notices: Notice[] = [];
  const [fit, method] =
    knownVariance === undefined
      ? estimateVariance(regression, settings.fit, notices)
      : [weightedFit(regression, knownVariance), "known" as const];
  const { betweenVariance, covariance } = fit;
  const coefficients = fit.coefficients.map((value, j) => value + leastSquares[j]);
  const error = errorOfVariance(regression, fit, method);

  const areas = sample.estimate.length;
  const synthetic = new Float64Array(areas);
  const syntheticVariance = new Float64Array(areas);
  const estimate = new Float64Array(areas);
  const mse = new Float64Array(areas);
  const shrinkage = filled(areas, 1);
  for (let area = 0; area < areas; area++) {
    synthetic[area] = knownMean ?? dot(basis.rows, coefficients, size, area * size);
    syntheticVariance[area] = quadraticForm(covariance, size, basis.rows, area * size);
    const direct = sample.estimate[area];
    if (Number.isNaN(direct)) {
      estimate[area] = synthetic[area];
      mse[area] = betweenVariance + syntheticVariance[area];
      continue;
    }
    const variance = sample.variance[area];
    const weight = variance === 0 ? 0 : 1 / (betweenVariance + variance);
    const b = variance * weight;
    shrinkage[area] = b;
    estimate[area] = direct - b * (direct - synthetic[area]);
    // The bias term corrects g1, which cannot be negative.
    const g1 = Math.max(0, betweenVariance * b - b * b * error.bias);
    mse[area] = g1 + b * b * (syntheticVariance[area] + 2 * weight * error.variance);
  }
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new NormalPredictive(estimate, mse.map(Math.sqrt)),
    parameters: {
      fit: method,
      mean: knownMean ?? (size === 1 ? coefficients[0] : sum(synthetic) / areas),
      betweenVariance,
      explained: explainedShare(basis, coefficients, covariance, betweenVariance),
      coefficients: basis.coefficients(coefficients, covariance),
      logLikelihood: logLikelihood(regression, fit),
      parameterCount: size + (method === "known" ? 0 : 1),
    },
    notices,
    residuals: () =>
      sample.estimate.map((direct, area) => {
        const total = betweenVariance + sample.variance[area];
        const left = total - syntheticVariance[area];
        return left > 1e-9 * total ? (direct - synthetic[area]) / Math.sqrt(left) : NaN;
      }),
    draw(random) {
      const truth = synthetic.map((mean) => mean + Math.sqrt(betweenVariance) * random.normal());
      return { truth, sample: withNormalErrors(sample, truth, random) };
    },
  };
}

/** The likelihood is the same for y less its least-squares fit, and that keeps its digits when y is near 1e9. */
function residualRegression(
  sample: Sample,
  sampled: readonly number[],
  { size, rows: allRows }: Basis,
  offset: number,
): { regression: Regression; leastSquares: Float64Array } {
  const y = new Float64Array(sampled.length);
  const rows = new Float64Array(sampled.length * size);
  for (let i = 0; i < sampled.length; i++) {
    y[i] = sample.estimate[sampled[i]] - offset;
    for (let j = 0; j < size; j++) rows[i * size + j] = allRows[sampled[i] * size + j];
  }
  const leastSquares = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    let product = 0;
    for (let i = 0; i < y.length; i++) product += y[i] * rows[i * size + j];
    leastSquares[j] = product / y.length;
    for (let i = 0; i < y.length; i++) y[i] -= leastSquares[j] * rows[i * size + j];
  }
  return { regression: { y, variance: fittingVariances(sample, sampled), rows, size }, leastSquares };
}

function estimateVariance(
  regression: Regression,
  asked: FitName | undefined,
  notices: Notice[],
): [WeightedFit, FitName] {
  const fit = fitBetweenVariance(regression, asked ?? "reml");
  if (fit.betweenVariance > 0) return [fit, asked ?? "reml"];
  if (asked !== undefined) {
    notices.push({
      code: "zero-between-variance",
      message: `${mention("fit", asked)} puts the between-area variance at 0, so no area's own sample counts beyond its part in the regression. ${mention("fit", "adjusted")} keeps it above 0.`,
    });
    return [fit, asked];
  }
  notices.push({
    code: "adjusted-fit",
    message: `REML puts the between-area variance at 0, which would ignore each area's own sample, so the adjusted fit was used. ${mention("fit", "reml")} keeps the 0.`,
  });
  return [fitBetweenVariance(regression, "adjusted"), "adjusted"];
}

/** The asymptotic variance and bias of the estimated σ². */
function errorOfVariance(
  regression: Regression,
  fit: WeightedFit,
  method: FitName | "known",
): { variance: number; bias: number } {
  const { t1, t2, trace } = fit;
  const areas = regression.y.length;
  switch (method) {
    case "known":
      return { variance: 0, bias: 0 };
    case "reml":
      return { variance: 2 / t2, bias: 0 };
    case "ml":
      return { variance: 2 / t2, bias: -trace / t2 };
    case "moment":
      return { variance: (2 * areas) / (t1 * t1), bias: (2 * ((areas * t2) / (t1 * t1) - 1)) / t1 };
    case "adjusted":
      return { variance: 2 / t2, bias: (2 * adjustment(regression, fit).slope) / t2 };
  }
}
