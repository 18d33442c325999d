import { cholesky, choleskySolve, dot } from "../../../numerics/dense.js";
import { indicesWhere, pick, sum } from "../../../numerics/vectors.js";

/** Each area's likelihood at each grid point, by rows, scaled so that the greatest in a row is 1. */
export interface Likelihoods {
  areas: number;
  points: number;
  values: Float32Array;
}

/** No grid point's mean likelihood ratio exceeds 1 by more than this. */
const TOLERANCE = 1e-8;

/**
 * The mixing weights of greatest likelihood, by the constrained Newton method of Wang (2007): add the grid points
 * where the likelihood would rise fastest, solve a quadratic model over weights ≥ 0, and drop the points left at 0.
 */
export function mixingWeights(table: Likelihoods): { weights: Float64Array; logLikelihood: number } {
  const weights = startingWeights(table);
  let density = mixed(table, weights);
  for (let iteration = 0; iteration < 500; iteration++) {
    const ratios = meanRatios(table, density);
    if (ratios.every((ratio) => ratio < 1 + TOLERANCE)) break;
    const isPeak = (k: number): boolean => ratios[k] > 1 && !(ratios[k - 1] > ratios[k] || ratios[k + 1] > ratios[k]);
    const support = indicesWhere(table.points, (k) => weights[k] > 0 || isPeak(k));
    const proposal = newtonProposal(curvature(table, density, support), pick(ratios, support), pick(weights, support));
    const total = sum(proposal);
    const direction = new Float64Array(table.points);
    support.forEach((k, j) => {
      direction[k] = proposal[j] / total - weights[k];
    });
    const change = mixed(table, direction);
    const share = stepShare(density, change);
    if (share === 0) break;
    for (const k of support) weights[k] += share * direction[k];
    density = density.map((value, i) => value + share * change[i]);
  }
  return { weights, logLikelihood: sum(density.map(Math.log)) };
}

/** A few points, such that every area has a fair likelihood at one of them. */
function startingWeights({ areas, points, values }: Likelihoods): Float64Array {
  const weights = new Float64Array(points);
  const chosen: number[] = [];
  for (let i = 0; i < areas; i++) {
    let best = -1;
    let height = 0.3;
    for (const k of chosen) if (values[i * points + k] > height) [best, height] = [k, values[i * points + k]];
    if (best < 0) {
      best = values.indexOf(1, i * points) - i * points;
      chosen.push(best);
    }
    weights[best] += 1 / areas;
  }
  return weights;
}

function mixed({ areas, points, values }: Likelihoods, weights: Float64Array): Float64Array {
  const support = indicesWhere(points, (k) => weights[k] !== 0);
  const density = new Float64Array(areas);
  for (let i = 0; i < areas; i++) {
    let total = 0;
    for (let j = 0; j < support.length; j++) total += weights[support[j]] * values[i * points + support[j]];
    density[i] = total;
  }
  return density;
}

function meanRatios({ areas, points, values }: Likelihoods, density: Float64Array): Float64Array {
  const ratios = new Float64Array(points);
  for (let i = 0; i < areas; i++) {
    const inverse = 1 / (areas * density[i]);
    for (let k = 0, at = i * points; k < points; k++) ratios[k] += inverse * values[at + k];
  }
  return ratios;
}

/** Minus the Hessian of the mean log-likelihood over the support. Most areas touch only a few of its points. */
function curvature({ areas, points, values }: Likelihoods, density: Float64Array, support: number[]): Float64Array {
  const size = support.length;
  const matrix = new Float64Array(size * size);
  const touched = new Int32Array(size);
  const ratios = new Float64Array(size);
  for (let i = 0; i < areas; i++) {
    const inverse = 1 / density[i];
    for (let j = 0, count = 0; j < size; j++) {
      const ratio = inverse * values[i * points + support[j]];
      if (ratio < 1e-10) continue;
      touched[count] = j;
      ratios[count++] = ratio;
      for (let k = 0; k < count; k++) matrix[j * size + touched[k]] += ratio * ratios[k];
    }
  }
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) matrix[k * size + j] = matrix[j * size + k] /= areas;
    // Neighbouring grid points are nearly collinear.
    matrix[j * size + j] *= 1 + 1e-11;
  }
  return matrix;
}

/** Maximises (ratios − 1)ᵀd − ½dᵀHd over weights + d ≥ 0, by an active-set method that starts from d = 0. */
function newtonProposal(hessian: Float64Array, ratios: Float64Array, weights: Float64Array): Float64Array {
  const size = weights.length;
  const proposal = weights.slice();
  let free = indicesWhere(size, () => true);
  const slopes = (): Float64Array => {
    const moved = proposal.map((value, j) => value - weights[j]);
    return ratios.map((ratio, j) => ratio - 1 - dot(hessian, moved, size, j * size));
  };
  for (let change = 0; change < 4 * size + 10; change++) {
    const count = free.length;
    const factor = new Float64Array(count * count);
    for (let j = 0; j < count; j++)
      for (let k = 0; k <= j; k++) factor[j * count + k] = hessian[free[j] * size + free[k]];
    cholesky(factor, count, 1e-14);
    const step = pick(slopes(), free);
    choleskySolve(factor, count, step);
    const room = step.map((value, j) => (value < 0 ? proposal[free[j]] / -value : Infinity));
    const share = Math.min(1, ...room);
    for (let j = 0; j < count; j++) proposal[free[j]] = room[j] <= share ? 0 : proposal[free[j]] + share * step[j];
    free = free.filter((_, j) => room[j] > share);
    if (share < 1) continue;
    const pull = slopes().map((slope, j) => (free.includes(j) ? 0 : slope));
    const strongest = Math.max(...pull);
    if (strongest < TOLERANCE / 10) break;
    free.push(pull.indexOf(strongest));
  }
  return proposal;
}

/** A step that raises the likelihood, and leaves no area with almost none: Newton's method recovers slowly from that. */
function stepShare(density: Float64Array, change: Float64Array): number {
  const relative = change.map((value, i) => value / density[i]);
  const slope = sum(relative);
  let share = relative.reduce((most, value) => (value < -0.95 ? Math.min(most, -0.95 / value) : most), 1);
  for (; share > 1e-9; share /= 2) {
    let gain = 0;
    for (let i = 0; i < relative.length; i++) gain += Math.log1p(share * relative[i]);
    // Near the optimum the gain is lost in rounding, and the whole step is safe.
    if (gain >= 0.1 * share * slope - 1e-15 * relative.length) return share;
  }
  return 0;
}
