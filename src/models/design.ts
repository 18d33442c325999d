import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, listed, quoted } from "../messages/notices.js";
import { dot, quadraticForm } from "../numerics/dense.js";
import { filled } from "../numerics/vectors.js";

/** One value for each area; none is missing. */
export type Covariate =
  { name: string; numbers: Float64Array; variances?: Float64Array } | { name: string; categories: readonly string[] };

export interface Coefficient {
  name: string;
  estimate: number;
  se: number;
}

/** The columns of X, the intercept first. */
export interface Design {
  names: readonly string[];
  columns: readonly Float64Array[];
  /** Where some columns are themselves estimates: their sampling variances. */
  errors?: readonly (Float64Array | undefined)[];
}

/**
 * X in a form on which no fit can fail for reasons of units: Z = X·A has orthogonal columns over the sampled areas,
 * each with mean square 1, and the first is all 1. It is plain data, and turns any other areas' X into their Z.
 */
export interface Basis {
  names: readonly string[];
  /** The number of columns, p. */
  size: number;
  /** A, by rows. */
  transform: Float64Array;
  /** For each column, the multiples of earlier columns that are taken from it in turn, and what it is then divided by. */
  steps: { removed: [column: number, multiple: number][]; divisor: number }[];
}

/** The basis of a model with no coefficients. */
export const EMPTY_BASIS: Basis = { names: [], size: 0, transform: new Float64Array(), steps: [] };

const MOST_COEFFICIENTS = 200;

/** Categories become indicators. The first in sorted order is the reference, so the order of rows does not matter. */
export function designOf(areas: number, covariates: readonly Covariate[] = []): Design {
  const names = ["(intercept)"];
  const columns = [filled(areas, 1)];
  const errors: Float64Array[] = [];
  for (const covariate of covariates) {
    if ("numbers" in covariate) {
      if (covariate.variances) errors[names.length] = covariate.variances;
      names.push(covariate.name);
      columns.push(covariate.numbers);
      continue;
    }
    const levels = [...new Set(covariate.categories)].sort();
    const problem =
      levels.length < 2
        ? `has the same value in every area, so it explains nothing. Remove it from ${mention("covariates")}.`
        : names.length + levels.length > MOST_COEFFICIENTS + 1
          ? `has ${counted(levels.length, "category", "categories")}, and a model takes at most ${MOST_COEFFICIENTS} coefficients. Merge categories or remove it.`
          : undefined;
    if (problem) {
      const code = levels.length < 2 ? "collinear-covariates" : "limit-exceeded";
      throw new AreawiseError(code, `The covariate ${quoted(covariate.name)} ${problem}`, { column: covariate.name });
    }
    for (const level of levels.slice(1)) {
      names.push(`${covariate.name}=${level}`);
      columns.push(Float64Array.from(covariate.categories, (category) => (category === level ? 1 : 0)));
    }
  }
  if (names.length > MOST_COEFFICIENTS) {
    throw new AreawiseError(
      "limit-exceeded",
      `A model takes at most ${MOST_COEFFICIENTS} coefficients. Use fewer ${mention("covariates")}.`,
    );
  }
  return { names, columns, ...(errors.length > 0 && { errors: names.map((_, j) => errors[j]) }) };
}

export function requireAreas(sampled: number, least: number, model: string): void {
  if (sampled >= least) return;
  throw new AreawiseError(
    "too-few-areas",
    `Only ${counted(sampled, "area has", "areas have")} a usable estimate and variance, and ${model} needs at least ${least} here. ` +
      `Add areas, drop covariates, or use ${mention("method", "direct")}.`,
  );
}

/** Gram–Schmidt over the sampled areas. Throws if the covariates are collinear there, and names them. */
export function basisOf(design: Design, sampled: readonly number[]): Basis {
  const size = design.columns.length;
  const areas = design.columns[0].length;
  const isSampled = new Float64Array(areas);
  for (const area of sampled) isSampled[area] = 1 / sampled.length;
  const inner = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let i = 0; i < areas; i++) sum += a[i] * b[i] * isSampled[i];
    return sum;
  };
  const basis: Float64Array[] = [];
  const spreads = new Float64Array(size);
  const transform = new Float64Array(size * size);
  const steps: Basis["steps"] = [];
  for (let j = 0; j < size; j++) {
    const column = design.columns[j].slice();
    const magnitude = Math.sqrt(inner(column, column));
    transform[j * size + j] = 1;
    const removed: [number, number][] = [];
    const remove = (k: number): void => {
      const earlier = basis[k];
      const share = inner(column, earlier);
      removed.push([k, share]);
      for (let i = 0; i < areas; i++) column[i] -= share * earlier[i];
      for (let row = 0; row <= k; row++) transform[row * size + j] -= share * transform[row * size + k];
    };
    if (j > 0) remove(0);
    spreads[j] = Math.sqrt(inner(column, column));
    for (let k = 0; k < j; k++) remove(k);
    const left = Math.sqrt(inner(column, column));
    if (!(spreads[j] > 1e-13 * magnitude)) throw constantCovariate(design.names[j]);
    if (!(left > 1e-7 * spreads[j])) {
      const involved = (k: number): boolean =>
        k > 0 && k <= j && Math.abs(transform[k * size + j]) * spreads[k] > 1e-6 * spreads[j];
      throw collinearCovariates(design.names.filter((_, k) => involved(k)));
    }
    for (let i = 0; i < areas; i++) column[i] = j === 0 ? 1 : column[i] / left;
    steps.push({ removed, divisor: left });
    if (j > 0) for (let row = 0; row <= j; row++) transform[row * size + j] /= left;
    basis.push(column);
  }
  return { names: design.names, size, transform, steps };
}

/** Z by rows. It repeats the steps of `basisOf`, since multiplying by A would lose the digits of values near 1e9. */
export function rowsOf({ size, steps }: Basis, { columns }: Design): Float64Array {
  const areas = columns[0].length;
  const rows = filled(areas * size, 1);
  for (let j = 1; j < size; j++) {
    const column = columns[j].slice();
    for (const [k, multiple] of steps[j].removed)
      for (let i = 0; i < areas; i++) column[i] -= multiple * rows[i * size + k];
    for (let i = 0; i < areas; i++) rows[i * size + j] = column[i] / steps[j].divisor;
  }
  return rows;
}

/** The rows of some of the areas. */
export function pickRows(rows: Float64Array, size: number, areas: readonly number[]): Float64Array {
  const picked = new Float64Array(areas.length * size);
  for (let i = 0; i < areas.length; i++)
    for (let j = 0; j < size; j++) picked[i * size + j] = rows[areas[i] * size + j];
  return picked;
}

/** The coefficients of X with their standard errors, from those of Z and their p × p covariance. */
export function coefficientsOf(
  { names, size, transform }: Pick<Basis, "names" | "size" | "transform">,
  estimates: Float64Array,
  covariance: Float64Array,
): Coefficient[] {
  return names.map((name, j) => ({
    name,
    estimate: dot(transform, estimates, size, j * size),
    se: Math.sqrt(quadraticForm(covariance, size, transform, j * size)),
  }));
}

/** The share of the areas' variance that the covariates account for, less what their estimation would by chance. */
export function explainedShare(
  { size }: Basis,
  estimates: Float64Array,
  covariance: Float64Array,
  betweenVariance: number,
): number {
  let explained = 0;
  for (let j = 1; j < size; j++) explained += estimates[j] ** 2 - covariance[j * size + j];
  return explained > 0 ? explained / (explained + betweenVariance) : 0;
}

function constantCovariate(name: string): AreawiseError {
  return new AreawiseError(
    "collinear-covariates",
    `The covariate ${quoted(name)} is the same in every sampled area, so it is collinear with the intercept. ` +
      "Remove it, or, if it is a category with no sampled area, merge it with another.",
    { column: name },
  );
}

function collinearCovariates(names: readonly string[]): AreawiseError {
  return new AreawiseError(
    "collinear-covariates",
    `The covariates ${listed(names, 12)} are collinear in the sampled areas: one can be worked out from the others. ` +
      `Remove one from ${mention("covariates")}, or merge a category that has no sampled area with another.`,
    { column: names.at(-1) },
  );
}
