import { normalCdf } from "../numerics/normal.js";
import { findMinimum } from "../numerics/roots.js";
import { tabulate } from "../numerics/vectors.js";
import type { Decisions } from "./decisions.js";
import { centralPenalty, type Evidence, type Policy, upwards } from "./evidence.js";
import { harm } from "./losses.js";

/**
 * For each area, the regret per head that a new estimate with the given sampling variance is expected to remove: that
 * of the better action now, less that of acting where the new estimate passes the best cut-off.
 */
export function regretRemoved(
  givenEvidence: Evidence,
  givenPolicy: Policy,
  { miss, needless }: Decisions,
  newVariance: Float64Array,
): Float64Array {
  const [{ predictive }, policy] = upwards(givenEvidence, givenPolicy);
  const { loss, gain } = policy;
  return tabulate(miss.length, (area) => {
    const threshold = policy.threshold[area];
    const penalty = centralPenalty(policy, area);
    const now = Math.min(penalty * miss[area], needless[area]);
    if (!(now > 1e-9 * Math.max(penalty * miss[area], needless[area]))) return now * 0;
    const gaps: number[] = [];
    const stakes: number[] = [];
    predictive.nodes(area, threshold, (value, probability) => {
      const gap = value - threshold;
      const own =
        gain?.(area, value) ?? (gap > 0 ? harm(loss.miss, gap, loss.scale) : -harm(loss.needless, -gap, loss.scale));
      const stake = probability * own * (own > 0 ? penalty : 1);
      if (Math.abs(stake) < 1e-9 * now) return;
      gaps.push(gap);
      stakes.push(stake);
    });
    const sd = Math.sqrt(newVariance[area]);
    const after = (cutOff: number): number =>
      stakes.reduce(
        (total, stake, i) => total + Math.abs(stake) * normalCdf((Math.sign(stake) * (cutOff - gaps[i])) / sd),
        0,
      );
    // Cut-offs far out all give the regret of never changing the action, so the dip is found on a grid first.
    const centre = predictive.mean(area) - threshold;
    const spread = Math.hypot(sd, predictive.sd(area));
    const grid = [-4, -2, -1, 0, 1, 2, 4]
      .flatMap((step) => [centre + 1.2 * step * spread, (step + 0.1) * sd])
      .sort((a, b) => a - b);
    const regrets = grid.map(after);
    const best = regrets.indexOf(Math.min(...regrets));
    const cutOff = findMinimum(after, grid[best - 1] ?? grid[best] - spread, grid[best + 1] ?? grid[best] + spread, 16);
    return Math.max(0, now - after(cutOff));
  });
}
