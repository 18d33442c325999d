// REML for the three variance parameters of the Rao–Yu model, which are held in the order σu², σw², ρ.
import { cholesky, choleskyInverse, choleskySolve, dot, multiply } from "../../numerics/dense.js";
import { clamp, columnsOf, tabulate } from "../../numerics/vectors.js";
import { AreaBlock, byLag, fitPanel, lastingAndPassing, type Panel, type PanelFit } from "./panel.js";

export const PARAMETERS = 3;

export interface RemlFit extends PanelFit {
  theta: Float64Array;
}

/** The least and greatest values that ρ may take. */
export type Limits = readonly [number, number];

export function effectsAt(times: Float64Array, [lasting, passing, rho]: Float64Array): Float64Array {
  return lastingAndPassing(times, lasting, passing, rho);
}

/** ∂G/∂θ for each parameter. */
export function derivativesAt(times: Float64Array, [, passing, rho]: Float64Array): Float64Array[] {
  return [
    byLag(times, () => 1),
    byLag(times, (lag) => rho ** lag),
    byLag(times, (lag) => (lag === 0 ? 0 : passing * lag * rho ** (lag - 1))),
  ];
}

/** `spread` is a first guess at σu² + σw². */
export function fitByReml(panel: Panel, times: Float64Array, limits: Limits, spread: number): RemlFit {
  const fitAt = (theta: Float64Array): RemlFit => {
    const effects = effectsAt(times, theta);
    return { theta, ...fitPanel(panel, () => effects) };
  };
  const from = (rho: number): RemlFit =>
    climb(fitAt(Float64Array.of(spread / 2, spread / 2, clamp(rho, ...limits))), fitAt, panel, times, limits);
  const first = from(0.5);
  const isInside = first.theta[0] > 0 && first.theta[1] > 0 && first.theta[2] > limits[0] && first.theta[2] < limits[1];
  if (limits[0] === limits[1] || (isInside && panel.y.length > FEW_CELLS)) return first;
  // A small panel's likelihood can have two peaks, and where σw² is 0 it does not show which way ρ should go.
  return [-0.7, 0.05, 0.9]
    .map(from)
    .reduce((best, fit) => (fit.restrictedLogLikelihood > best.restrictedLogLikelihood + 1e-9 ? fit : best), first);
}

const FEW_CELLS = 500;

/** Newton's method with the average information (Gilmour, Thompson and Cullis 1995), within the parameters' bounds. */
function climb(
  start: RemlFit,
  fitAt: (theta: Float64Array) => RemlFit,
  panel: Panel,
  times: Float64Array,
  limits: Limits,
): RemlFit {
  const low = [0, 0, limits[0]];
  const high = [Infinity, Infinity, limits[1]];
  let fit = start;
  for (let iteration = 0; iteration < 200; iteration++) {
    const { theta, restrictedLogLikelihood: height } = fit;
    const { gradient, information } = slopesAt(panel, times, fit);
    const leaves = (step: Float64Array, k: number): boolean =>
      (theta[k] <= low[k] && step[k] <= 0) || (theta[k] >= high[k] && step[k] >= 0);
    const stepWith = (damping: number): Float64Array => {
      const held = Array.from(theta, (_, k) => leaves(gradient, k));
      const step = newtonStep(gradient, information, held, damping);
      return newtonStep(
        gradient,
        information,
        held.map((is, k) => is || leaves(step, k)),
        damping,
      );
    };
    if (dot(stepWith(0), gradient) < 1e-14) break;
    const before = fit;
    for (let damping = 0; damping < 1e6 && fit === before; damping = 8 * damping || 0.004) {
      const step = stepWith(damping);
      const trial = fitAt(theta.map((value, k) => clamp(value + step[k], low[k], high[k])));
      // The last steps gain less than the likelihood's rounding error, so they are taken on trust.
      if (trial.restrictedLogLikelihood > height - (dot(step, gradient) < 1e-8 ? 1e-8 : 0)) fit = trial;
    }
    if (fit === before) break;
  }
  return fit;
}

function factorOf(information: Float64Array, held: readonly boolean[], damping = 0): Float64Array {
  const factor = information.map((value, at) => {
    const [k, l] = [Math.floor(at / PARAMETERS), at % PARAMETERS];
    return held[k] || held[l] ? 0 : k === l ? value * (1 + damping) : value;
  });
  cholesky(factor, PARAMETERS, 1e-10);
  return factor;
}

function newtonStep(gradient: Float64Array, information: Float64Array, held: boolean[], damping: number): Float64Array {
  const step = gradient.slice();
  choleskySolve(factorOf(information, held, damping), PARAMETERS, step);
  return step;
}

/** The score ½(aᵀGₖa − tr PGₖ) with a = Py, and the average information ½(Gₖa)ᵀP(Gₗa). */
function slopesAt(
  panel: Panel,
  times: Float64Array,
  fit: RemlFit,
): { gradient: Float64Array; information: Float64Array } {
  const { rounds, size } = panel;
  const effects = effectsAt(times, fit.theta);
  const derivatives = derivativesAt(times, fit.theta);
  const block = new AreaBlock(panel);
  const excess = new Float64Array(rounds * rounds);
  const information = new Float64Array(PARAMETERS ** 2);
  const moved = columnsOf(PARAMETERS, rounds);
  const onRows = columnsOf(PARAMETERS, size);
  const [solved, spread] = [new Float64Array(rounds), new Float64Array(size)];
  for (let area = 0; area < panel.y.length / rounds; area++) {
    const { inverse, weighted, weightedRows } = block.load(area, effects, fit);
    for (let t = 0; t < rounds; t++) {
      multiply(fit.covariance, weightedRows.subarray(t * size, (t + 1) * size), size, spread);
      for (let s = 0; s < rounds; s++)
        excess[t * rounds + s] +=
          weighted[t] * weighted[s] - inverse[t * rounds + s] + dot(weightedRows, spread, size, s * size);
    }
    for (let k = 0; k < PARAMETERS; k++) {
      multiply(derivatives[k], weighted, rounds, moved[k]);
      multiply(inverse, moved[k], rounds, solved);
      for (let l = 0; l <= k; l++) information[k * PARAMETERS + l] += dot(solved, moved[l]) / 2;
      for (let t = 0; t < rounds; t++)
        for (let j = 0; j < size; j++) onRows[k][j] += weightedRows[t * size + j] * moved[k][t];
    }
  }
  for (let k = 0; k < PARAMETERS; k++) {
    multiply(fit.covariance, onRows[k], size, spread);
    for (let l = 0; l <= k; l++) information[k * PARAMETERS + l] -= dot(spread, onRows[l]) / 2;
  }
  return { gradient: tabulate(PARAMETERS, (k) => dot(excess, derivatives[k]) / 2), information };
}

/** J, the inverse of the REML information ½tr(PGₖPGₗ). `holdsRho` takes ρ as known. */
export function parameterCovariance(panel: Panel, times: Float64Array, fit: RemlFit, holdsRho: boolean): Float64Array {
  const { rounds, size } = panel;
  const effects = effectsAt(times, fit.theta);
  const derivatives = derivativesAt(times, fit.theta);
  const block = new AreaBlock(panel);
  const information = new Float64Array(PARAMETERS ** 2);
  // With W = V⁻¹X, these are V⁻¹Gₖ, GₖW and ΣWᵀGₖW.
  const ofInverse = columnsOf(PARAMETERS, rounds * rounds);
  const ofRows = columnsOf(PARAMETERS, rounds * size);
  const totals = columnsOf(PARAMETERS, size * size);
  const [solved, spread] = columnsOf(2, rounds * size);
  for (let area = 0; area < panel.y.length / rounds; area++) {
    const { inverse, weightedRows } = block.load(area, effects, fit);
    for (let k = 0; k < PARAMETERS; k++) {
      product(inverse, derivatives[k], rounds, ofInverse[k]);
      product(derivatives[k], weightedRows, rounds, ofRows[k]);
      product(product(inverse, ofRows[k], rounds, solved), fit.covariance, size, spread);
      for (let l = 0; l <= k; l++)
        information[k * PARAMETERS + l] +=
          traceOfProduct(ofInverse[k], ofInverse[l], rounds) / 2 - dot(spread, ofRows[l]);
      for (let t = 0; t < rounds; t++)
        for (let i = 0; i < size; i++)
          for (let j = 0; j < size; j++)
            totals[k][i * size + j] += weightedRows[t * size + i] * ofRows[k][t * size + j];
    }
  }
  const scaled = totals.map((total) => product(fit.covariance, total, size, new Float64Array(size * size)));
  for (let k = 0; k < PARAMETERS; k++)
    for (let l = 0; l <= k; l++) information[k * PARAMETERS + l] += traceOfProduct(scaled[k], scaled[l], size) / 2;
  return choleskyInverse(factorOf(information, [false, false, holdsRho]), PARAMETERS);
}

/** Writes ab into `into`, where a has `inner` columns and b has as many rows. */
function product(a: Float64Array, b: Float64Array, inner: number, into: Float64Array): Float64Array {
  const [height, width] = [a.length / inner, b.length / inner];
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      let total = 0;
      for (let k = 0; k < inner; k++) total += a[i * inner + k] * b[k * width + j];
      into[i * width + j] = total;
    }
  }
  return into;
}

function traceOfProduct(a: Float64Array, b: Float64Array, size: number): number {
  let trace = 0;
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) trace += a[i * size + j] * b[j * size + i];
  return trace;
}
