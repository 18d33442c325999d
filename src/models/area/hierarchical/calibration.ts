// Covariates that are themselves estimates. Their true values scatter normally about a line in the exact covariates,
// so each area's are normal given its estimates. The regression takes their means, and what doubt is left about them
// adds to the variance of η (regression calibration).
import { cholesky, choleskyInverse, choleskySolve, dot, multiply } from "../../../numerics/dense.js";
import { columnsOf, extent, filled, sum, tabulate } from "../../../numerics/vectors.js";
import { type Basis, basisOf, type Design, rowsOf } from "../../design.js";
import type { ModelInput } from "../../model.js";
import { noisyColumns, tooNoisy } from "../../noisy-covariates.js";
import { regressorsOf, type Term } from "./regressors.js";

/** What the areas together say of the noisy covariates' true values. */
export interface Calibration {
  basis: Basis;
  /** For each noisy covariate: its line in the exact ones. */
  lines: Float64Array[];
  /** The covariance of the true values about those lines. */
  scatter: Float64Array;
}

/** An input whose noisy covariates have been replaced by their expected true values. */
export interface Calibrated {
  input: ModelInput;
  columns: number[];
  /** For each area in turn: the covariance of those true values. */
  doubt: Float64Array;
}

function exactPart({ names, columns, errors }: Design): Design {
  return { names: names.filter((_, j) => !errors?.[j]), columns: columns.filter((_, j) => !errors?.[j]) };
}

/** By moments, with each area weighted by its precision. Undefined if every covariate is exact. */
export function calibrationOf(design: Design): Calibration | undefined {
  const noisy = noisyColumns(design);
  if (noisy.length === 0) return undefined;
  const basis = basisOf(exactPart(design), [...design.columns[0].keys()]);
  const rows = rowsOf(basis, exactPart(design));
  const areas = design.columns[0].length;
  const fits = noisy.map(({ column, variance }) => {
    let fit = lineThrough(design.columns[column], rows, filled(areas, 1));
    const least = (0.01 * dot(fit.residuals, fit.residuals)) / areas;
    for (let round = 0; round < 8; round++) {
      const spread = Math.max(least, meanProduct(fit, fit, basis.size, variance));
      fit = lineThrough(
        design.columns[column],
        rows,
        variance.map((own) => 1 / (spread + own)),
      );
    }
    return fit;
  });
  const size = noisy.length;
  const scatter = tabulate(size * size, (at) => {
    const [k, l] = [Math.floor(at / size), at % size];
    return meanProduct(fits[k], fits[l], basis.size, k === l ? noisy[k].variance : undefined);
  });
  if (cholesky(scatter.slice(), size, 1e-6) < size) throw tooNoisy(design);
  return { basis, lines: fits.map(({ line }) => line), scatter };
}

type Line = Record<"line" | "residuals" | "weights", Float64Array>;

function lineThrough(values: Float64Array, rows: Float64Array, weights: Float64Array): Line {
  const size = rows.length / values.length;
  const [products, line] = [new Float64Array(size * size), new Float64Array(size)];
  for (let i = 0; i < values.length; i++) {
    for (let j = 0; j < size; j++) {
      const weighted = weights[i] * rows[i * size + j];
      line[j] += weighted * values[i];
      for (let k = 0; k <= j; k++) products[j * size + k] += weighted * rows[i * size + k];
    }
  }
  cholesky(products, size);
  choleskySolve(products, size, line);
  return { line, weights, residuals: values.map((value, i) => value - dot(rows, line, size, i * size)) };
}

/** The weighted mean product of two covariates' residuals, less the part that is sampling error. */
function meanProduct(a: Line, b: Line, fitted: number, errors?: Float64Array): number {
  const weights = a.weights.map((weight, i) => weight * b.weights[i]);
  const unbiased = weights.length / Math.max(1, weights.length - fitted);
  return (
    dot(
      weights,
      a.residuals.map((value, i) => unbiased * value * b.residuals[i] - (errors?.[i] ?? 0)),
    ) / sum(weights)
  );
}

/** With C an area's sampling variances and r its residuals: the means x − C(Σ + C)⁻¹r, and the covariance C − C(Σ + C)⁻¹C. */
export function calibrated(input: ModelInput, calibration: Calibration | undefined): Calibrated {
  if (!calibration) return { input, columns: [], doubt: new Float64Array() };
  const { design } = input;
  const { basis, lines, scatter } = calibration;
  const noisy = noisyColumns(design);
  const size = noisy.length;
  const rows = rowsOf(basis, exactPart(design));
  const columns = design.columns.map((values) => values.slice());
  const doubt = new Float64Array(columns[0].length * size * size);
  const [residuals, pulls] = columnsOf(2, size);
  for (let area = 0; area < columns[0].length; area++) {
    const total = scatter.slice();
    noisy.forEach(({ column, variance }, k) => {
      total[k * size + k] += variance[area];
      residuals[k] = columns[column][area] - dot(rows, lines[k], basis.size, area * basis.size);
    });
    cholesky(total, size);
    const inverse = choleskyInverse(total, size);
    multiply(inverse, residuals, size, pulls);
    noisy.forEach(({ column, variance }, k) => {
      columns[column][area] -= variance[area] * pulls[k];
      for (let l = 0; l < size; l++)
        doubt[(area * size + k) * size + l] =
          variance[area] * (Number(k === l) - inverse[k * size + l] * noisy[l].variance[area]);
    });
  }
  return { input: { ...input, design: { ...design, columns } }, columns: noisy.map(({ column }) => column), doubt };
}

/** The slope of each area's linear predictor in one covariate, through whatever scale and curve the terms have. */
export function slopesIn(
  column: number,
  terms: readonly Term[],
  coefficients: Float64Array,
  input: ModelInput,
): Float64Array {
  const { design } = input;
  const values = design.columns[column];
  const [least, greatest] = extent(values);
  const step = 1e-6 * (greatest - least);
  const columns = design.columns.with(
    column,
    values.map((value) => value + step),
  );
  const [here, there] = [input, { ...input, design: { ...design, columns } }].map(
    (one) => regressorsOf(terms, one).rows,
  );
  const at = (rows: Float64Array, area: number): number => dot(rows, coefficients, terms.length, area * terms.length);
  return values.map((_, area) => (at(there, area) - at(here, area)) / step);
}

/** What the doubt about the noisy covariates adds to the variance of each area's η. */
export function noiseVariance(
  { input, columns, doubt }: Calibrated,
  terms: readonly Term[],
  coefficients: Float64Array,
): Float64Array {
  const slopes = columns.map((column) => slopesIn(column, terms, coefficients, input));
  const size = columns.length;
  return input.sample.estimate.map((_, area) => {
    let total = 0;
    for (let k = 0; k < size; k++)
      for (let l = 0; l < size; l++) total += slopes[k][area] * slopes[l][area] * doubt[(area * size + k) * size + l];
    return Math.max(0, total);
  });
}
