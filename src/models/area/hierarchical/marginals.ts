import { dot, quadraticForm } from "../../../numerics/dense.js";
import { normalQuantile } from "../../../numerics/normal.js";
import { clamp, columnsOf, tabulate } from "../../../numerics/vectors.js";
import { SCORES } from "../../../predictive/tabulated.js";
import type { ParameterPoint } from "./fit.js";
import { effectVarianceOf } from "./fit.js";
import type { Likelihood, Update } from "./likelihood.js";
import { withoutSite } from "./propagation.js";

/** The points at which an area's posterior is evaluated: close together near its mean, and reaching far into its tails. */
const STEPS = 20;
const STRETCH = 0.13;
const OFFSETS = tabulate(2 * STEPS + 1, (k) => 2 * Math.sinh(STRETCH * (k - STEPS)));
const LOG_WIDTHS = tabulate(2 * STEPS + 1, (k) => Math.log(Math.cosh(STRETCH * (k - STEPS))));

/** One area's posterior for η, mixed over the variance parameters. It is filled anew for each area. */
export class Marginal {
  /** The posterior on a grid. */
  readonly eta = new Float64Array(OFFSETS.length);
  readonly probability = new Float64Array(OFFSETS.length);
  /** Its quantiles at the normal scores `SCORES`. */
  readonly quantiles = new Float64Array(SCORES.length);
  mean = 0;
  variance = 0;
  /** How far the posterior mean moves with the linear predictor. */
  shrinkage = 1;
  /** The posterior mean at each parameter point. */
  readonly pointMeans: Float64Array;

  private readonly points: readonly ParameterPoint[];
  private readonly likelihood: Likelihood;
  private readonly centres: Float64Array;
  private readonly variances: Float64Array;
  private readonly logHeights: Float64Array;
  private readonly scores = new Float64Array(OFFSETS.length);
  private readonly update: Update = { logMean: 0, mean: 0, variance: 0 };

  constructor(points: readonly ParameterPoint[], likelihood: Likelihood) {
    this.points = points;
    this.likelihood = likelihood;
    [this.pointMeans, this.centres, this.variances, this.logHeights] = columnsOf(4, points.length);
  }

  /**
   * Finds what the other areas expect of this one, and gives its mean and variance. `site` is the area's place among
   * the fit's sites, or -1 if its sample played no part in the fit.
   */
  loadPrior(area: number, rows: Float64Array, relativeSize: number, site: number): { mean: number; variance: number } {
    const { points, centres, variances } = this;
    const prior = { mean: 0, variance: 0 };
    for (let h = 0; h < points.length; h++) {
      const { weight, coefficients, covariance, sites } = points[h];
      const size = coefficients.length;
      const others = withoutSite(
        dot(rows, coefficients, size, area * size),
        quadraticForm(covariance, size, rows, area * size),
        site < 0 ? 0 : sites.precision[site],
        site < 0 ? 0 : sites.shift[site],
      );
      centres[h] = others.mean;
      variances[h] =
        others.variance + effectVarianceOf(points[h], relativeSize, this.likelihood.observations.finiteVariance[area]);
      prior.mean += weight * centres[h];
      prior.variance += weight * variances[h];
    }
    return prior;
  }

  /** Updates the prior that was last loaded by the area's own sample. */
  loadPosterior(area: number): this {
    const { points, likelihood, update, centres, variances } = this;
    const isSampled = !Number.isNaN(likelihood.observations.direct[area]);
    let [mean, square, shrinkage] = [0, 0, 0];
    for (let h = 0; h < points.length; h++) {
      const { weight } = points[h];
      if (isSampled) likelihood.update(area, centres[h], variances[h], update);
      else Object.assign(update, { logMean: 0, mean: centres[h], variance: variances[h] });
      this.logHeights[h] = Math.log(weight / Math.sqrt(variances[h])) - update.logMean;
      this.pointMeans[h] = update.mean;
      mean += weight * update.mean;
      square += weight * (update.variance + (update.mean - this.pointMeans[0]) ** 2);
      shrinkage += weight * Math.min(1, update.variance / variances[h]);
    }
    this.shrinkage = shrinkage;
    this.tabulate(area, isSampled, mean, Math.sqrt(Math.max(square - (mean - this.pointMeans[0]) ** 2, 1e-18)));
    this.findQuantiles();
    return this;
  }

  private tabulate(area: number, isSampled: boolean, centre: number, sd: number): void {
    const { eta, probability, centres, variances, logHeights } = this;
    let total = 0;
    for (let k = 0; k < eta.length; k++) {
      const x = centre + sd * OFFSETS[k];
      const own = (isSampled ? this.likelihood.logAt(area, x) : 0) + LOG_WIDTHS[k];
      let density = 1e-300;
      for (let h = 0; h < centres.length; h++) {
        const exponent = own + logHeights[h] - (0.5 * (x - centres[h]) * (x - centres[h])) / variances[h];
        if (exponent > -60) density += Math.exp(exponent);
      }
      eta[k] = x;
      probability[k] = density;
      total += density;
    }
    let [first, second] = [0, 0];
    for (let k = 0; k < eta.length; k++) {
      probability[k] /= total;
      first += probability[k] * OFFSETS[k];
      second += probability[k] * OFFSETS[k] * OFFSETS[k];
    }
    this.mean = centre + sd * first;
    this.variance = sd * sd * (second - first * first);
  }

  /** η is nearly linear in its own normal score, so the quantiles are read off that line. */
  private findQuantiles(): void {
    const { eta, probability, scores, quantiles } = this;
    const last = eta.length - 1;
    // Between two points the density is taken as exponential, and `scores` first holds the mass that this gives.
    let total = 0;
    for (let k = 0; k < last; k++) {
      const [a, b] = [probability[k], probability[k + 1]];
      scores[k] = Math.abs(a - b) < 1e-6 * a ? a : (a - b) / Math.log(a / b);
      total += scores[k];
    }
    let tail = probability[last];
    for (let k = last; k > STEPS; k--) {
      const next = tail + scores[k - 1];
      scores[k] = -normalScore(tail / total);
      tail = next;
    }
    tail = probability[0];
    for (let k = 0; k <= STEPS; k++) {
      const next = tail + scores[k];
      scores[k] = normalScore(tail / total);
      tail = next;
    }
    for (let q = 0, k = 0; q < SCORES.length; q++) {
      while (k < last - 1 && scores[k + 1] < SCORES[q]) k++;
      const share = (SCORES[q] - scores[k]) / Math.max(scores[k + 1] - scores[k], 0.05);
      quantiles[q] = eta[k] + share * (eta[k + 1] - eta[k]);
    }
  }
}

/** No quantile is kept beyond a score of 8, so any smaller tail can stand for one that is further out still. */
function normalScore(tail: number): number {
  return normalQuantile(clamp(tail, 1e-22, 1 - 1e-16));
}
