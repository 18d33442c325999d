import { samplingCovariance } from "../../models/area/composite/matrix-moments.js";
import { dot, quadraticForm } from "../../numerics/dense.js";
import { findRootNear } from "../../numerics/roots.js";
import type { MultivariateEvidence } from "../evidence.js";
import { PolicySolver } from "./multivariate-policy.js";

/** The multivariate policy estimator on real areas, each with whichever components it has. */
export class MultivariateRule {
  private readonly evidence: MultivariateEvidence;
  private readonly solver: PolicySolver;
  private readonly present: Int32Array;
  /** y − t, for the components present. */
  private readonly excess: Float64Array;
  /** How far each component's mean moves when the target's moves by 1: Σu/uᵀΣu. */
  private readonly slopes: Float64Array;
  private readonly mean: number;

  constructor(evidence: MultivariateEvidence) {
    const { between, combination, mean } = evidence;
    const size = combination.length;
    const variance = quadraticForm(between, size, combination);
    this.evidence = evidence;
    this.solver = new PolicySolver(size);
    this.present = new Int32Array(size);
    this.excess = new Float64Array(size);
    this.slopes = combination.map((weight, k) =>
      variance > 0 ? dot(between, combination, size, k * size) / variance : weight / dot(combination, combination),
    );
    this.mean = dot(mean, combination);
  }

  /** Takes up an area, and returns the standard error of its direct estimate: NaN if it has none. */
  load(area: number, threshold: number): number {
    const { solver, present } = this;
    const { components, between, combination, mean } = this.evidence;
    const all = combination.length;
    let size = 0;
    for (let k = 0; k < all; k++) {
      if (!Number.isNaN(components.samples[k].estimate[area])) present[size++] = k;
      else if (combination[k] !== 0) return NaN;
    }
    solver.size = size;
    for (let i = 0; i < size; i++) {
      const k = present[i];
      solver.target[i] = combination[k];
      solver.distance[i] = this.slopes[k] * (threshold - this.mean);
      this.excess[i] = components.samples[k].estimate[area] - mean[k] - solver.distance[i];
      for (let j = 0; j < size; j++) {
        solver.sampling[i * size + j] = samplingCovariance(components, area, k, present[j]);
        solver.between[i * size + j] = between[k * all + present[j]];
      }
    }
    return solver.sd(solver.target);
  }

  /** How far the estimate rᵀy + bᵀt + z*s lies above the threshold. */
  margin(z: number): number {
    const { solver } = this;
    solver.solve(z);
    return dot(solver.weights, this.excess, solver.size) + z * solver.sd(solver.weights);
  }

  /** After `margin(z)`: the margin in the estimator's own standard errors. Its sign is the action. */
  standardisedMargin(z: number): number {
    const { solver } = this;
    const excess = dot(solver.direction, this.excess, solver.size);
    const sd = solver.sd(solver.direction);
    return sd > 0 ? excess / sd + z : excess > 0 ? 40 : -40;
  }

  /** The equilibrium at which the action flips, sought outwards from the one in use. */
  flippingEquilibrium(z: number): number {
    const standardised = (at: number): number => {
      if (Math.abs(at) > 40) return at;
      this.solver.solve(at);
      return this.standardisedMargin(at);
    };
    return findRootNear(standardised, z, 0.5, 1e-10);
  }
}
