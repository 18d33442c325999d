// Ybarra and Lohr (2008): the Fay–Herriot model with covariates that are themselves estimates. C is the diagonal
// matrix of an area's covariates' sampling variances.
import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { cholesky, choleskySolve, dot } from "../../../numerics/dense.js";
import { columnsOf, pick, sum, tabulate } from "../../../numerics/vectors.js";
import { dependenceOf, errorsFrom } from "../../../predictive/joint.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import {
  type Basis,
  basisOf,
  coefficientsOf,
  type Design,
  explainedShare,
  pickRows,
  requireAreas,
  rowsOf,
} from "../../design.js";
import type { ModelInput, ModelSettings, Prediction } from "../../model.js";
import { noisyColumns, tooNoisy } from "../../noisy-covariates.js";
import { fittingVariances, sampledAreas } from "../normal-sample.js";
import { FAY_HERRIOT } from "./fit.js";

interface Estimates {
  /** Those of the basis. */
  coefficients: Float64Array;
  betweenVariance: number;
}

export interface YbarraLohrParameters extends Estimates {
  basis: Basis;
  /** The estimates without each area, or group of areas, in turn. */
  jackknife: Estimates[];
  notices: Notice[];
}

/** With more areas than this the jackknife leaves out groups of them, so that its time stays linear. */
const MOST_REPLICATES = 200;

export function fitYbarraLohr({ sample, design }: ModelInput, settings: ModelSettings): YbarraLohrParameters {
  if ((settings.fit ?? "moment") !== "moment" || settings.betweenVariance) {
    throw new AreawiseError(
      "unsupported-combination",
      `With a covariate that has a standard error, ${FAY_HERRIOT} is fitted by moments. Leave ${settings.fit ? mention("fit", settings.fit) : mention("betweenVariance")} out.`,
    );
  }
  const sampled = sampledAreas(sample);
  const size = design.columns.length;
  requireAreas(sampled.length, size + 2, FAY_HERRIOT);
  const basis = basisOf(design, sampled);
  // Taking out one of the values keeps the digits of the others when they are near 1e9.
  const origin = sample.estimate[sampled[0]];
  const regression: NoisyRegression = {
    design,
    basis,
    rows: pickRows(rowsOf(basis, design), size, sampled),
    y: pick(sample.estimate, sampled).map((value) => value - origin),
    variance: fittingVariances(sample, sampled),
    errors: noisyColumns(design).map(({ column, variance }) => ({ column, variance: pick(variance, sampled) })),
  };
  const groups = Math.min(sampled.length, MOST_REPLICATES);
  const whole = solve(regression, [...sampled.keys()]);
  const jackknife = Array.from({ length: groups }, (_, group) =>
    solve(
      regression,
      [...sampled.keys()].filter((i) => i % groups !== group),
      whole,
    ),
  );
  for (const { coefficients } of [whole, ...jackknife]) coefficients[0] += origin;
  const message = `The covariates' errors and the sampling errors account for all the scatter, so the between-area variance is put at 0. ${mention("method", "hierarchical")} keeps it above 0.`;
  return {
    ...whole,
    basis,
    jackknife,
    notices: whole.betweenVariance > 0 ? [] : [{ code: "zero-between-variance", message }],
  };
}

interface NoisyRegression {
  design: Design;
  basis: Basis;
  rows: Float64Array;
  y: Float64Array;
  variance: Float64Array;
  errors: ReturnType<typeof noisyColumns>;
}

/** βᵀCβ for each area. */
function noiseOf(
  { size, transform }: Basis,
  errors: NoisyRegression["errors"],
  coefficients: Float64Array,
): Float64Array {
  const noise = new Float64Array(errors[0].variance.length);
  for (const { column, variance } of errors) {
    const squared = dot(transform, coefficients, size, column * size) ** 2;
    for (let i = 0; i < noise.length; i++) noise[i] += squared * variance[i];
  }
  return noise;
}

/** Repeats β = {Σw(xxᵀ − C)}⁻¹Σwxy, the moment estimate of σ², and w = 1/(σ² + v + βᵀCβ), over the areas `used`. */
function solve(regression: NoisyRegression, used: readonly number[], start?: Estimates): Estimates {
  const { basis, rows, y, variance, errors } = regression;
  const { size, transform } = basis;
  const weights = new Float64Array(y.length).fill(1);
  let found = start;
  let noise = start && noiseOf(basis, errors, start.coefficients);
  for (let iteration = 0; iteration < 500; iteration++) {
    // Half steps end any circling between two values.
    const share = iteration < 30 ? 1 : 0.5;
    if (found && noise)
      for (const i of used)
        weights[i] = (1 - share) * weights[i] + share / (found.betweenVariance + variance[i] + noise[i]);
    const products = new Float64Array(size * size);
    const coefficients = new Float64Array(size);
    for (const i of used) {
      for (let j = 0; j < size; j++) {
        const weighted = weights[i] * rows[i * size + j];
        coefficients[j] += weighted * y[i];
        for (let k = 0; k <= j; k++) products[j * size + k] += weighted * rows[i * size + k];
      }
    }
    // An area that is alone in its category takes that column with it when the jackknife leaves it out.
    const rank = cholesky(products.slice(), size, 1e-9);
    for (const { column, variance: own } of errors) {
      const total = used.reduce((sofar, i) => sofar + weights[i] * own[i], 0);
      for (let j = 0; j < size; j++)
        for (let k = 0; k <= j; k++)
          products[j * size + k] -= total * transform[column * size + j] * transform[column * size + k];
    }
    if (cholesky(products, size, 1e-9) < rank) throw tooNoisy(regression.design);
    // Solving for the step from the start leaves such a column's coefficient where it was.
    if (start) subtractFitted(products, start.coefficients, coefficients);
    choleskySolve(products, size, coefficients);
    for (let j = 0; start && j < size; j++) coefficients[j] += start.coefficients[j];
    noise = noiseOf(basis, errors, coefficients);
    let [excess, scatter] = [0, 0];
    for (const i of used) {
      const squared = (y[i] - dot(rows, coefficients, size, i * size)) ** 2;
      excess += squared - variance[i] - noise[i];
      scatter += squared + variance[i];
    }
    const moved = found ? sum(found.coefficients.map((value, j) => (value - coefficients[j]) ** 2)) : Infinity;
    found = { coefficients, betweenVariance: Math.max(0, excess / (used.length - size)) };
    if (moved <= ((start ? 1e-12 : 1e-20) * scatter) / used.length) return found;
  }
  throw tooNoisy(regression.design);
}

/** Takes LLᵀ·from off `score`, where L is the Cholesky factor. */
function subtractFitted(factor: Float64Array, from: Float64Array, score: Float64Array): void {
  const size = from.length;
  for (let k = 0; k < size; k++) {
    let inner = 0;
    for (let j = k; j < size; j++) inner += factor[j * size + k] * from[j];
    for (let j = k; j < size; j++) score[j] -= factor[j * size + k] * inner;
  }
}

/** Each area's estimate, and its MSE if the parameters were known. */
function blend(
  { coefficients, betweenVariance }: Estimates,
  basis: Basis,
  rows: Float64Array,
  { sample, design }: ModelInput,
): Record<"estimate" | "mse" | "shrinkage" | "residual", Float64Array> {
  const noise = noiseOf(basis, noisyColumns(design), coefficients);
  const [estimate, mse, shrinkage, residual] = columnsOf(4, noise.length);
  for (let area = 0; area < noise.length; area++) {
    const synthetic = dot(rows, coefficients, basis.size, area * basis.size);
    const [direct, variance] = [sample.estimate[area], sample.variance[area]];
    const own = betweenVariance + noise[area];
    const isSampled = !Number.isNaN(direct);
    shrinkage[area] = isSampled ? variance && variance / (own + variance) : 1;
    estimate[area] = isSampled ? direct - shrinkage[area] * (direct - synthetic) : synthetic;
    mse[area] = own * shrinkage[area];
    residual[area] = (direct - synthetic) / Math.sqrt(own + variance);
  }
  return { estimate, mse, shrinkage, residual };
}

export function ybarraLohrResiduals(parameters: YbarraLohrParameters, input: ModelInput): Float64Array {
  return blend(parameters, parameters.basis, rowsOf(parameters.basis, input.design), input).residual;
}

/** The MSE is that of the jackknife (Jiang, Lahiri and Wan 2002). */
export function predictYbarraLohr(parameters: YbarraLohrParameters, input: ModelInput): Prediction {
  const { basis, coefficients, betweenVariance, jackknife } = parameters;
  const { size } = basis;
  const rows = rowsOf(basis, input.design);
  const { estimate, mse: known, shrinkage } = blend(parameters, basis, rows, input);
  const areas = estimate.length;
  const share = (jackknife.length - 1) / jackknife.length;
  const [bias, spread] = columnsOf(2, areas);
  for (const replicate of jackknife) {
    const other = blend(replicate, basis, rows, input);
    for (let area = 0; area < areas; area++) {
      bias[area] += share * (other.mse[area] - known[area]);
      spread[area] += share * (other.estimate[area] - estimate[area]) ** 2;
    }
  }
  // A correction that would take away the whole variance is noise, and is left out.
  const mse = known.map((value, area) => (value > bias[area] ? value - bias[area] : value) + spread[area]);
  const covariance = tabulate(size * size, (at) => {
    const [j, k] = [Math.floor(at / size), at % size];
    return share * sum(jackknife.map(({ coefficients: b }) => (b[j] - coefficients[j]) * (b[k] - coefficients[k])));
  });
  const slopes = rows.map((value, at) => value * shrinkage[Math.floor(at / size)]);
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new NormalPredictive(estimate, mse.map(Math.sqrt)),
    dependence: dependenceOf(errorsFrom(slopes, covariance, areas), mse),
    summary: {
      fit: "moment",
      mean: sum(tabulate(areas, (area) => dot(rows, coefficients, size, area * size))) / areas,
      betweenVariance,
      explained: explainedShare(basis, coefficients, covariance, betweenVariance),
      coefficients: coefficientsOf(basis, coefficients, covariance),
    },
    notices: parameters.notices,
  };
}
