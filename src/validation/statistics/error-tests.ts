// Two tests on the differences between estimates and validation values: of their mean, and of their scatter about it.
import { betaCdf, chiSquareUpperTail, studentCdf, studentQuantile } from "../../numerics/distributions.js";
import { normalCdf } from "../../numerics/normal.js";
import { findRootNear } from "../../numerics/roots.js";
import { median, sum, tabulate } from "../../numerics/vectors.js";
import { causesOfShortfall } from "./coverage.js";
import type { ModelEstimates } from "./pairs.js";
import { type FitPrecision, sharedErrors } from "./shared-error.js";

export interface TestResults {
  /** The weighted mean of estimate − validation value. */
  bias: number;
  biasSe: number;
  biasPValue: number;
  /** What the standard errors must be multiplied by to account for the scatter that the bias leaves. */
  seFactor: number;
  scatterPValue: number;
  /** The chance of a result this good if coverage fell short, by whichever cause makes that likelier. */
  shortfallPValue: number;
}

/**
 * The two tests, set up without the validation values, so that planning a sample and judging one use the same tests.
 */
export class ErrorTests {
  readonly weights: Float64Array;
  private readonly count: number;
  /** The variance of the weighted mean difference: from the areas' own errors, and from the fit's. */
  private readonly ownVariance: number;
  private readonly sharedVariance: number;
  /** The expected weighted sum of squares about the mean: from the estimates, and from the local samples. */
  private readonly modelSquares: number;
  private readonly sampleSquares: number;
  private readonly degrees: number;
  private readonly fitDegrees: number;
  /** The bias, and the scatter over its expectation, that would each cause the shortfall. */
  private readonly shortfall: { bias: number; scatter: number; degrees: number };

  /** Needs two areas or more. */
  constructor(estimates: ModelEstimates, variance: Float64Array, precision: FitPrecision, shortfall: number) {
    const { mse, shrinkage } = estimates;
    const count = mse.length;
    const weights = weightsOf(mse, variance);
    const total = (term: (area: number) => number): number => sum(tabulate(count, (i) => weights[i] * term(i)));
    const { level, slope } = sharedErrors(estimates, precision);
    const own = mse.map((value, i) => value - level[i] ** 2 - slope[i] ** 2);
    const [meanLevel, meanSlope] = [total((i) => level[i]), total((i) => slope[i])];
    const sharedSquares = total((i) => (level[i] - meanLevel) ** 2 + (slope[i] - meanSlope) ** 2);
    this.weights = weights;
    this.count = count;
    this.ownVariance = total((i) => weights[i] * (own[i] + variance[i]));
    this.sharedVariance = meanLevel ** 2 + meanSlope ** 2;
    this.modelSquares = total((i) => (1 - weights[i]) * own[i]) + sharedSquares;
    this.sampleSquares = total((i) => (1 - weights[i]) * variance[i]);

    // Satterthwaite's degrees of freedom, tr(AΣ)²/tr(AΣAΣ), with the MSEs multiplied by a factor.
    const degreesAt = (factor: number): number => {
      const spread = own.map((value, i) => factor * value + variance[i]);
      const squares =
        total((i) => weights[i] * (1 - 2 * weights[i]) * spread[i] ** 2) +
        total((i) => weights[i] * spread[i]) ** 2 +
        factor * sharedSquares * (factor * sharedSquares + 2 * total((i) => weights[i] * spread[i]));
      return (factor * this.modelSquares + this.sampleSquares) ** 2 / squares;
    };
    const expected = this.modelSquares + this.sampleSquares;
    // Only this share of the expected scatter moves with the fitted between-area variance.
    const fittedShare = total((i) => (1 - weights[i]) * shrinkage[i] * own[i]) / expected;
    this.degrees = degreesAt(1);
    this.fitDegrees = precision.varianceDegrees / fittedShare ** 2;
    const { biasInSes, mseFactor } = causesOfShortfall(shortfall);
    this.shortfall = {
      bias: biasInSes * total((i) => Math.sqrt(mse[i])),
      scatter: (mseFactor * this.modelSquares + this.sampleSquares) / expected,
      degrees: degreesAt(mseFactor),
    };
  }

  run(differences: Float64Array): TestResults {
    const { weights, shortfall } = this;
    const bias = sum(differences.map((gap, i) => weights[i] * gap));
    const squares = sum(differences.map((gap, i) => weights[i] * (gap - bias) ** 2));
    const scatter = squares / (this.modelSquares + this.sampleSquares);
    // Understated errors must not pass for bias, so the mean is judged against the scatter that is really there.
    const ownVariance = Math.max(1, scatter) * this.ownVariance;
    const biasSe = Math.sqrt(ownVariance + this.sharedVariance);
    return {
      bias,
      biasSe,
      biasPValue: 2 * studentCdf(-Math.abs(bias) / biasSe, this.count - 1),
      seFactor: Math.sqrt(Math.max(0, squares - this.sampleSquares) / this.modelSquares),
      scatterPValue: fUpperTail(scatter, this.degrees, this.fitDegrees),
      shortfallPValue: Math.max(
        normalCdf((Math.abs(bias) - shortfall.bias) / Math.sqrt(ownVariance)),
        1 - this.chanceOfScatterAbove(scatter),
      ),
    };
  }

  /** The chance of an alarm if coverage falls short, by whichever cause is harder to detect. Each test has `level`. */
  power(level: number): number {
    const excess = (log: number): number => level - fUpperTail(Math.exp(log), this.degrees, this.fitDegrees);
    const scatterLimit = Math.exp(findRootNear(excess, 0, 0.5, 1e-8));
    const biasLimit =
      studentQuantile(1 - level / 2, this.count - 1) * Math.sqrt(this.ownVariance + this.sharedVariance);
    return Math.min(
      this.chanceOfScatterAbove(scatterLimit),
      normalCdf((this.shortfall.bias - biasLimit) / Math.sqrt(this.ownVariance)),
    );
  }

  private chanceOfScatterAbove(limit: number): number {
    const { scatter, degrees } = this.shortfall;
    return chiSquareUpperTail((degrees * limit) / scatter, degrees);
  }
}

/**
 * Weights that sum to 1. A rate's estimated variance is small just when its sample came out low, and weighting by it
 * would make a bias of that. So the typical variance stands in, unless the area's own is far larger, or 0.
 */
function weightsOf(mse: Float64Array, variance: Float64Array): Float64Array {
  const typical = median(variance.filter((value) => value > 0));
  const weights = mse.map((value, i) => 1 / (value + (variance[i] > 0 ? Math.max(typical, variance[i] / 3) : 0)));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function fUpperTail(f: number, above: number, below: number): number {
  if (below > 1e6) return chiSquareUpperTail(f * above, above);
  return betaCdf(below / (below + above * f), below / 2, above / 2);
}
