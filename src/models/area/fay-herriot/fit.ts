import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { pick } from "../../../numerics/vectors.js";
import type { Sample } from "../../../survey/direct/sample.js";
import { type Basis, basisOf, EMPTY_BASIS, pickRows, requireAreas, rowsOf } from "../../design.js";
import { METHOD_TITLES } from "../../methods.js";
import type { FitName, ModelInput, ModelSettings } from "../../model.js";
import { fittingVariances, sampledAreas } from "../normal-sample.js";
import {
  adjustment,
  fitBetweenVariance,
  logLikelihood,
  type Regression,
  type WeightedFit,
  weightedFit,
} from "./between-variance.js";

export interface FayHerriotParameters {
  basis: Basis;
  /** Those of the basis, with their covariance Q. */
  coefficients: Float64Array;
  covariance: Float64Array;
  /** It stands for the regression, where the user gives it. */
  knownMean: number | undefined;
  betweenVariance: number;
  /** The asymptotic variance and bias of the estimated between-area variance. */
  error: { variance: number; bias: number };
  method: FitName | "known";
  logLikelihood: number;
  notices: Notice[];
}

export const FAY_HERRIOT = METHOD_TITLES["fay-herriot"];

export function fitFayHerriot({ sample, design }: ModelInput, settings: ModelSettings): FayHerriotParameters {
  const sampled = sampledAreas(sample);
  const knownMean = settings.mean?.[0];
  const knownVariance = settings.betweenVariance?.[0];
  const size = knownMean === undefined ? design.columns.length : 0;
  requireAreas(sampled.length, Math.max(1, size + (knownVariance === undefined ? 1 : 0)), FAY_HERRIOT);
  const basis = size > 0 ? basisOf(design, sampled) : EMPTY_BASIS;
  const rows = pickRows(rowsOf(basis, design), size, sampled);
  const { regression, leastSquares } = residualRegression(sample, sampled, rows, size, knownMean ?? 0);

  const notices: Notice[] = [];
  const [fit, method] =
    knownVariance === undefined
      ? estimateVariance(regression, settings.fit, notices)
      : [weightedFit(regression, knownVariance), "known" as const];
  return {
    basis,
    coefficients: fit.coefficients.map((value, j) => value + leastSquares[j]),
    covariance: fit.covariance,
    knownMean,
    betweenVariance: fit.betweenVariance,
    error: errorOfVariance(regression, fit, method),
    method,
    logLikelihood: logLikelihood(regression, fit),
    notices,
  };
}

/** The likelihood is the same for y less its least-squares fit, and that keeps its digits when y is near 1e9. */
function residualRegression(
  sample: Sample,
  sampled: readonly number[],
  rows: Float64Array,
  size: number,
  offset: number,
): { regression: Regression; leastSquares: Float64Array } {
  const y = pick(sample.estimate, sampled).map((value) => value - offset);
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
