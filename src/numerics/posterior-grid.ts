import { cholesky, choleskyInverse, choleskySolve, dot } from "./dense.js";
import { gaussHermite } from "./quadrature.js";
import { extent, sum, tabulate } from "./vectors.js";

/** A point at which a posterior distribution was evaluated, with what was found there. The weights sum to 1. */
export interface GridPoint<Found> {
  at: Float64Array;
  /** The same point in standard deviations from the mode, along independent directions. */
  score: Float64Array;
  weight: number;
  found: Found;
}

/** The mode of a log density, and the Cholesky factor of minus its second derivatives there. */
export interface Peak {
  mode: Float64Array;
  factor: Float64Array;
}

type LogDensity = (at: Float64Array) => number;

/**
 * Newton's method by finite differences, for a few parameters. `spread` is a first guess at each one's posterior
 * standard deviation, and no step is longer than four times the guess.
 */
export function findPeak(logDensity: LogDensity, start: Float64Array, spread: Float64Array): Peak {
  const size = start.length;
  let mode = start;
  let height = logDensity(mode);
  let probes = spread.map((sd) => sd / 4);
  for (let iteration = 0; ; iteration++) {
    const { gradient, information } = differences(logDensity, mode, height, probes);
    const factor = positiveFactor(information, spread);
    const step = gradient.slice();
    choleskySolve(factor, size, step);
    // The grid corrects for where it is centred, so a twentieth of a standard deviation is near enough.
    const gain = dot(step, gradient);
    if (gain < 0.0025 || iteration === 50) return { mode, factor };
    const from = mode;
    let length = Math.min(1, 4 / extent(step.map((value, j) => Math.abs(value) / spread[j]))[1]);
    for (let halving = 0; halving < 12 && mode === from; halving++, length /= 2) {
      const trial = from.map((value, j) => value + length * step[j]);
      const trialHeight = logDensity(trial);
      if (trialHeight > height) [mode, height] = [trial, trialHeight];
    }
    if (mode === from || gain < 0.1) return { mode, factor };
    probes = spread.map((sd, j) => Math.min(sd, 1 / Math.sqrt(Math.max(information[j * size + j], 1e-300))) / 2);
  }
}

function differences(
  logDensity: LogDensity,
  at: Float64Array,
  height: number,
  probes: Float64Array,
): { gradient: Float64Array; information: Float64Array } {
  const size = at.length;
  const rise = (sign: number, j: number, k = -1): number =>
    logDensity(at.map((value, i) => (i === j || i === k ? value + sign * probes[i] : value))) - height;
  const [up, down] = [1, -1].map((sign) => tabulate(size, (j) => rise(sign, j)));
  const information = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    information[j * size + j] = -(up[j] + down[j]) / probes[j] ** 2;
    for (let k = 0; k < j; k++) information[j * size + k] = -(rise(1, j, k) - up[j] - up[k]) / (probes[j] * probes[k]);
  }
  return { gradient: probes.map((probe, j) => (up[j] - down[j]) / (2 * probe)), information };
}

/** Far from the mode the surface may not curve downward, and its curvature is then raised until it does. */
function positiveFactor(information: Float64Array, spread: Float64Array): Float64Array {
  const size = spread.length;
  for (let ridge = 0; ; ridge = 4 * ridge || 0.05) {
    const factor = information.map((value) => (Number.isFinite(value) ? value : 0));
    for (let j = 0; j < size; j++) factor[j * size + j] += ridge / spread[j] ** 2;
    if (cholesky(factor, size, 1e-6) === size) return factor;
  }
}

/** Each parameter's standard deviation under the normal approximation at the peak. */
export function spreadAt({ mode, factor }: Peak): Float64Array {
  const covariance = choleskyInverse(factor, mode.length);
  return mode.map((_, j) => Math.sqrt(covariance[j * mode.length + j]));
}

/**
 * Integrates over a few parameters by adaptive Gauss–Hermite quadrature, with `nodes[j]` points for parameter j. Each
 * weight uses the true density at its point, so a skewed posterior is followed and nothing is left to chance.
 */
export function posteriorGrid<Found extends { logDensity: number }>(
  evaluate: (at: Float64Array) => Found,
  { mode, factor }: Peak,
  nodes: readonly number[],
): GridPoint<Found>[] {
  const size = mode.length;
  let products = [{ score: [] as number[], weight: 1 }];
  for (const rule of nodes.map(gaussHermite)) {
    products = products.flatMap(({ score, weight }) =>
      Array.from(rule.nodes, (node, k) => ({ score: [...score, node], weight: weight * rule.weights[k] })),
    );
  }
  const points = products.map(({ score, weight }) => {
    // Solving Lᵀx = z turns independent scores into deviations with the posterior's covariance.
    const shift = Float64Array.from(score);
    for (let j = size - 1; j >= 0; j--) {
      for (let k = j + 1; k < size; k++) shift[j] -= factor[k * size + j] * shift[k];
      shift[j] /= factor[j * size + j];
    }
    const at = mode.map((value, j) => value + shift[j]);
    const found = evaluate(at);
    const logWeight = Math.log(weight) + found.logDensity + sum(score.map((z) => z * z)) / 2;
    return { at, score: Float64Array.from(score), weight: logWeight, found };
  });
  const [, greatest] = extent(points.map(({ weight }) => weight));
  const kept = points.filter(({ weight }) => weight > greatest - NEGLIGIBLE);
  const total = sum(kept.map(({ weight }) => Math.exp(weight - greatest)));
  return kept.map((point) => ({ ...point, weight: Math.exp(point.weight - greatest) / total }));
}

/** The first of the points with the greatest weight. */
export function likeliestOf<Point extends { weight: number }>(points: readonly Point[]): Point {
  return points.reduce((best, point) => (point.weight > best.weight ? point : best));
}

/** A point whose log weight is this far below the greatest is dropped. */
const NEGLIGIBLE = 11;
