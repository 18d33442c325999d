import { normalQuantile } from "../../../numerics/normal.js";
import { tabledExp, tabledLog } from "../../../numerics/tabled.js";
import { clamp, columnsOf, sum, tabulate } from "../../../numerics/vectors.js";
import { SCORES } from "../../../predictive/tabulated.js";
import type { Likelihood } from "./likelihood.js";
import { logMixture, type Mixture } from "./mixture.js";
import type { Update } from "./update.js";

/** One value of the variance parameters. */
interface Weighted {
  weight: number;
  mixture?: Mixture;
}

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
  /** The posterior probability that the area's effect is one of the mixture's rare ones. */
  apart = 0;

  private readonly points: readonly Weighted[];
  private readonly likelihood: Likelihood;
  /** The prior is a mixture of normals: one for each point, and then, with rare effects, another for each. */
  private readonly centres: Float64Array;
  private readonly variances: Float64Array;
  private readonly logHeights: Float64Array;
  private readonly updates: Update[];
  private readonly scores = new Float64Array(OFFSETS.length);

  constructor(points: readonly Weighted[], likelihood: Likelihood) {
    const parts = points[0].mixture ? 2 : 1;
    this.points = points;
    this.likelihood = likelihood;
    this.pointMeans = new Float64Array(points.length);
    [this.centres, this.variances, this.logHeights] = columnsOf(3, parts * points.length);
    this.updates = Array.from({ length: parts }, () => ({ logMean: 0, mean: 0, variance: 0 }));
  }

  /** What all the other samples expect of η at one point. `wide` is the variance if its effect is a rare one. */
  setPrior(point: number, mean: number, variance: number, wide = variance): void {
    for (let at = point; at < this.centres.length; at += this.points.length) {
      this.centres[at] = mean;
      this.variances[at] = at === point ? variance : wide;
    }
  }

  /** The signed root of the deviance between the area's sample and the prior that was last set, with an ordinary effect. */
  residual(area: number): number {
    const { points, likelihood, centres, variances } = this;
    let [mean, variance] = [0, 0];
    for (let h = 0; h < points.length; h++) {
      mean += points[h].weight * centres[h];
      variance += points[h].weight * variances[h];
    }
    const mode = likelihood.modeOf(area, mean, variance);
    return (
      Math.sign(mode - mean) * Math.sqrt(Math.max(0, (mode - mean) ** 2 / variance - 2 * likelihood.logAt(area, mode)))
    );
  }

  /** Updates the prior that was last set by the area's own sample. */
  loadPosterior(area: number): this {
    const { points, likelihood, updates, centres, variances, pointMeans } = this;
    const isSampled = !Number.isNaN(likelihood.observations.direct[area]);
    let mean = 0;
    let square = 0;
    let shrinkage = 0;
    let apart = 0;
    let origin = 0;
    for (let h = 0; h < points.length; h++) {
      const { weight, mixture } = points[h];
      for (let part = 0, at = h; part < updates.length; part++, at += points.length) {
        const update = updates[part];
        update.logMean = 0;
        update.mean = centres[at];
        update.variance = variances[at];
        if (isSampled) likelihood.update(area, centres[at], variances[at], update);
      }
      if (h === 0) origin = updates[0].mean;
      const logMean = mixture ? logMixture(updates[0].logMean, updates[1].logMean, mixture.share) : updates[0].logMean;
      pointMeans[h] = 0;
      for (let part = 0, at = h; part < updates.length; part++, at += points.length) {
        const update = updates[part];
        const before = mixture ? (part === 0 ? 1 - mixture.share : mixture.share) : 1;
        const after = mixture ? before * Math.exp(update.logMean - logMean) : 1;
        this.logHeights[at] = tabledLog((weight * before) / Math.sqrt(variances[at])) - logMean;
        pointMeans[h] += after * update.mean;
        square += weight * after * (update.variance + (update.mean - origin) * (update.mean - origin));
        shrinkage += weight * after * Math.min(1, update.variance / variances[at]);
        apart += weight * after * part;
      }
      mean += weight * pointMeans[h];
    }
    // An area with no data is wholly predicted, whatever rounding does to the sum of the weights.
    this.shrinkage = shrinkage > 1 - 1e-12 ? 1 : shrinkage;
    this.apart = Math.min(1, apart);
    this.tabulate(area, isSampled, mean, Math.sqrt(Math.max(square - (mean - origin) ** 2, 1e-18)));
    this.findQuantiles();
    return this;
  }

  private tabulate(area: number, isSampled: boolean, centre: number, sd: number): void {
    const { eta, probability, centres, variances, logHeights } = this;
    const own = this.scores;
    for (let k = 0; k < eta.length; k++) {
      eta[k] = centre + sd * OFFSETS[k];
      own[k] = (isSampled ? this.likelihood.logAt(area, eta[k]) : 0) + LOG_WIDTHS[k];
      probability[k] = 1e-300;
    }
    for (let h = 0; h < centres.length; h++) {
      const height = logHeights[h];
      const middle = centres[h];
      const halfPrecision = 0.5 / variances[h];
      for (let k = 0; k < eta.length; k++) {
        const gap = eta[k] - middle;
        const exponent = own[k] + height - halfPrecision * gap * gap;
        if (exponent > -60) probability[k] += tabledExp(exponent);
      }
    }
    const total = sum(probability);
    let first = 0;
    let second = 0;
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
      const a = probability[k];
      const b = probability[k + 1];
      scores[k] = Math.abs(a - b) < 1e-6 * a ? a : (a - b) / tabledLog(a / b);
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
