import { indicesWhere, tabulate } from "../../numerics/vectors.js";
import { allocate } from "./allocation.js";
import { type Claim, curvesThrough, trialAwards } from "./claims.js";
import type { BudgetLoss, BudgetProblem } from "./problem.js";
import { equaliseMargins, narrowGrids } from "./refinement.js";

/** The money in whole units, so that awards need no rounding afterwards and add up exactly. */
export interface Purse {
  /** The capacity that one unit of money buys. */
  unitCapacity: number;
  available: number;
  /** No award lies between 0 and this, which is at least 1. */
  leastAward: number;
}

export interface BoundedAwards {
  /** For every area, in the purse's units. */
  units: Float64Array;
  /** The expected loss that one more unit would save. */
  multiplier: number;
  /** For every area, the most that an award there can save for each unit. Areas are first funded in this order. */
  priority: Float64Array;
  /** The areas that get money, and those that might be worth funding if they could be given more than their most. */
  contenders: number[];
}

/**
 * The awards with the least expected budget loss among those that are within the asks and spend the purse. The asks
 * are in the purse's units, and add up to more than it holds.
 */
export function cappedAwards(
  problem: BudgetProblem,
  loss: BudgetLoss,
  purse: Purse,
  asks: Float64Array,
): BoundedAwards {
  return boundedAwards(problem, loss, purse, (area) => asks[area], true);
}

/**
 * The optimal provision's awards per head under a quadratic loss, found by the quicker search that `capped` uses. They
 * serve to compare the two.
 */
export function uncappedAwards(problem: BudgetProblem, loss: BudgetLoss): Float64Array {
  const { predictive, threshold, population, capacity } = problem;
  const purse = { unitCapacity: capacity * 1e-12, available: 1e12, leastAward: 1 };
  const greatestNeed = (area: number): number => predictive.mean(area) + 6 * predictive.sd(area) - threshold[area];
  const most = (area: number): number => Math.ceil((greatestNeed(area) * population[area]) / purse.unitCapacity);
  const { units } = boundedAwards(problem, loss, purse, most, false);
  return tabulate(units.length, (area) => units[area] && (units[area] * purse.unitCapacity) / population[area]);
}

/** Branch and bound on a few awards for each area chooses which areas to fund, and their awards are then refined. */
function boundedAwards(
  problem: BudgetProblem,
  loss: BudgetLoss,
  { unitCapacity, available, leastAward }: Purse,
  mostFor: (area: number) => number,
  spendsAll: boolean,
): BoundedAwards {
  const claims: Claim[] = [];
  for (const area of problem.selected) {
    const [population, most] = [problem.population[area], Math.min(available, mostFor(area))];
    if (population > 0 && most >= leastAward)
      claims.push({ area, population, perUnit: unitCapacity / population, least: leastAward, most });
  }
  const units = new Float64Array(problem.population.length);
  const priority = new Float64Array(units.length).fill(-Infinity);
  const curves = curvesThrough(loss, claims, (claim) => trialAwards(problem, loss, claim, claims.length));
  const { awards, gains, start: firsts } = curves;
  const hasPeaked = new Uint8Array(units.length);
  claims.forEach(({ area }, i) => {
    const last = firsts[i + 1] - 1;
    for (let j = firsts[i] + 1; j <= last; j++) priority[area] = Math.max(priority[area], gains[j] / awards[j]);
    hasPeaked[area] = Number(gains[last] / awards[last] < priority[area]);
  });
  const tolerance = (claims.length < 100 ? 1e-9 : 1e-6) * loss.total(units);
  const coarse = allocate(curves, available, claims.length < 100 ? 1000 : 20, tolerance, spendsAll ? leastAward : 0);
  const chosen = indicesWhere(claims.length, (i) => coarse.awards[i] >= leastAward);
  const funded = chosen.map((i) => claims[i]);
  const start = { units: chosen.map((i) => coarse.awards[i]), multiplier: coarse.multiplier };
  const room = funded.reduce((all, { most }) => all + most, 0);
  const total = Math.min(available, room);
  const refined = loss.isQuadratic
    ? equaliseMargins(loss, funded, start.units, total, spendsAll ? -Infinity : 0)
    : narrowGrids(loss, funded, (i) => curves.awardsOf(chosen[i]).length, start, total);
  for (let i = 0; i < funded.length; i++) units[funded[i].area] = refined.units[i];
  // Where every funded area is at its limit, more money would go to another area.
  const multiplier = Math.max(0, total < room ? refined.multiplier : coarse.multiplier);
  // Lifting the limits only raises the multiplier, so an area that is well short of it now stays unfunded.
  const contenders = problem.selected.filter(
    (area) => !hasPeaked[area] || priority[area] >= 0.8 * multiplier || units[area] > 0,
  );
  return { units, multiplier, priority, contenders };
}
