import { gaussHermite } from "../../../numerics/quadrature.js";
import { filled } from "../../../numerics/vectors.js";
import { binomialLogitMode, logistic, softPlus } from "../../../predictive/links.js";
import type { Observations } from "./observations.js";

/** What an area's sample makes of a normal prior for its η. */
export interface Update {
  /** The log of the likelihood's mean under the prior, with the likelihood scaled to a peak of 1. */
  logMean: number;
  mean: number;
  variance: number;
}

const RULE = gaussHermite(7);
const FINE_RULE = gaussHermite(21);

/**
 * The areas' likelihoods: normal, binomial or gamma, by the scale. Where a variance is itself an estimate, the
 * deviance D gives way to (d + 1)·log(1 + D/d), which for a normal likelihood is Student's t.
 */
export class Likelihood {
  readonly observations: Observations;
  /** The part of half the deviance that does not depend on η. */
  private readonly peak: Float64Array;
  /** Each area's last mode, which is a good start for the next. */
  private readonly modes: Float64Array;

  constructor(observations: Observations) {
    const entropy = (share: number): number => (share > 0 ? share * Math.log(share) : 0);
    const { scale, direct } = observations;
    this.observations = observations;
    this.peak = direct.map((y) =>
      scale === "logit" ? entropy(y) + entropy(1 - y) : scale === "log" ? -1 - Math.log(y) : 0,
    );
    this.modes = filled(direct.length, 0);
  }

  /** At most 0. */
  logAt(area: number, eta: number): number {
    const { scale, direct, precision, degrees, offset } = this.observations;
    const x = eta + offset[area];
    const y = direct[area];
    const misfit =
      scale === "logit" ? softPlus(x) - y * x : scale === "log" ? y * Math.exp(-x) + x : 0.5 * (y - x) * (y - x);
    const halfDeviance = precision[area] * (misfit + this.peak[area]);
    const d = degrees[area];
    return d === Infinity ? -halfDeviance : -0.5 * (d + 1) * Math.log1p(Math.max(0, 2 * halfDeviance) / d);
  }

  /** The mode of the likelihood times a normal prior, with the variances taken as known. */
  modeOf(area: number, mean: number, variance: number): number {
    const { scale, direct, precision, offset } = this.observations;
    const [y, n, centre] = [direct[area], precision[area], mean + offset[area]];
    if (scale === "identity") return mean + ((y - centre) * n * variance) / (1 + n * variance);
    if (scale === "logit") {
      this.modes[area] = binomialLogitMode(centre, variance, n * y, n, this.modes[area]);
      return this.modes[area] - offset[area];
    }
    // The slope is convex in x, so Newton's method closes in from below without overshooting.
    let x = Math.min(centre, Math.log(y));
    for (let iteration = 0, step = 1; iteration < 100 && Math.abs(step) > 1e-9; iteration++) {
      const ratio = y * Math.exp(-x);
      step = (n * (ratio - 1) - (x - centre) / variance) / (n * ratio + 1 / variance);
      x += step;
    }
    return x - offset[area];
  }

  /** Minus the second derivative of the log-likelihood, with the variance taken as known. */
  informationAt(area: number, eta: number): number {
    const { scale, direct, precision, offset } = this.observations;
    if (scale === "identity") return precision[area];
    if (scale === "log") return precision[area] * direct[area] * Math.exp(-eta - offset[area]);
    const p = logistic(eta + offset[area]);
    return precision[area] * p * (1 - p);
  }

  /** Fills `update` by Gauss–Hermite quadrature about the mode. */
  update(area: number, mean: number, variance: number, update: Update): void {
    const { scale, degrees } = this.observations;
    const mode = this.modeOf(area, mean, variance);
    const information = this.informationAt(area, mode);
    const atMode = this.logAt(area, mode) - (0.5 * (mode - mean) ** 2) / variance;
    const isKnown = degrees[area] === Infinity;
    if (scale === "identity" && isKnown) {
      update.logMean = atMode - 0.5 * Math.log1p(information * variance);
      update.mean = mode;
      update.variance = variance / (1 + information * variance);
      return;
    }
    // Heavy tails, and the lopsided posterior of a wide prior, need wider or more nodes.
    const spread = 1 / Math.sqrt(1 / variance + information / (isKnown ? 1 : 1 + 3 / degrees[area]));
    const { nodes, weights } = variance > 1.5 || degrees[area] < 12 ? FINE_RULE : RULE;
    let mass = 0;
    let first = 0;
    let second = 0;
    for (let k = 0; k < nodes.length; k++) {
      const d = spread * nodes[k];
      const gap = mode + d - mean;
      const weight =
        weights[k] *
        Math.exp(this.logAt(area, mode + d) - (0.5 * gap * gap) / variance - atMode + 0.5 * nodes[k] * nodes[k]);
      mass += weight;
      first += weight * d;
      second += weight * d * d;
    }
    update.logMean = atMode + Math.log((mass * spread) / Math.sqrt(variance));
    update.mean = mode + first / mass;
    update.variance = second / mass - (first / mass) ** 2;
  }
}
