import { cholesky, choleskySolve, dot } from "../../../numerics/dense.js";
import { clamp, sum, tabulate } from "../../../numerics/vectors.js";
import type { BrokenLine } from "../errors.js";
import { addOuterProduct } from "../mixed.js";
import { meanAndSd } from "../pilot.js";

/** The prior precisions of the level, the slope and the bend, for a standardised expected value. */
const PRIOR = [0, 1 / 0.3 ** 2, 1 / 0.1 ** 2];
/** The variance is held constant over this share of the records at each end. */
const END = 0.02;
const KNOTS = 9;

/**
 * The log of the error variance as a quadratic in the expected value, by a gamma regression of the squared residuals.
 * It is scaled so that the records' variances have a mean of 1.
 */
export function fitSpread(expected: Float64Array, residuals: Float64Array): BrokenLine | undefined {
  const sorted = expected.slice().sort();
  const end = Math.floor(END * sorted.length);
  const [low, high] = [sorted[end], sorted[sorted.length - 1 - end]];
  const [centre, sd] = meanAndSd(expected);
  if (!(high - low > 1e-6 * meanAndSd(residuals)[1])) return undefined;
  const termsAt = (value: number): Float64Array => {
    const score = (clamp(value, low, high) - centre) / sd;
    return Float64Array.of(1, score, score * score - 1);
  };
  const rows = Array.from(expected, termsAt);
  const products = new Float64Array(9);
  for (const row of rows) addOuterProduct(products, row, 1);
  const squares = residuals.map((residual) => residual * residual);
  const coefficients = Float64Array.of(Math.log(sum(squares) / squares.length), 0, 0);
  for (let iteration = 0; iteration < 12; iteration++) {
    const excess = squares.map((square, record) => square * Math.exp(-dot(rows[record], coefficients)) - 1);
    // Heavy tails make squared residuals noisy, and the prior then counts for more.
    const dispersion = Math.max(2, dot(excess, excess) / excess.length);
    const step = coefficients.map((value, j) => -dispersion * PRIOR[j] * value);
    for (let record = 0; record < rows.length; record++)
      for (let j = 0; j < 3; j++) step[j] += excess[record] * rows[record][j];
    const information = products.map((value, cell) => value + (cell % 4 === 0 ? dispersion * PRIOR[cell / 4] : 0));
    cholesky(information, 3);
    choleskySolve(information, 3, step);
    for (let j = 0; j < 3; j++) coefficients[j] += clamp(step[j], -0.3, 0.3);
    if (dot(step, step) < 1e-8) break;
  }
  const level = Math.log(rows.reduce((total, row) => total + Math.exp(dot(row, coefficients)), 0) / rows.length);
  const knots = tabulate(KNOTS, (k) => low + ((high - low) * k) / (KNOTS - 1));
  return { knots, heights: knots.map((knot) => dot(termsAt(knot), coefficients) - level) };
}
