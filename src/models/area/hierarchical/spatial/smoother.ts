import {
  cholesky,
  choleskyInverse,
  choleskyLogDeterminant,
  choleskySolve,
  dot,
  multiply,
  quadraticForm,
} from "../../../../numerics/dense.js";
import { LANES, type Lanes, mapVectors } from "../../../../numerics/sparse-lanes.js";
import { SparseLdl } from "../../../../numerics/sparse-ldl.js";
import type { Sites } from "../propagation.js";
import type { Field } from "./field.js";

/** A normal distribution of the coefficients. */
export interface Coefficients {
  coefficients: Float64Array;
  covariance: Float64Array;
}

/**
 * The posterior of λ = xᵀβ + τw, where w is the field, given a normal site for each area's λ. With Q the field's
 * precision and T the sites', τw given β has covariance τ²(Q + τ²T)⁻¹, which is sparse work, and β is eliminated last.
 */
export class Smoother {
  /** Of each area's λ. */
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  /** The derivatives of each area's λ in β, by rows: its covariates, less what the field makes up for. */
  readonly slopes: Float64Array;

  private readonly field: Field;
  private readonly rows: Float64Array;
  private readonly size: number;
  private readonly factor: SparseLdl;
  private readonly entries: Float64Array;
  private readonly inverse: Float64Array;
  private readonly lanes: Lanes;
  private fieldVariance = NaN;

  constructor(field: Field, rows: Float64Array) {
    const areas = field.order.length;
    this.field = field;
    this.rows = rows;
    this.size = rows.length / areas;
    this.factor = new SparseLdl(field.pattern, field.order);
    this.entries = field.entries.slice();
    this.inverse = new Float64Array(field.entries.length);
    this.lanes = new Float64Array(LANES * areas);
    this.mean = new Float64Array(areas);
    this.variance = new Float64Array(areas);
    this.slopes = new Float64Array(rows.length);
  }

  /** Fills the areas' posteriors. `logMass` is the log of the integral of the priors times the sites. */
  load(fieldVariance: number, sites: Sites, prior: Coefficients): Coefficients & { logMass: number } {
    const { field, rows, size, entries, mean, variance, slopes } = this;
    const { precision, shift } = sites;
    const { start } = field.pattern;
    this.fieldVariance = fieldVariance;
    for (let area = 0; area < mean.length; area++)
      entries[start[area]] = field.entries[start[area]] + fieldVariance * precision[area];
    const logDeterminant = this.factor.factor(entries);
    this.factor.inverseEntries(this.inverse);
    this.smooth(sites);

    const priorFactor = prior.covariance.slice();
    cholesky(priorFactor, size, 1e-15);
    const information = choleskyInverse(priorFactor, size);
    const score = prior.coefficients.slice();
    choleskySolve(priorFactor, size, score);
    const ofPrior = choleskyLogDeterminant(priorFactor, size) + dot(score, prior.coefficients);
    for (let area = 0, row = 0; area < mean.length; area++, row += size) {
      for (let j = 0; precision[area] > 0 && j < size; j++) {
        score[j] += shift[area] * slopes[row + j];
        const weighted = precision[area] * slopes[row + j];
        for (let k = 0; k <= j; k++) information[j * size + k] += weighted * rows[row + k];
      }
    }
    cholesky(information, size, 1e-15);
    const coefficients = score.slice();
    choleskySolve(information, size, coefficients);
    const covariance = choleskyInverse(information, size);
    const ofField = field.logDeterminant - logDeterminant + dot(shift, mean);
    const ofCoefficients = dot(score, coefficients) - choleskyLogDeterminant(information, size) - ofPrior;
    for (let area = 0; area < mean.length; area++) {
      mean[area] += dot(slopes, coefficients, size, area * size);
      variance[area] = this.varianceOfField(area) + quadraticForm(covariance, size, slopes, area * size);
    }
    return { coefficients, covariance, logMass: (ofField + ofCoefficients) / 2 };
  }

  /** The posterior variance of τw in an area, given β. */
  varianceOfField(area: number): number {
    return this.fieldVariance * this.inverse[this.field.pattern.start[area]];
  }

  /** Multiplies vectors by the posterior covariance of τw, given β. */
  timesCovariance(vectors: readonly Float64Array[]): Float64Array[] {
    const products = mapVectors(vectors, (lanes) => this.factor.solve(lanes));
    for (const product of products)
      for (let area = 0; area < product.length; area++) product[area] *= this.fieldVariance;
    return products;
  }

  /**
   * Overwrites `pull`, a change in the sites' shifts, with how far it would move each area's λ, and returns how far it
   * would move the coefficients, whose covariance is `covariance`.
   */
  respond(pull: Float64Array, covariance: Float64Array): Float64Array {
    const { size, slopes, lanes, fieldVariance } = this;
    const [gradient, move] = [new Float64Array(size), new Float64Array(size)];
    lanes.fill(0);
    for (let area = 0; area < pull.length; area++) {
      lanes[LANES * area] = pull[area];
      for (let j = 0; j < size; j++) gradient[j] += pull[area] * slopes[area * size + j];
    }
    this.factor.solve(lanes);
    multiply(covariance, gradient, size, move);
    for (let area = 0; area < pull.length; area++)
      pull[area] = fieldVariance * lanes[LANES * area] + dot(slopes, move, size, area * size);
    return move;
  }

  /** Fills `slopes`, and `mean` as it would be with β = 0. The sites' shifts go through as one more column. */
  private smooth({ precision, shift }: Sites): void {
    const { rows, size, lanes, mean, slopes, fieldVariance } = this;
    for (let first = 0; first <= size; first += LANES) {
      const end = Math.min(first + LANES, size + 1);
      lanes.fill(0);
      for (let area = 0; area < mean.length; area++)
        for (let j = first; j < end; j++)
          lanes[LANES * area + j - first] = j < size ? precision[area] * rows[area * size + j] : shift[area];
      this.factor.solve(lanes);
      for (let area = 0; area < mean.length; area++) {
        for (let j = first; j < end; j++) {
          const smoothed = fieldVariance * lanes[LANES * area + j - first];
          if (j < size) slopes[area * size + j] = rows[area * size + j] - smoothed;
          else mean[area] = smoothed;
        }
      }
    }
  }
}
