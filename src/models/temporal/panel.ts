// The normal linear model y = Xβ + effects + errors, in which only the rounds of one area are correlated. Everything
// is worked out in one small block for each area, so the time is linear in the areas.
import {
  cholesky,
  choleskyInverse,
  choleskyLogDeterminant,
  choleskySolve,
  dot,
  quadraticForm,
} from "../../numerics/dense.js";

/** A cell is one round of one area, and an area's cells are together. */
export interface Panel {
  rounds: number;
  /** The number of coefficients, and X by rows. */
  size: number;
  rows: Float64Array;
  /** NaN where a cell has no sample. */
  y: Float64Array;
  variance: Float64Array;
}

/** G, the covariance of an area's effects over the rounds. The array may be reused for the next area. */
export type EffectCovariance = (area: number) => Float64Array;

export interface PanelFit {
  coefficients: Float64Array;
  /** Q, the coefficients' covariance. */
  covariance: Float64Array;
  /** Both leave out the constant. The restricted one has the coefficients integrated out. */
  logLikelihood: number;
  restrictedLogLikelihood: number;
}

/** cov(u + w) for an effect u that lasts and an autoregression w. */
export function lastingAndPassing(times: Float64Array, lasting: number, passing: number, rho: number): Float64Array {
  return byLag(times, (lag) => lasting + passing * rho ** lag);
}

/** The matrix whose entries depend only on the time between two rounds. */
export function byLag(times: Float64Array, valueAt: (lag: number) => number): Float64Array {
  const rounds = times.length;
  return new Float64Array(rounds * rounds).map((_, at) =>
    valueAt(Math.abs(times[Math.floor(at / rounds)] - times[at % rounds])),
  );
}

/** The Cholesky factor of V = G + diag(variance), over the rounds in which one area has a sample. */
class SampledBlock {
  count = 0;
  readonly rounds: Int32Array;
  readonly factor: Float64Array;

  constructor(rounds: number) {
    this.rounds = new Int32Array(rounds);
    this.factor = new Float64Array(rounds * rounds);
  }

  /** False if V is singular. */
  load({ rounds: all, y, variance }: Panel, area: number, effects: Float64Array): boolean {
    const { rounds, factor } = this;
    let count = 0;
    for (let t = 0; t < all; t++) if (!Number.isNaN(y[area * all + t])) rounds[count++] = t;
    for (let i = 0; i < count; i++) {
      for (let k = 0; k <= i; k++) factor[i * count + k] = effects[rounds[i] * all + rounds[k]];
      factor[i * count + i] += variance[area * all + rounds[i]];
    }
    this.count = count;
    return cholesky(factor, count, 1e-14) === count;
  }
}

/** Generalised least squares. With `priorSd` the coefficients have normal priors about 0, and otherwise flat ones. */
export function fitPanel(panel: Panel, covarianceOf: EffectCovariance, priorSd?: Float64Array): PanelFit {
  const { rounds, size, rows, y } = panel;
  const width = size + 1;
  const block = new SampledBlock(rounds);
  const whitened = new Float64Array(rounds * width);
  const products = new Float64Array(width * width);
  let logDeterminant = 0;
  for (let area = 0; area < y.length / rounds; area++) {
    if (!block.load(panel, area, covarianceOf(area))) logDeterminant = Infinity;
    const { count, factor } = block;
    for (let i = 0; i < count; i++) {
      const cell = area * rounds + block.rounds[i];
      const own = i * width;
      for (let j = 0; j < size; j++) whitened[own + j] = rows[cell * size + j];
      whitened[own + size] = y[cell];
      const scale = 1 / factor[i * count + i];
      logDeterminant -= 2 * Math.log(scale);
      for (let j = 0; j < width; j++) {
        let value = whitened[own + j];
        for (let k = 0; k < i; k++) value -= factor[i * count + k] * whitened[k * width + j];
        value *= scale;
        whitened[own + j] = value;
        // The intercepts of later rounds are still 0 here.
        if (value !== 0) for (let k = 0; k <= j; k++) products[j * width + k] += value * whitened[own + k];
      }
    }
  }
  const information = new Float64Array(size * size).map((_, at) => products[at + Math.floor(at / size)]);
  const score = products.subarray(size * width, size * width + size);
  let logPrior = 0;
  priorSd?.forEach((sd, j) => {
    information[j * size + j] += 1 / (sd * sd);
    logPrior -= Math.log(sd);
  });
  cholesky(information, size, 1e-15);
  const coefficients = score.slice();
  choleskySolve(information, size, coefficients);
  const logLikelihood = -0.5 * (logDeterminant + products[width * width - 1] - dot(score, coefficients));
  return {
    coefficients,
    covariance: choleskyInverse(information, size),
    logLikelihood,
    restrictedLogLikelihood: logLikelihood + logPrior - 0.5 * choleskyLogDeterminant(information, size),
  };
}

/** What a fit says of one area. It is filled anew for each, and its matrices have zeros for the unsampled rounds. */
export class AreaBlock {
  /** V⁻¹. */
  readonly inverse: Float64Array;
  /** V⁻¹X, by rows. */
  readonly weightedRows: Float64Array;
  /** V⁻¹(y − Xβ). */
  readonly weighted: Float64Array;
  /** After `combine`: d = (I − V⁻¹G)c, the weights that the combination leaves to the regression, and Xᵀd. */
  readonly left: Float64Array;
  readonly slopes: Float64Array;

  private readonly panel: Panel;
  private readonly block: SampledBlock;
  private readonly scratch: Float64Array;
  private readonly lowerInverse: Float64Array;
  private fit: Pick<PanelFit, "coefficients" | "covariance">;
  private effects: Float64Array = new Float64Array();
  private area = 0;

  constructor(panel: Panel) {
    const { rounds, size } = panel;
    this.panel = panel;
    this.block = new SampledBlock(rounds);
    this.inverse = new Float64Array(rounds * rounds);
    this.lowerInverse = new Float64Array(rounds * rounds);
    this.weightedRows = new Float64Array(rounds * size);
    this.weighted = new Float64Array(rounds);
    this.left = new Float64Array(rounds);
    this.scratch = new Float64Array(rounds);
    this.slopes = new Float64Array(size);
    this.fit = { coefficients: this.slopes, covariance: this.slopes };
  }

  load(area: number, effects: Float64Array, fit: Pick<PanelFit, "coefficients" | "covariance">): this {
    const { panel, block, inverse, weightedRows, weighted, scratch } = this;
    const { rounds, size, rows, y } = panel;
    this.area = area;
    this.effects = effects;
    this.fit = fit;
    block.load(panel, area, effects);
    this.invert();
    weightedRows.fill(0);
    weighted.fill(0);
    for (let k = 0; k < block.count; k++) {
      const s = block.rounds[k];
      const row = (area * rounds + s) * size;
      scratch[s] = y[area * rounds + s] - dot(rows, fit.coefficients, size, row);
      for (let t = 0; t < rounds; t++) weighted[t] += inverse[s * rounds + t] * scratch[s];
      for (let j = 0; j < size; j++) {
        const x = rows[row + j];
        if (x !== 0) for (let t = 0; t < rounds; t++) weightedRows[t * size + j] += inverse[s * rounds + t] * x;
      }
    }
    return this;
  }

  private invert(): void {
    const { inverse, lowerInverse: lower } = this;
    const { count, factor, rounds: sampled } = this.block;
    const { rounds } = this.panel;
    for (let i = 0; i < count; i++) {
      const scale = factor[i * count + i] > 0 ? 1 / factor[i * count + i] : 0;
      lower[i * count + i] = scale;
      for (let j = 0; j < i; j++) {
        let total = 0;
        for (let k = j; k < i; k++) total -= factor[i * count + k] * lower[k * count + j];
        lower[i * count + j] = total * scale;
      }
    }
    inverse.fill(0);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        let total = 0;
        for (let k = i; k < count; k++) total += lower[k * count + i] * lower[k * count + j];
        inverse[sampled[i] * rounds + sampled[j]] = total;
        inverse[sampled[j] * rounds + sampled[i]] = total;
      }
    }
  }

  /** The variance of `weighted[round]`, which is also the precision with which all other cells predict this one's y. */
  leftOutPrecision(round: number): number {
    const { rounds, size } = this.panel;
    return (
      this.inverse[round * rounds + round] - quadraticForm(this.fit.covariance, size, this.weightedRows, round * size)
    );
  }

  /**
   * The best predictor of one round's value, or of its change from the round `less`, and its variance g1 + g2 at the
   * given variance parameters.
   */
  combine(round: number, less = -1): { mean: number; variance: number } {
    const { area, effects, inverse, left, slopes, scratch: covariances, fit } = this;
    const { rounds, size, rows } = this.panel;
    for (let t = 0; t < rounds; t++)
      covariances[t] = effects[round * rounds + t] - (less < 0 ? 0 : effects[less * rounds + t]);
    slopes.fill(0);
    for (let t = 0; t < rounds; t++) {
      left[t] = Number(t === round) - Number(t === less) - dot(inverse, covariances, rounds, t * rounds);
      for (let j = 0; j < size; j++) slopes[j] += left[t] * rows[(area * rounds + t) * size + j];
    }
    const regression = (t: number): number =>
      t < 0 ? 0 : dot(rows, fit.coefficients, size, (area * rounds + t) * size);
    return {
      mean: regression(round) - regression(less) + dot(covariances, this.weighted),
      variance: Math.max(0, dot(left, covariances)) + quadraticForm(fit.covariance, size, slopes),
    };
  }
}
