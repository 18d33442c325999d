import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { dot, quadraticForm } from "../../../numerics/dense.js";
import { clamp, filled, sum } from "../../../numerics/vectors.js";
import { dependenceOf, errorsFrom } from "../../../predictive/joint.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import type { Design } from "../../design.js";
import { coefficientsOf, explainedShare, rowsOf } from "../../design.js";
import type { GenerativeModel, ModelInput, Prediction } from "../../model.js";
import { withNormalErrors } from "../normal-sample.js";
import { FAY_HERRIOT, type FayHerriotParameters, fitFayHerriot } from "./fit.js";
import { fitYbarraLohr, predictYbarraLohr, type YbarraLohrParameters, ybarraLohrResiduals } from "./ybarra-lohr.js";

/** Fay and Herriot (1979): y = xᵀβ + u + e, with the second-order MSE of Datta and Lahiri (2000). */
export const fayHerriot: GenerativeModel<FayHerriotParameters | YbarraLohrParameters> = {
  title: FAY_HERRIOT,
  takes: ["covariates", "noisy covariates", "transform", "known parameters"],
  fits: ["reml", "ml", "moment", "adjusted"],
  worksOnCounts: false,
  fit: (input, settings) => (input.design.errors ? fitYbarraLohr : fitFayHerriot)(input, settings),
  predict: (parameters, input) =>
    "jackknife" in parameters ? predictYbarraLohr(parameters, input) : predict(parameters, input),
  residuals(parameters, input) {
    if ("jackknife" in parameters) return ybarraLohrResiduals(parameters, input);
    const { sample, design } = input;
    const synthetic = syntheticEstimates(parameters, design);
    return sample.estimate.map((direct, area) => {
      const total = parameters.betweenVariance + sample.variance[area];
      const left = total - synthetic.variance[area];
      return left > 1e-9 * total ? (direct - synthetic.mean[area]) / Math.sqrt(left) : NaN;
    });
  },
  draw(parameters, { sample, design }) {
    if ("jackknife" in parameters) {
      const message = `With a covariate that has a standard error, the jackknife already allows for the estimated parameters. Leave ${mention("mse", "bootstrap")} out.`;
      throw new AreawiseError("unsupported-combination", message);
    }
    const { mean } = syntheticEstimates(parameters, design);
    return (random) => {
      const truth = mean.map((value) => value + Math.sqrt(parameters.betweenVariance) * random.normal());
      return { truth, sample: withNormalErrors(sample, truth, random) };
    };
  },
  mostResamples: () => Infinity,
};

/** What the regression alone says of each area: xᵀβ, and its variance xᵀQx. */
function syntheticEstimates(
  { basis, coefficients, covariance, knownMean }: FayHerriotParameters,
  design: Design,
): { rows: Float64Array; mean: Float64Array; variance: Float64Array } {
  const { size } = basis;
  const rows = rowsOf(basis, design);
  const areas = design.columns[0].length;
  const [mean, variance] = [new Float64Array(areas), new Float64Array(areas)];
  for (let area = 0; area < areas; area++) {
    mean[area] = knownMean ?? dot(rows, coefficients, size, area * size);
    variance[area] = quadraticForm(covariance, size, rows, area * size);
  }
  return { rows, mean, variance };
}

function predict(parameters: FayHerriotParameters, { sample, design }: ModelInput): Prediction {
  const { basis, coefficients, covariance, knownMean, betweenVariance, error, method } = parameters;
  const synthetic = syntheticEstimates(parameters, design);
  const areas = sample.estimate.length;
  const estimate = new Float64Array(areas);
  const mse = new Float64Array(areas);
  const shrinkage = filled(areas, 1);
  const factors = basis.size + 1;
  const errors = errorsFrom(synthetic.rows, covariance, areas, 1);
  for (let area = 0; area < areas; area++) {
    const direct = sample.estimate[area];
    if (Number.isNaN(direct)) {
      estimate[area] = synthetic.mean[area];
      mse[area] = betweenVariance + synthetic.variance[area];
      continue;
    }
    const variance = sample.variance[area];
    const weight = variance === 0 ? 0 : 1 / (betweenVariance + variance);
    const b = variance * weight;
    shrinkage[area] = b;
    estimate[area] = direct - b * (direct - synthetic.mean[area]);
    // The bias term corrects g1, which cannot be negative.
    const g1 = Math.max(0, betweenVariance * b - b * b * error.bias);
    mse[area] = g1 + b * b * (synthetic.variance[area] + 2 * weight * error.variance);
    for (let k = 0; k < basis.size; k++) errors[area * factors + k] *= b;
    // The last factor is the error in σ², held within the 2·g3 that the MSE allows for it.
    const residual = clamp((direct - synthetic.mean[area]) * Math.sqrt(weight), -Math.SQRT2, Math.SQRT2);
    errors[area * factors + basis.size] = b * residual * Math.sqrt(weight * error.variance);
  }
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new NormalPredictive(estimate, mse.map(Math.sqrt)),
    dependence: dependenceOf(errors, mse),
    summary: {
      fit: method,
      mean: knownMean ?? (basis.size === 1 ? coefficients[0] : sum(synthetic.mean) / areas),
      betweenVariance,
      explained: explainedShare(basis, coefficients, covariance, betweenVariance),
      coefficients: coefficientsOf(basis, coefficients, covariance),
      logLikelihood: parameters.logLikelihood,
      parameterCount: basis.size + (method === "known" ? 0 : 1),
    },
    notices: parameters.notices,
  };
}
