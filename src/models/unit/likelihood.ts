import { findMinimum, findRoot } from "../../numerics/roots.js";
import { sum } from "../../numerics/vectors.js";
import { type GroupSums, solverByRatio } from "./mixed.js";

export type LikelihoodName = "reml" | "ml" | "adjusted";

/** The nested-error model at the maximum of a likelihood. */
export interface Maximum {
  areaVariance: number;
  errorVariance: number;
  /** The likelihood that was maximised, without its constant. */
  criterion: number;
}

/** The ratio of the two variances is sought between e to the minus and plus this power. */
const REACH = 16;
const SLOPE_STEP = 1e-4;

/** The log of a factor on the restricted likelihood that keeps the area variance above 0, at a log ratio. */
type Adjustment = (logRatio: number) => number;

/** The error variance has a closed form at any ratio of the variances, so the search is in one dimension. */
export function maximiseLikelihood(sums: GroupSums, name: LikelihoodName): Maximum {
  const solveAt = solverByRatio(sums);
  const profile =
    (degrees: number, adjustment: Adjustment) =>
    (logRatio: number): Maximum => {
      const ratio = Math.exp(logRatio);
      const { squares, logDeterminant, logInformation } = solveAt(ratio);
      const errorVariance = squares / degrees;
      const deviance = degrees * Math.log(errorVariance) + logDeterminant + (name === "ml" ? 0 : logInformation);
      return { areaVariance: ratio * errorVariance, errorVariance, criterion: -deviance / 2 + adjustment(logRatio) };
    };
  const degrees = sums.records - (name === "ml" ? 0 : sums.size);
  if (name !== "adjusted") return maximumOf(profile(degrees, () => 0));
  // The adjusted likelihood is the restricted one times the area variance (Li and Lahiri 2010).
  const adjusted = profile(degrees - 2, (logRatio) => logRatio);
  // Far out it falls by at least a half for each unit of the log ratio, unless the areas are too few for it to fall at all.
  const hasMaximum = adjusted(REACH).criterion < adjusted(REACH - 1).criterion - 0.25;
  return maximumOf(hasMaximum ? adjusted : profile(degrees, gentleAdjustment(sums.weights)));
}

/** The Mth root of arctan Σγ, over the M sampled areas' own weights γ (Yoshimori and Lahiri 2014). */
function gentleAdjustment(sampleSizes: Float64Array): Adjustment {
  const sampled = sampleSizes.filter((n) => n > 0);
  return (logRatio) => Math.log(Math.atan(sum(sampled.map((n) => n / (n + Math.exp(-logRatio)))))) / sampled.length;
}

function maximumOf(at: (logRatio: number) => Maximum): Maximum {
  const height = (logRatio: number): number => at(logRatio).criterion;
  let [best, highest] = [-REACH, -Infinity];
  for (let logRatio = -REACH; logRatio <= REACH; logRatio += 2) {
    const value = height(logRatio);
    if (value > highest) [best, highest] = [logRatio, value];
  }
  const atZero = at(-Infinity);
  if (best === -REACH && atZero.criterion >= highest - 1e-9) return atZero;
  // A root of the slope has twice the digits of a maximum.
  const slope = (logRatio: number): number => height(logRatio + SLOPE_STEP) - height(logRatio - SLOPE_STEP);
  const [rising, falling] = [slope(best - 2), slope(best + 2)];
  return at(
    rising > 0 && falling < 0
      ? findRoot(slope, best - 2, best + 2, 1e-9, rising, falling)
      : findMinimum((logRatio) => -height(logRatio), best - 2, best + 2),
  );
}
