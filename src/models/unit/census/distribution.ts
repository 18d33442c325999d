import { normalDensity } from "../../../numerics/normal.js";
import { clamp, sum, tabulate } from "../../../numerics/vectors.js";
import { SCORES } from "../../../predictive/tabulated.js";
import { type AreaIndicator, type Conditional, cubic } from "./conditional.js";

/** What is believed of one area's indicator. */
export interface AreaDistribution {
  mean: number;
  /** At the normal scores `SCORES`. */
  quantiles: Float64Array;
  /** Where there are few possible values, the probability of each. */
  atoms?: { first: number; step: number; probabilities: Float64Array };
}

/** The shift is followed to this many of its standard deviations each way. */
const REACH = 6;
/** A count is given value by value where it, or the count of the other units, is unlikely to pass this. */
const FEW = 100;

/** The indicator as a function of the shift's normal score, worked out at evenly spaced scores and interpolated. */
export class ShiftCurve {
  readonly mean: number;
  private readonly indicator: AreaIndicator;
  private readonly density: number;
  private readonly points: Conditional[];
  /** The means on a scale without bounds, and the logs of the variances. Both are nearly straight in the score. */
  private readonly levels: Float64Array;
  private readonly logVariances: Float64Array;
  private readonly fromLevel: (level: number) => number;

  /** `relativeSd` is the shift's standard deviation over the errors'. The larger it is, the faster the curve bends. */
  constructor(indicator: AreaIndicator, shiftAt: (score: number) => number, relativeSd: number) {
    this.indicator = indicator;
    this.density = clamp(Math.ceil(1.3 * relativeSd), 1, 8);
    const scores = tabulate(2 * REACH * this.density + 1, (k) => k / this.density - REACH);
    this.points = Array.from(scores, (score) => indicator.at(shiftAt(score)));
    const means = Float64Array.from(this.points, ({ mean }) => mean);
    const weights = scores.map(normalDensity);
    this.mean = sum(means.map((mean, k) => mean * weights[k])) / sum(weights);
    this.logVariances = Float64Array.from(this.points, ({ variance }) => Math.log(Math.max(variance, 1e-200)));
    const [least, greatest] = indicator.bounds;
    if (Number.isFinite(greatest - least)) {
      const shares = means.map((mean) => clamp((mean - least) / (greatest - least), 1e-12, 1 - 1e-12));
      this.levels = shares.map((share) => Math.log(share / (1 - share)));
      this.fromLevel = (level) => least + (greatest - least) / (1 + Math.exp(-level));
    } else {
      const isPositive = means.every((mean) => mean > 0);
      this.levels = isPositive ? means.map(Math.log) : means;
      this.fromLevel = isPositive ? Math.exp : (level) => level;
    }
  }

  /** `extraVariance` is that of a further error, which does not act through the shift. */
  distribution(extraVariance: number): AreaDistribution {
    const { trials } = this.indicator;
    const atoms = trials !== undefined && extraVariance === 0 ? this.counts(trials) : undefined;
    return { mean: this.mean, quantiles: this.quantiles(extraVariance), atoms };
  }

  private at(score: number): Conditional {
    const last = this.points.length - 1;
    const place = clamp((score + REACH) * this.density, 0, last);
    const k = Math.min(last - 1, Math.floor(place));
    const from = clamp(k - 1, 0, last - 3);
    const between = (values: Float64Array): number => {
      const smooth = cubic(values[from], values[from + 1], values[from + 2], values[from + 3], place - from - 1);
      return clamp(smooth, Math.min(values[k], values[k + 1]), Math.max(values[k], values[k + 1]));
    };
    return {
      mean: this.fromLevel(between(this.levels)),
      variance: Math.exp(between(this.logVariances)),
      skewness: this.points[k].skewness + (place - k) * (this.points[k + 1].skewness - this.points[k].skewness),
    };
  }

  /**
   * The indicator is a function of two normal scores, the shift's and that of the units' errors. The axes are turned so
   * that it rises along one and hardly changes along the other, and it is averaged over that other.
   */
  private quantiles(extraVariance: number): Float64Array {
    const [least, greatest] = this.indicator.bounds;
    const valueAt = (shiftScore: number, errorScore: number): number => {
      const { mean, variance, skewness } = this.at(shiftScore);
      const total = variance + extraVariance;
      // A sum of positive values that a few large ones dominate is nearer a lognormal than a gamma.
      if (
        (skewness > 2 || 4 * total > (mean - least) ** 2) &&
        greatest === Infinity &&
        Number.isFinite(least) &&
        mean > least
      ) {
        const logVariance = Math.log1p(total / (mean - least) ** 2);
        return least + (mean - least) * Math.exp(Math.sqrt(logVariance) * errorScore - logVariance / 2);
      }
      return clamp(
        mean + Math.sqrt(total) * skewedScore(errorScore, skewness * (variance / total) ** 1.5),
        least,
        greatest,
      );
    };
    const angle = Math.atan2(valueAt(0, 2) - valueAt(0, -2), valueAt(2, 0) - valueAt(-2, 0));
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const side = Math.sqrt(3);
    return SCORES.map((score) => {
      const across = (step: number): number => valueAt(score * cosine - step * sine, score * sine + step * cosine);
      return (across(-side) + 4 * across(0) + across(side)) / 6;
    }).sort();
  }

  /** Given the shift, the count is taken as binomial, with the trials and the chance that give its mean and variance. */
  private counts(trials: number): AreaDistribution["atoms"] {
    const [least, greatest] = this.indicator.bounds;
    const step = (greatest - least) / trials;
    const ends = [-4, 0, 4].map((score) => (this.at(score).mean - least) / step);
    if (Math.min(Math.max(...ends), trials - Math.min(...ends)) > FEW) return undefined;
    const countsOthers = ends[1] > trials / 2;
    const probabilities = new Float64Array(Math.min(trials, 3 * FEW) + 1);
    const spacing = 1 / (4 * this.density);
    for (let score = -5; score <= 5; score += spacing) {
      const { mean, variance } = this.at(score);
      const beyond = clamp((mean - least) / step, 0, trials);
      const isMinority = beyond <= trials / 2;
      const masses = binomialLike(
        isMinority ? beyond : trials - beyond,
        variance / step ** 2,
        Math.min(trials, 3 * FEW),
      );
      const weight = normalDensity(score) / sum(masses);
      for (let count = 0; count < masses.length; count++) {
        const at = isMinority === countsOthers ? trials - count : count;
        probabilities[Math.min(at, probabilities.length - 1)] += weight * masses[count];
      }
    }
    const total = sum(probabilities);
    const kept = probabilities
      .slice(0, probabilities.findLastIndex((mass) => mass > 1e-9 * total) + 1)
      .map((mass) => mass / total);
    return countsOthers
      ? { first: greatest - (kept.length - 1) * step, step, probabilities: kept.reverse() }
      : { first: least, step, probabilities: kept };
  }
}

/** Masses in proportion to a binomial's probabilities, from a count of 0 on. Its trials need not be whole. */
function binomialLike(mean: number, variance: number, most: number): number[] {
  if (!(mean > 1e-12)) return [1];
  const chance = clamp(1 - variance / mean, mean / Math.max(most, 1e6), 0.98);
  const trials = mean / chance;
  const masses = [1];
  for (let count = 0; count < Math.min(trials, most) && (count < mean || masses[count] > 1e-12); count++)
    masses.push((masses[count] * (trials - count) * chance) / ((count + 1) * (1 - chance)));
  return masses.every(Number.isFinite)
    ? masses
    : Array.from({ length: Math.round(mean) + 1 }, (_, count) => Number(count === Math.round(mean)));
}

/** The standardised quantile of a gamma distribution with this skewness (Wilson and Hilferty 1931). */
function skewedScore(score: number, skewness: number): number {
  const skew = clamp(skewness, -3, 3);
  if (Math.abs(skew) < 1e-6) return score;
  return (2 / skew) * (Math.max(0, 1 - (skew * skew) / 36 + (skew * score) / 6) ** 3 - 1);
}
