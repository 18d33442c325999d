import { cholesky, choleskySolve, dot, multiply, quadraticForm } from "../../numerics/dense.js";

/**
 * The multivariate policy estimator of Longford (2015, section 5), for one area at a time. With r = u − b and
 * s² = rᵀVr, it minimises s² + bᵀΣb + (bᵀd + z*s)². Fill the first `size` rows of the inputs, then call `solve`.
 */
export class PolicySolver {
  size: number;
  /** V and Σ, size × size; u, the combination to be estimated; d = t − μ. */
  readonly sampling: Float64Array;
  readonly between: Float64Array;
  readonly target: Float64Array;
  readonly distance: Float64Array;
  /** r at the minimum. */
  readonly weights: Float64Array;
  /** r, or, where the minimum has s = 0, the direction in which r leaves it: that settles the action, as b = 1 does. */
  readonly direction: Float64Array;
  readonly gradient: Float64Array;
  readonly hessian: Float64Array;
  private readonly shrinkage: Float64Array;
  private readonly spread: Float64Array;
  private readonly step: Float64Array;
  private readonly trial: Float64Array;
  private readonly kink: Float64Array;
  private readonly other: Float64Array;
  private readonly factor: Float64Array;

  constructor(most: number) {
    const vector = (): Float64Array => new Float64Array(most);
    const matrix = (): Float64Array => new Float64Array(most * most);
    this.size = most;
    [this.sampling, this.between, this.hessian, this.factor] = [matrix(), matrix(), matrix(), matrix()];
    [this.target, this.distance, this.weights, this.direction] = [vector(), vector(), vector(), vector()];
    [this.gradient, this.shrinkage, this.spread, this.step] = [vector(), vector(), vector(), vector()];
    [this.trial, this.kink, this.other] = [vector(), vector(), vector()];
  }

  /** s for some weights r. */
  sd(weights: Float64Array): number {
    return Math.sqrt(Math.max(0, quadraticForm(this.sampling, this.size, weights)));
  }

  /** The averaged MSE. */
  objective(weights: Float64Array, z: number): number {
    const sd = this.sd(weights);
    const bias = this.shrink(weights) + z * sd;
    return sd * sd + quadraticForm(this.between, this.size, this.shrinkage) + bias * bias;
  }

  /** Half the gradient and half the Hessian with respect to b, where s > 0. The paper's equation 10 has a sign wrong. */
  differentiate(weights: Float64Array, z: number): void {
    const { size, sampling, between, distance, spread, shrinkage, gradient, hessian } = this;
    const offset = this.shrink(weights);
    multiply(sampling, weights, size, spread);
    const sd = Math.sqrt(dot(spread, weights, size));
    const ofSampling = 1 + z * z + (z * offset) / sd;
    const ofSpread = (z * offset) / (sd * sd * sd);
    for (let k = 0; k < size; k++) {
      gradient[k] = dot(between, shrinkage, size, k * size) + (offset + z * sd) * distance[k] - ofSampling * spread[k];
      for (let l = 0; l < size; l++) {
        const cell = k * size + l;
        const cross = (z / sd) * (distance[k] * spread[l] + spread[k] * distance[l]);
        hessian[cell] =
          ofSampling * sampling[cell] +
          between[cell] +
          distance[k] * distance[l] -
          cross -
          ofSpread * spread[k] * spread[l];
      }
    }
  }

  /** Finds `weights` and `direction`, and returns the least averaged MSE. */
  solve(z: number): number {
    const { size, weights, other, kink, direction } = this;
    const atKink = this.leaveKink(z);
    if (atKink !== undefined) return atKink;
    this.solveWithoutCrossTerm(z, other);
    // Starting below the kink, descent can never be drawn into it.
    const fromKink = this.objective(weights, z);
    const fromPaper = this.objective(other, z);
    const paperIsUsable = this.sd(other) > 0 && fromPaper < this.objective(kink, z);
    // Where z*·bᵀd < 0 the objective need not be convex, so both starts are followed.
    const mayHaveTwoDips = z * this.shrink(kink) < 0;
    let least = paperIsUsable && fromPaper < fromKink && !mayHaveTwoDips ? Infinity : this.descend(weights, z);
    if (paperIsUsable && (least === Infinity || mayHaveTwoDips)) {
      const reached = this.descend(other, z);
      if (reached < least) weights.set(other);
      least = Math.min(least, reached);
    }
    for (let k = 0; k < size; k++) direction[k] = weights[k];
    return least;
  }

  /** Sets b = u − r, and returns bᵀd. */
  private shrink(weights: Float64Array): number {
    for (let k = 0; k < this.size; k++) this.shrinkage[k] = this.target[k] - weights[k];
    return dot(this.shrinkage, this.distance, this.size);
  }

  /** The paper's start, b = (1 + z*²)Λ⁻¹Vu, which is r = Λ⁻¹(Σ + ddᵀ)u. With z infinite, only exact values get weight. */
  private solveWithoutCrossTerm(z: number, weights: Float64Array): void {
    const { size, factor, sampling, between, distance, target } = this;
    const offset = dot(target, distance, size);
    for (let k = 0; k < size; k++) {
      weights[k] = dot(between, target, size, k * size) + offset * distance[k];
      for (let l = 0; l < size; l++) {
        const cell = k * size + l;
        const prior = between[cell] + distance[k] * distance[l];
        if (z < Infinity) factor[cell] = (1 + z * z) * sampling[cell] + prior;
        else factor[cell] = sampling[k * size + k] + sampling[l * size + l] === 0 ? prior : 0;
      }
    }
    cholesky(factor, size);
    choleskySolve(factor, size, weights);
  }

  /**
   * The objective has a kink where s = 0. This finds its best point there, and the steepest way out. It returns the
   * objective if there is no way down; otherwise it leaves `weights` at the lowest point along that way.
   */
  private leaveKink(z: number): number | undefined {
    const { size, kink, direction, gradient, factor, sampling, between, distance, shrinkage, weights } = this;
    this.solveWithoutCrossTerm(Infinity, kink);
    const offset = this.shrink(kink);
    for (let k = 0; k < size; k++) {
      gradient[k] = dot(between, shrinkage, size, k * size) + offset * distance[k];
      direction[k] = gradient[k];
    }
    for (let cell = 0; cell < size * size; cell++) factor[cell] = sampling[cell];
    cholesky(factor, size);
    choleskySolve(factor, size, direction);
    if (!(this.sd(direction) > 0)) for (let k = 0; k < size; k++) direction[k] = this.target[k];
    const sd = this.sd(direction);
    const fall = dot(gradient, direction, size) - z * offset * sd;
    const lift = z * sd - dot(direction, distance, size);
    const length = sd > 0 && fall > 0 ? fall / (sd * sd + quadraticForm(between, size, direction) + lift * lift) : 0;
    for (let k = 0; k < size; k++) weights[k] = kink[k] + length * direction[k];
    if (length > 0) return undefined;
    if (sd === 0 || dot(kink, kink, size) > 0) for (let k = 0; k < size; k++) direction[k] = kink[k];
    return this.objective(kink, z);
  }

  /** Newton's method, halving steps that do not descend. */
  private descend(weights: Float64Array, z: number): number {
    const { size, step, trial, gradient } = this;
    let current = this.objective(weights, z);
    for (let iteration = 0; iteration < 200; iteration++) {
      this.differentiate(weights, z);
      this.newtonStep(z);
      const promised = dot(step, gradient, size);
      if (!(promised > 0)) break;
      // So near the minimum the objective's own rounding hides the gain, and one more whole step is safe.
      const finishing = promised < 1e-13 * current;
      let reached = current;
      for (let length = 1, halving = 0; halving < 60; halving++, length /= 2) {
        for (let k = 0; k < size; k++) trial[k] = weights[k] + length * step[k];
        reached = this.objective(trial, z);
        if (reached < current || (finishing && reached < current * (1 + 1e-12))) break;
      }
      if (!(reached < current * (1 + 1e-12))) break;
      for (let k = 0; k < size; k++) weights[k] = trial[k];
      const stalled = reached >= current;
      current = reached;
      if (finishing || stalled) break;
    }
    return current;
  }

  /** Where the Hessian is not positive definite, enough of Λ's diagonal is added to make it so. */
  private newtonStep(z: number): void {
    const { size, factor, hessian, step, sampling, between, distance } = this;
    for (let ridge = 1e-13; ridge < 1e30; ridge = Math.max(1e-4, 10 * ridge)) {
      let inert = 0;
      for (let cell = 0; cell < size * size; cell++) factor[cell] = hessian[cell];
      for (let k = 0; k < size; k++) {
        const scale = (1 + z * z) * sampling[k * size + k] + between[k * size + k] + distance[k] * distance[k];
        factor[k * size + k] += ridge * scale;
        if (scale === 0) inert++;
      }
      if (cholesky(factor, size, 1e-15) + inert === size) break;
    }
    for (let k = 0; k < size; k++) step[k] = this.gradient[k];
    choleskySolve(factor, size, step);
  }
}
