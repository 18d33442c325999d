import { mention } from "../messages/mentions.js";
import { type Notice, quoted } from "../messages/notices.js";
import { logNormalCdf, normalDensity } from "../numerics/normal.js";
import { clamp } from "../numerics/vectors.js";
import type { Terms } from "../predictive/sums/weighted-sums.js";
import type { FittedTarget } from "./fitting.js";
import type { Group } from "./study/groups.js";

/** A share that is this many standard errors above 0 is worth telling the user of. */
const PLAIN_EVIDENCE = 3;

/**
 * The groups' terms, with the error that a group's areas share because they are alike in a way that the model does not
 * know. If a share ρ of the area effects' variance is their group's, two areas with shrinkages B and B′ have residuals
 * with covariance ρ√{(1 − B)(1 − B′)}, from which ρ is estimated, and errors with correlation ρ√(BB′).
 */
export function withGroupEffects(
  groups: readonly Group[],
  terms: readonly Terms[],
  { analysis: { prediction, choice }, residuals }: FittedTarget,
): { terms: readonly Terms[]; notices: Notice[] } {
  // A user who holds the variances at given values has said what the model is, so nothing more is estimated.
  if (!residuals || choice.method === "spatial" || prediction.summary.fit === "known") return { terms, notices: [] };
  const shrinkage = prediction.shrinkage.map((weight) => clamp(weight, 0, 1) || 0);
  const sums = new Map<string, { products: number; information: number }>();
  for (const { by, areas } of groups) {
    const column = sums.get(by) ?? { products: 0, information: 0 };
    sums.set(by, column);
    let [earlierResiduals, earlierWeights] = [0, 0];
    for (const area of areas) {
      if (!Number.isFinite(residuals[area])) continue;
      const weight = 1 - shrinkage[area];
      const residual = Math.sqrt(weight) * residuals[area];
      column.products += residual * earlierResiduals;
      column.information += weight * earlierWeights;
      earlierResiduals += residual;
      earlierWeights += weight;
    }
  }
  return {
    terms: terms.map(({ areas, weights }, place) => {
      const { products = 0, information = 0 } = sums.get(groups[place].by) ?? {};
      const share = expectedShare(products / information, 1 / Math.sqrt(information));
      return { areas, weights, loadings: weights.map((_, i) => Math.sqrt(share * shrinkage[areas[i]])) };
    }),
    notices: [...sums]
      .filter(([, { products, information }]) => products > PLAIN_EVIDENCE * Math.sqrt(information))
      .map(([by]) => ({
        code: "group-effect",
        message: `Areas with the same ${quoted(by)} are more alike than the model expects, so the groups' intervals were widened. Adding that column to ${mention("covariates")}, as text, may give better estimates.`,
      })),
  };
}

/** The mean of a share that cannot be negative, given a normal estimate of it. An estimate of 0 does not prove it 0. */
function expectedShare(estimate: number, se: number): number {
  const z = estimate / se;
  return clamp(estimate + se * Math.exp(Math.log(normalDensity(z)) - logNormalCdf(z)), 0, 1) || 0;
}
