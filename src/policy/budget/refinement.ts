import { findRoot } from "../../numerics/roots.js";
import { sortedBy } from "../../numerics/sort.js";
import { clamp, columnsOf, sum } from "../../numerics/vectors.js";
import { allocate } from "./allocation.js";
import { type Claim, curvesThrough, gainAt } from "./claims.js";
import type { BudgetLoss } from "./problem.js";

/** Whole units of money for each claim, and the expected loss that one more unit would save. */
export interface Refined {
  units: number[];
  multiplier: number;
}

const MOST_STEPS = 40;
/** A parabola is trusted over this share of an area's award. */
const TRUSTED = 1e-3;

/**
 * The best awards to claims that are all funded, under a quadratic loss. Newton's method takes each area's loss as a
 * parabola, and gives every area that is not at a limit the same saving at the margin. The awards add up to `total`,
 * unless that saving would then fall below `leastSaving`.
 */
export function equaliseMargins(
  loss: BudgetLoss,
  claims: readonly Claim[],
  start: readonly number[],
  total: number,
  leastSaving: number,
): Refined {
  const [awards, centre, saving, curvature, least, most] = columnsOf(6, claims.length);
  awards.set(start);
  for (let i = 0; i < claims.length; i++) {
    least[i] = claims[i].least;
    most[i] = claims[i].most;
  }
  const spend = (multiplier: number): number => {
    let spent = 0;
    for (let i = 0; i < claims.length; i++) {
      awards[i] = clamp(centre[i] + (saving[i] - multiplier) / curvature[i], least[i], most[i]);
      spent += awards[i];
    }
    return spent;
  };
  let multiplier = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    let [low, high, hasMoved] = [Infinity, -Infinity, false];
    for (let i = 0; i < claims.length; i++) {
      if (Math.abs(awards[i] - centre[i]) > TRUSTED * awards[i]) {
        const { area, population, perUnit } = claims[i];
        const perHead = loss.derivatives(area, awards[i] * perUnit);
        centre[i] = awards[i];
        saving[i] = population * perUnit * perHead.saving;
        curvature[i] = population * perUnit * perUnit * perHead.curvature;
        hasMoved = true;
      }
      low = Math.min(low, saving[i] - curvature[i] * (most[i] - centre[i]));
      high = Math.max(high, saving[i] + curvature[i] * (centre[i] - least[i]));
    }
    if (!hasMoved) break;
    low = Math.max(low, leastSaving);
    if (spend(low) <= total) multiplier = low;
    else if (spend(high) >= total) multiplier = high;
    else multiplier = findRoot((trial) => spend(trial) - total, low, high, 1e-15 * (high - low));
    spend(multiplier);
  }
  const spent = multiplier > leastSaving ? total : Math.min(total, Math.floor(sum(awards)));
  return { units: wholeUnits(claims, awards, curvature, spent), multiplier };
}

/** Rounds the awards down, and then hands out the units that remain where each saves the most. */
function wholeUnits(claims: readonly Claim[], awards: Float64Array, curvature: Float64Array, total: number): number[] {
  const units = claims.map((_, i) => Math.floor(awards[i]));
  const order = sortedBy(
    units.map((_, i) => i),
    (i) => curvature[i] * (units[i] - awards[i] + 0.5),
  );
  let left = total - units.reduce((spent, count) => spent + count, 0);
  // An area at one of its limits has another saving at the margin, so it moves only if the others cannot.
  const inside = order.filter((i) => awards[i] > claims[i].least && awards[i] < claims[i].most);
  for (const movable of [inside, order]) {
    for (let before = 0; left !== 0 && left !== before; ) {
      before = left;
      const portion = Math.sign(left) * Math.ceil(Math.abs(left) / movable.length);
      for (const i of movable) {
        const change = Math.abs(portion) < Math.abs(left) ? portion : left;
        const count = clamp(units[i] + change, claims[i].least, claims[i].most);
        left -= count - units[i];
        units[i] = count;
      }
    }
  }
  return units;
}

const ROUNDS = 12;
const STEPS = [-2, -1, 0, 1, 2];

/**
 * Improves the awards to claims that are all funded, under any loss, on ever finer grids around them. It needs no
 * slopes, so it serves where the loss has corners or steps. The awards add up to `total`.
 */
export function narrowGrids(
  loss: BudgetLoss,
  claims: readonly Claim[],
  pointsTried: (claim: number) => number,
  start: Refined,
  total: number,
): Refined {
  const gainOf = (units: readonly number[]): number =>
    claims.reduce((gain, claim, i) => gain + gainAt(loss, claim, units[i]), 0);
  let best = start;
  // What the first search left over, for want of a least award, is spent even if it gains nothing.
  let left = total - start.units.reduce((spent, count) => spent + count, 0);
  if (left > 0) {
    const units = start.units.map((count, i) => {
      const more = Math.min(left, claims[i].most - count);
      left -= more;
      return count + more;
    });
    best = { ...start, units };
  }
  let bestGain = gainOf(best.units);
  const spacing = claims.map(({ least, most }, i) => (2 * (most - least)) / pointsTried(i));
  for (let round = 0; round < ROUNDS; round++) {
    const local = curvesThrough(loss, claims, ({ least, most }, i) =>
      STEPS.map((step) => clamp(best.units[i] + step * Math.ceil(spacing[i]), least, most)),
    );
    const { awards, multiplier } = allocate(local, total, 0, 0, 1);
    const units = Array.from(awards);
    const gain = gainOf(units);
    for (let i = 0; i < claims.length; i++) {
      // An award at the edge of its grid may have further to move.
      if (!(gain > bestGain) || Math.abs(units[i] - best.units[i]) < 2 * spacing[i]) spacing[i] /= 3;
    }
    if (gain >= bestGain) [best, bestGain] = [{ units, multiplier }, gain];
  }
  return best;
}
