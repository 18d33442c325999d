import { gaussHermite } from "../../../numerics/quadrature.js";
import { tabledExp, tabledLog, tabledSoftPlus } from "../../../numerics/tabled.js";
import { filled } from "../../../numerics/vectors.js";
import { binomialLogitMode } from "../../../predictive/links.js";
import { updateByScaleMixture } from "./heavy-tails.js";
import type { Observations } from "./observations.js";
import type { Update } from "./update.js";

const RULE = gaussHermite(7);
const FINE_RULE = gaussHermite(21);

/** The first term that the series leaves out grows with this measure. Within it the series is as good as `RULE`. */
const SERIES_LIMIT = 8e-3;

/** Past this squared residual, a heavy-tailed sample and its prior are too far apart for one quadrature to span both. */
const CONFLICT = 6;

const chanceAt = (x: number): number => 1 / (1 + tabledExp(-x));

/**
 * The areas' likelihoods: normal, binomial or gamma, by the scale. Where a variance is itself an estimate, the
 * deviance D gives way to (d + 1)·log(1 + D/d), which for a normal likelihood is Student's t.
 */
export class Likelihood {
  readonly observations: Observations;
  private readonly isLogit: boolean;
  private readonly isLog: boolean;
  /** The part of half the deviance that does not depend on η. */
  private readonly peak: Float64Array;
  /** Each area's last mode, which is a good start for the next. */
  private readonly modes: Float64Array;

  constructor(observations: Observations) {
    const entropy = (share: number): number => (share > 0 ? share * Math.log(share) : 0);
    const { scale, direct } = observations;
    this.observations = observations;
    this.isLogit = scale === "logit";
    this.isLog = scale === "log";
    this.peak = direct.map((y) =>
      scale === "logit" ? entropy(y) + entropy(1 - y) : scale === "log" ? -1 - Math.log(y) : 0,
    );
    this.modes = filled(direct.length, 0);
  }

  /** At most 0. */
  logAt(area: number, eta: number): number {
    const degrees = this.observations.degrees[area];
    const halfDeviance = this.devianceAt(area, eta) / 2;
    return degrees === Infinity ? -halfDeviance : withHeavyTails(halfDeviance, degrees);
  }

  /** With the variance taken as known. */
  private devianceAt(area: number, eta: number): number {
    const { direct, precision, offset } = this.observations;
    return 2 * precision[area] * (this.misfit(direct[area], eta + offset[area]) + this.peak[area]);
  }

  private misfit(y: number, x: number): number {
    return this.isLogit ? tabledSoftPlus(x) - y * x : this.isLog ? y * tabledExp(-x) + x : 0.5 * (y - x) * (y - x);
  }

  /** The mode of the likelihood times a normal prior, with the variances taken as known. */
  modeOf(area: number, mean: number, variance: number): number {
    const { direct, precision, offset } = this.observations;
    const y = direct[area];
    const n = precision[area];
    const centre = mean + offset[area];
    if (this.isLogit) {
      this.modes[area] = logitModeFrom(this.modes[area], centre, variance, y, n);
      return this.modes[area] - offset[area];
    }
    if (!this.isLog) return mean + ((y - centre) * n * variance) / (1 + n * variance);
    // The slope is convex in x, so Newton's method closes in from below without overshooting.
    let x = Math.min(centre, tabledLog(y));
    for (let iteration = 0, step = 1; iteration < 100 && Math.abs(step) > 1e-9; iteration++) {
      const ratio = y * tabledExp(-x);
      step = (n * (ratio - 1) - (x - centre) / variance) / (n * ratio + 1 / variance);
      x += step;
    }
    return x - offset[area];
  }

  /** Minus the second derivative of the log-likelihood, with the variance taken as known. */
  informationAt(area: number, eta: number): number {
    const { direct, precision, offset } = this.observations;
    if (this.isLog) return precision[area] * direct[area] * tabledExp(-eta - offset[area]);
    if (!this.isLogit) return precision[area];
    const p = chanceAt(eta + offset[area]);
    return precision[area] * p * (1 - p);
  }

  /** Fills `update`: by a series where the posterior is nearly normal, and otherwise by quadrature. */
  update(area: number, mean: number, variance: number, update: Update): void {
    const mode = this.modeOf(area, mean, variance);
    const { degrees } = this.observations;
    if (degrees[area] !== Infinity && this.devianceAt(area, mode) + (mode - mean) ** 2 / variance > CONFLICT) {
      this.updateInConflict(area, mean, variance, update);
      return;
    }
    const information = this.informationAt(area, mode);
    const narrowing = 1 / (1 + information * variance);
    const s2 = variance * narrowing;
    const isNormal = !this.isLogit && !this.isLog;
    update.logMean = this.logAt(area, mode) - (0.5 * (mode - mean) * (mode - mean)) / variance;
    update.mean = mode;
    update.variance = s2;
    if (degrees[area] !== Infinity) this.integrate(area, mean, variance, information, update);
    else if (isNormal) update.logMean += 0.5 * tabledLog(narrowing);
    else if (s2 < 0.5 && information * s2 * s2 * s2 * s2 < SERIES_LIMIT) this.expand(area, narrowing, update);
    else this.integrate(area, mean, variance, information, update);
  }

  private updateInConflict(area: number, mean: number, variance: number, update: Update): void {
    const { direct, precision, degrees, offset } = this.observations;
    const scaled = Float64Array.of(0);
    const known = new Likelihood({
      ...this.observations,
      direct: direct.subarray(area, area + 1),
      offset: offset.subarray(area, area + 1),
      precision: scaled,
      degrees: Float64Array.of(Infinity),
    });
    const updateAt = (factor: number, into: Update): void => {
      scaled[0] = factor * precision[area];
      known.update(0, mean, variance, into);
    };
    updateByScaleMixture(degrees[area], this.devianceAt(area, mean), updateAt, update);
  }

  /**
   * Laplace's method with its next two terms (Tierney and Kadane 1986), from an `update` that holds the mode. aₖ is
   * minus the kth derivative of the log posterior there, with η in the posterior's standard deviations.
   */
  private expand(area: number, narrowing: number, update: Update): void {
    const s2 = update.variance;
    const s = Math.sqrt(s2);
    // A gamma likelihood's derivatives are those of a binomial one as p nears 1.
    const p = this.isLogit ? chanceAt(update.mean + this.observations.offset[area]) : 1;
    const v = p * (1 - p);
    const a3 = (1 - narrowing) * s * (1 - 2 * p);
    const a4 = (1 - narrowing) * s2 * (1 - 6 * v);
    const a5 = a3 * s2 * (1 - 12 * v);
    const a6 = (1 - narrowing) * s2 * s2 * (1 - 30 * v * (1 - 4 * v));
    const b = a3 * a3;
    const next = 7 * a3 * a5 + 4 * a4 * a4 - a6 + b * (15 * b - 25 * a4);
    update.logMean += 0.5 * tabledLog(narrowing) + (10 * b - 6 * a4 + next) / 48;
    update.mean += (s * (a3 * (16 * a4 - 15 * b - 12) - 3 * a5)) / 24;
    update.variance *= 1 + b - a4 / 2 + (25 * a3 * a5 + 16 * a4 * a4 - 3 * a6 + b * (75 * b - 109 * a4)) / 24;
  }

  /** Gauss–Hermite quadrature, from an `update` that holds the mode and the log of the height there. */
  private integrate(area: number, mean: number, variance: number, information: number, update: Update): void {
    const { mean: mode, logMean: atMode } = update;
    const degrees = this.observations.degrees[area];
    // Heavy tails, and the lopsided posterior of a wide prior, need wider or more nodes.
    const narrowing = 1 / (1 + (variance * information) / (1 + 3 / degrees));
    const spread = Math.sqrt(variance * narrowing);
    const { nodes, weights } = variance > 1.5 || degrees < 12 ? FINE_RULE : RULE;
    const { direct, precision, offset } = this.observations;
    const y = direct[area];
    const n = precision[area];
    const peak = this.peak[area];
    const origin = mode + offset[area];
    const halfPrecision = 0.5 / variance;
    let mass = 0;
    let first = 0;
    let second = 0;
    for (let k = 0; k < nodes.length; k++) {
      const d = spread * nodes[k];
      const gap = mode + d - mean;
      const halfDeviance = n * (this.misfit(y, origin + d) + peak);
      const own = degrees === Infinity ? -halfDeviance : withHeavyTails(halfDeviance, degrees);
      const weight = weights[k] * tabledExp(own - halfPrecision * gap * gap - atMode + 0.5 * nodes[k] * nodes[k]);
      mass += weight;
      first += weight * d;
      second += weight * d * d;
    }
    const shift = first / mass;
    update.logMean = atMode + tabledLog(mass * Math.sqrt(narrowing));
    update.mean = mode + shift;
    update.variance = second / mass - shift * shift;
  }
}

function withHeavyTails(halfDeviance: number, degrees: number): number {
  return halfDeviance > 0 ? -0.5 * (degrees + 1) * tabledLog(1 + (2 * halfDeviance) / degrees) : 0;
}

/** The mode for a share y of n answers. From a start that is near, one or two of Halley's steps find it. */
function logitModeFrom(start: number, centre: number, variance: number, y: number, n: number): number {
  let x = start;
  for (let iteration = 0; iteration < 4; iteration++) {
    const p = chanceAt(x);
    const bend = variance * n * p * (1 - p);
    const inverse = 1 / (1 + bend);
    const step = (variance * n * (y - p) - (x - centre)) * inverse;
    if (!(Math.abs(step) < 1)) break;
    x += step - step * step * bend * inverse * (0.5 - p);
    // What is left is about the cube of the step, which must be nothing beside the posterior's standard deviation.
    if (step * step * Math.abs(step) < 1e-4 * inverse * Math.min(1, variance)) return x;
  }
  return binomialLogitMode(centre, variance, n * y, n, x);
}
