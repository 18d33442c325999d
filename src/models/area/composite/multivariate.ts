import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { cholesky, choleskySolve, dot, quadraticForm } from "../../../numerics/dense.js";
import { tabulate } from "../../../numerics/vectors.js";
import { dependenceOf, errorsFrom } from "../../../predictive/joint.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import type { ModelSettings, Prediction } from "../../model.js";
import {
  type Components,
  type MatrixMoments,
  matrixMoments,
  nationalShares,
  samplingCovariance,
} from "./matrix-moments.js";
import { negativeVarianceNotice, subsample, usableMoments } from "./univariate.js";

/** The least MSE, in units of its own error. */
const LEAST_ERRORS = 1.25;

export function usableMatrixMoments(components: Components, settings: ModelSettings): MatrixMoments {
  const moments = matrixMoments(components, settings);
  // The component that is at fault gives the message.
  if (moments.between.some(Number.isNaN) || moments.mean.some(Number.isNaN))
    for (const sample of components.samples) usableMoments(sample, {});
  return moments;
}

/** Longford (1999, section 3): the best linear estimate of the combination wᵀθ from all K direct estimates. */
export function predictMultivariate(
  moments: MatrixMoments,
  components: Components,
  combination: Float64Array,
): Prediction {
  const size = components.samples.length;
  const solver = new AreaSolver(components, moments, combination);
  const areas = components.samples[0].estimate.length;
  const mean = dot(moments.mean, combination);
  const estimate = new Float64Array(areas);
  const mse = new Float64Array(areas);
  const shrinkage = new Float64Array(areas);
  const mayCancel = components.auxiliaries > 0 || combination.filter((weight) => weight !== 0).length > 1;
  const onMeans = new Float64Array(areas * size);
  for (let area = 0; area < areas; area++) {
    const weights = solver.load(area).bestWeights();
    estimate[area] = mean + dot(weights, solver.deviation);
    mse[area] = mayCancel ? solver.guardedMse() : solver.mse();
    shrinkage[area] = 1 - dot(weights, combination) / dot(combination, combination);
    for (let k = 0; k < size; k++) onMeans[area * size + k] = combination[k] - weights[k];
  }
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new NormalPredictive(estimate, mse.map(Math.sqrt)),
    dependence: dependenceOf(errorsFrom(onMeans, moments.meanCovariance, areas), mse),
    summary: {
      mean,
      betweenVariance: quadraticForm(moments.between, size, combination),
      explained: explainedShare(moments.between, combination),
      betweenMatrix: moments.between,
    },
    notices: noticesOf(moments),
  };
}

/** One area at a time. The estimate is wᵀŷ + cᵀ(y − ŷ), where c = w − b is 0 for a component that the area lacks. */
export class AreaSolver {
  readonly deviation: Float64Array;
  private readonly components: Components;
  private readonly moments: MatrixMoments;
  private readonly combination: Float64Array;
  private readonly size: number;
  private readonly shares: Float64Array[];
  private readonly present: Uint8Array;
  private readonly share: Float64Array;
  /** V, and D = V + var(ŷ) + Σ − QV − VQ, with zeros for what is lacking. */
  private readonly sampling: Float64Array;
  private readonly total: Float64Array;
  private readonly weights: Float64Array;
  private readonly shrinkage: Float64Array;

  constructor(components: Components, moments: MatrixMoments, combination: Float64Array) {
    const size = combination.length;
    this.components = components;
    this.moments = moments;
    this.combination = combination;
    this.size = size;
    this.shares = nationalShares(components, moments.sharePerUnit);
    this.present = new Uint8Array(size);
    this.deviation = new Float64Array(size);
    this.share = new Float64Array(size);
    this.weights = new Float64Array(size);
    this.shrinkage = new Float64Array(size);
    this.sampling = new Float64Array(size * size);
    this.total = new Float64Array(size * size);
  }

  load(area: number): this {
    const { size, present, share, moments } = this;
    for (let k = 0; k < size; k++) {
      const deviation = this.components.samples[k].estimate[area] - moments.mean[k];
      present[k] = Number.isNaN(deviation) ? 0 : 1;
      this.deviation[k] = deviation || 0;
      share[k] = this.shares[k][area];
    }
    for (let k = 0; k < size; k++) {
      for (let l = 0; l < size; l++) {
        const cell = k * size + l;
        const both = present[k] * present[l];
        const covariance = both ? samplingCovariance(this.components, area, k, l) : 0;
        this.sampling[cell] = covariance;
        this.total[cell] =
          both * (covariance * (1 - share[k] - share[l]) + moments.meanCovariance[cell] + moments.between[cell]);
      }
    }
    return this;
  }

  /** c = D⁻¹(Σ + var(ŷ) − VQ)w. It uses up D. */
  bestWeights(): Float64Array {
    const { size, weights } = this;
    for (let k = 0; k < size; k++) {
      weights[k] = 0;
      for (let l = 0; l < size; l++)
        weights[k] += this.present[k] * this.covarianceWithTruth(k, l) * this.combination[l];
    }
    cholesky(this.total, size);
    choleskySolve(this.total, size, weights);
    return weights;
  }

  /** cᵀVc + bᵀ(Σ + var(ŷ))b + 2bᵀQVc, at the current weights. */
  mse(): number {
    const { size, weights, shrinkage, sampling, moments } = this;
    let cross = 0;
    for (let k = 0; k < size; k++) {
      shrinkage[k] = this.combination[k] - weights[k];
      cross += 2 * shrinkage[k] * this.share[k] * dot(sampling, weights, size, k * size);
    }
    const prior =
      quadraticForm(moments.between, size, shrinkage) + quadraticForm(moments.meanCovariance, size, shrinkage);
    return Math.max(0, quadraticForm(sampling, size, weights) + prior + cross);
  }

  /**
   * Where an auxiliary seems to explain nearly everything, or a contrast's parts cancel, the MSE is a small difference
   * of noisy moments, and may be 0 by chance. It is therefore kept somewhat above its own error.
   */
  guardedMse(): number {
    const mse = this.mse();
    return Math.max(mse, LEAST_ERRORS * quadraticForm(this.moments.betweenError, this.size, this.shrinkage));
  }

  univariateWeights(): Float64Array {
    for (let k = 0; k < this.size; k++) {
      this.weights[k] =
        this.present[k] && this.combination[k] * (this.covarianceWithTruth(k, k) / this.total[k * this.size + k] || 0);
    }
    return this.weights;
  }

  /** bᵀΣb gives way to (bᵀδ)², estimated without bias from the deviations. */
  conditionalMse(): number {
    if (!this.hasTarget()) return NaN;
    const total = this.total.slice();
    this.bestWeights();
    const mse = this.mse();
    const between = quadraticForm(this.moments.between, this.size, this.shrinkage);
    const noise = quadraticForm(total, this.size, this.shrinkage) - between;
    return Math.max(0, mse - between + Math.max(0, dot(this.shrinkage, this.deviation) ** 2 - noise));
  }

  /** The target's deviation, given those of the other components. */
  residual(): number {
    if (!this.hasTarget()) return NaN;
    const { size, weights, combination } = this;
    for (let k = 0; k < size; k++) weights[k] = combination[k];
    cholesky(this.total, size);
    choleskySolve(this.total, size, weights);
    return dot(weights, this.deviation) / Math.sqrt(dot(weights, combination));
  }

  private hasTarget(): boolean {
    return this.combination.every((weight, k) => weight === 0 || this.present[k] === 1);
  }

  private covarianceWithTruth(k: number, l: number): number {
    const cell = k * this.size + l;
    return this.moments.between[cell] + this.moments.meanCovariance[cell] - this.sampling[cell] * this.share[l];
  }
}

/** R² of one component's true values on the others'. A contrast draws on all its parts, and counts as fully explained. */
function explainedShare(between: Float64Array, combination: Float64Array): number {
  const size = combination.length;
  const own = combination.findIndex((weight) => weight !== 0);
  if (own !== combination.findLastIndex((weight) => weight !== 0)) return 1;
  const others = between.map((entry, cell) => (cell % size === own || Math.floor(cell / size) === own ? 0 : entry));
  const slopes = between.slice(own * size, (own + 1) * size);
  cholesky(others, size);
  choleskySolve(others, size, slopes);
  return dot(between, slopes, size, own * size) / between[own * size + own] || 0;
}

export function subset({ samples, auxiliaries, correlations }: Components, areas: readonly number[]): Components {
  const cells = samples.length ** 2;
  return {
    samples: samples.map((sample) => subsample(sample, areas)),
    auxiliaries,
    correlations:
      correlations &&
      tabulate(areas.length * cells, (i) => correlations[areas[Math.floor(i / cells)] * cells + (i % cells)]),
  };
}

function noticesOf({ negative, repaired, unpaired }: MatrixMoments): Notice[] {
  const notices = negative ? [negativeVarianceNotice()] : [];
  if (repaired) {
    notices.push({
      code: "between-matrix-repaired",
      message: `The estimated between-area correlations were impossible together, and were moved to the nearest possible ones. The standard errors may be too small; ${mention("mse", "bootstrap")} makes up part of that.`,
    });
  }
  if (unpaired > 0) {
    notices.push({
      code: "components-never-together",
      message: `${counted(unpaired, "pair")} of components are not both present in two areas, so their between-area covariance was taken as 0.`,
    });
  }
  return notices;
}
