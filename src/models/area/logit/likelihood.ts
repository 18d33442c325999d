import { cholesky, choleskyInverse, choleskySolve, dot } from "../../../numerics/dense.js";
import { gaussHermite, type Quadrature } from "../../../numerics/quadrature.js";
import { binomialLogitMode, logistic, logit, softPlus } from "../../../predictive/links.js";

/** The sampled areas: counts, sizes, and an orthogonal X by rows whose columns have mean square 1. */
export interface Counts {
  count: Float64Array;
  size: Float64Array;
  rows: Float64Array;
  columns: number;
}

/** The likelihood at one point: the coefficients, and then τ = log σ. */
interface Evaluation {
  parameters: Float64Array;
  /** Without the binomial coefficients. */
  logLikelihood: number;
  objective: number;
  gradient: Float64Array;
  information: Float64Array;
  /** For each area: var(u), and cov(u, u²), given its sample. */
  effectVariance: Float64Array;
  effectSkew: Float64Array;
  /** Where the search for each area's mode began. */
  startingModes: Float64Array;
}

export interface LogitEstimate extends Pick<Evaluation, "parameters" | "logLikelihood" | "startingModes"> {
  covariance: Float64Array;
  /** σ ran to its least value, which stands for 0. */
  atZero: boolean;
  converged: boolean;
  /** The quadrature that the spread of the effects called for. */
  rule: Quadrature;
}

const GREATEST_LOG_SD = Math.log(10);
const FEW_NODES = gaussHermite(9);

/** Newton's method on the marginal likelihood, by adaptive Gauss–Hermite quadrature. */
export function fitLogit(counts: Counts, adjusted: boolean): LogitEstimate {
  const { count, size, columns } = counts;
  const trials = size.reduce((total, n) => total + n);
  const rate = count.reduce((total, y) => total + y) / trials;
  const start = new Float64Array(columns + 1);
  start[0] = logit(rate);
  start[columns] = Math.log(0.5);
  const leastLogSd =
    0.5 * Math.log(Math.max(1e-10, Math.min(1e-6, (1e-5 * size.length) / (trials * rate * (1 - rate)))));
  const modes = new Float64Array(size.length).fill(start[0]);
  const climbWith = (rule: Quadrature, from: Float64Array): LogitEstimate => ({
    ...climb((parameters) => evaluate(counts, parameters, rule, modes, adjusted), from, leastLogSd),
    rule,
  });
  const estimate = climbWith(FEW_NODES, start);
  // With a wide spread, small samples have lopsided posteriors that need more nodes.
  return estimate.parameters[columns] < 0 ? estimate : climbWith(gaussHermite(41), estimate.parameters);
}

/** For each sampled area, var(u) and cov(u, u²) given its sample. The fit's modes are a good start for its own areas. */
export function effectMoments(
  counts: Counts,
  { parameters, rule, startingModes }: Pick<LogitEstimate, "parameters" | "rule" | "startingModes">,
): Pick<Evaluation, "effectVariance" | "effectSkew"> {
  const modes = counts.size.map((_, i) => startingModes[i] ?? parameters[0]);
  return evaluate(counts, parameters, rule, modes, false);
}

function climb(
  at: (parameters: Float64Array) => Evaluation,
  start: Float64Array,
  leastLogSd: number,
): Omit<LogitEstimate, "rule"> {
  const size = start.length;
  const last = size - 1;
  let current = at(start);
  let converged = false;
  let atZero = false;
  for (let iteration = 0; iteration < 100 && !converged; iteration++) {
    const logSd = current.parameters[last];
    atZero = logSd <= leastLogSd && current.gradient[last] <= 1e-6;
    const pinned = atZero || (logSd >= GREATEST_LOG_SD && current.gradient[last] > 0);
    const step = current.gradient.slice();
    choleskySolve(positiveFactor(current.information, size, pinned), size, step);
    const longest = step.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (longest < 1e-6) {
      converged = true;
      break;
    }
    let next = current;
    for (
      let length = Math.min(1, 1.5 / longest), halving = 0;
      halving < 20 && next === current;
      halving++, length /= 2
    ) {
      const trial = current.parameters.map((value, j) => value + length * step[j]);
      trial[last] = Math.min(GREATEST_LOG_SD, Math.max(leastLogSd, trial[last]));
      const evaluated = at(trial);
      // A last short step is taken on the gradient's word: its gain is below the quadrature's error.
      if (evaluated.objective > current.objective || (halving === 0 && longest < 1e-3)) next = evaluated;
    }
    converged = next === current;
    current = next;
  }
  const covariance = choleskyInverse(positiveFactor(current.information, size, atZero), size);
  const { parameters, logLikelihood, startingModes } = current;
  return { parameters, logLikelihood, startingModes, covariance, atZero, converged };
}

/** The Cholesky factor of the information. Far from the peak, the curvature in τ is raised until there is one. */
function positiveFactor(information: Float64Array, size: number, withoutSd: boolean): Float64Array {
  for (let ridge = 0; ; ridge = 4 * ridge || 1e-6) {
    const factor = information.slice();
    for (let j = 0; j < size; j++) factor[j * size + j] += ridge * (j === size - 1 ? 1 : 1e-3);
    if (withoutSd) factor.fill(0, size * (size - 1));
    if (cholesky(factor, size, 1e-14) === size - Number(withoutSd) || ridge > 1e20) return factor;
  }
}

/** The derivatives are posterior moments of u (Louis 1982), so one pass gives them all. */
function evaluate(
  counts: Counts,
  parameters: Float64Array,
  rule: Quadrature,
  modes: Float64Array,
  adjusted: boolean,
): Evaluation {
  const { count, size, rows, columns } = counts;
  const width = columns + 1;
  const variance = Math.exp(2 * parameters[columns]);
  const gradient = new Float64Array(width);
  const information = new Float64Array(width * width);
  const effectVariance = new Float64Array(size.length);
  const effectSkew = new Float64Array(size.length);
  const startingModes = modes.slice();
  let logLikelihood = 0;
  let penalty = 0;
  for (let i = 0; i < size.length; i++) {
    const row = i * columns;
    const centre = dot(rows, parameters, columns, row);
    const mode = binomialLogitMode(centre, variance, count[i], size[i], modes[i]);
    modes[i] = mode;
    const p = logistic(mode);
    const effect = mode - centre;
    const spread = 1 / Math.sqrt(1 / variance + size[i] * p * (1 - p));
    let mass = 0;
    let m1 = 0;
    let m2 = 0;
    let m3 = 0;
    let m4 = 0;
    for (let k = 0; k < rule.nodes.length; k++) {
      const z = rule.nodes[k];
      const d = spread * z;
      const binomial = count[i] * d - size[i] * Math.log1p(p * Math.expm1(d));
      const weight = rule.weights[k] * Math.exp(binomial - (d * (effect + d / 2)) / variance + 0.5 * z * z);
      const squared = d * d;
      mass += weight;
      m1 += weight * d;
      m2 += weight * squared;
      m3 += weight * squared * d;
      m4 += weight * squared * squared;
    }
    [m1, m2, m3, m4] = [m1 / mass, m2 / mass, m3 / mass, m4 / mass];
    logLikelihood +=
      count[i] * mode -
      size[i] * softPlus(mode) -
      (0.5 * effect * effect) / variance +
      Math.log(mass * spread) -
      parameters[columns];
    const mean = effect + m1;
    const varianceOfU = m2 - m1 * m1;
    const skew = m3 - m1 * m2 + 2 * effect * varianceOfU;
    const varianceOfSquare = m4 - m2 * m2 + 4 * effect * (m3 - m1 * m2 + effect * varianceOfU);
    const meanSquare = (varianceOfU + mean * mean) / variance;
    effectVariance[i] = varianceOfU;
    effectSkew[i] = skew;
    let slope = mean / variance;
    let curvature = (1 - varianceOfU / variance) / variance;
    if (adjusted) {
      // One imagined answer for each coefficient, half yes, keeps a category with no yes from running to −∞ (Firth 1993).
      let leverage = 0;
      for (let j = 0; j < columns; j++) leverage += (rows[row + j] * rows[row + j]) / size.length;
      const fitted = logistic(centre);
      penalty += leverage * (centre / 2 - softPlus(centre));
      slope += leverage * (0.5 - fitted);
      curvature += leverage * fitted * (1 - fitted);
    }
    const cross = (2 * mean - skew / variance) / variance;
    for (let j = 0; j < columns; j++) {
      gradient[j] += slope * rows[row + j];
      information[columns * width + j] += cross * rows[row + j];
      for (let k = 0; k <= j; k++) information[j * width + k] += curvature * rows[row + j] * rows[row + k];
    }
    gradient[columns] += meanSquare - 1;
    information[columns * width + columns] += 2 * meanSquare - varianceOfSquare / (variance * variance);
  }
  if (adjusted) {
    // The factor σ²/(1 + σ²) vanishes at 0 and is bounded, so it cannot drive σ to infinity.
    penalty += Math.log(variance / (1 + variance));
    gradient[columns] += 2 / (1 + variance);
    information[columns * width + columns] += (4 * variance) / (1 + variance) ** 2;
  }
  return {
    parameters,
    logLikelihood,
    objective: logLikelihood + penalty,
    gradient,
    information,
    effectVariance,
    effectSkew,
    startingModes,
  };
}
