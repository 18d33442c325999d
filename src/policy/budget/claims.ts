import { clamp } from "../../numerics/vectors.js";
import type { PredictiveData } from "../../predictive/predictive.js";
import { GainCurves } from "./gain-curves.js";
import type { BudgetLoss, BudgetProblem } from "./problem.js";

/** An area's claim on the budget, in whole units of money. It is given nothing, or from `least` to `most` of them. */
export interface Claim {
  area: number;
  population: number;
  /** The award per head that one unit of money pays for. */
  perUnit: number;
  least: number;
  most: number;
}

/** The expected loss that some units of money save. An area with no predictive distribution saves nothing. */
export function gainAt(loss: BudgetLoss, { area, population, perUnit }: Claim, units: number): number {
  // An exponential loss can overflow, and the search needs differences of gains.
  return Math.max(-1e150, population * loss.gain(area, units * perUnit) || 0);
}

/** Each claim's gains at some rising awards. */
export function curvesThrough(
  loss: BudgetLoss,
  claims: readonly Claim[],
  awardsFor: (claim: Claim, place: number) => readonly number[],
): GainCurves {
  const curves = new GainCurves(8 * claims.length + 300);
  claims.forEach((claim, place) => {
    curves.add(1, awardsFor(claim, place), (units) => gainAt(loss, claim, units));
  });
  return curves;
}

/** The awards at which the search first looks at a claim, when there are `claims` in all. Fewer claims get more. */
export function trialAwards(problem: BudgetProblem, loss: BudgetLoss, claim: Claim, claims: number): number[] {
  const { least, most, area, perUnit } = claim;
  const points = [0, least];
  if (loss.isQuadratic) {
    // Whether an area is worth funding at all shows at its small awards, so the points are closest there.
    const count = clamp(Math.round(300 / claims), 6, 100);
    for (let j = 1; j <= count; j++) points.push(Math.round(least + (most - least) * (j / count) ** 2));
    return points;
  }
  const { predictive, threshold } = problem;
  const unitsFor = (value: number): number => (value - threshold[area]) / perUnit;
  const count = clamp(Math.round(400 / claims), 5, 100);
  // The other kernels bend mostly within four standard deviations of the expected need.
  const bend = clamp(unitsFor(predictive.mean(area) - 4 * predictive.sd(area)) || 0, least, most);
  for (const from of [least, bend])
    for (let j = 1; j <= count; j++) points.push(Math.round(from + ((most - from) * j) / count));
  if (predictive.sd(area) === 0 || hasAtoms(predictive.data, area)) {
    // The loss has a corner or a step at each possible value, so the awards on both sides of it are tried.
    predictive.nodes(area, threshold[area], (value) => {
      const units = Math.floor(unitsFor(value));
      for (const point of [units - 1, units, units + 1]) if (point > least && point < most) points.push(point);
    });
  }
  return points.sort((a, b) => a - b);
}

function hasAtoms(data: PredictiveData, area: number): boolean {
  if (data.kind === "affine") return hasAtoms(data.inner, area);
  return data.kind === "tabulated" && data.atoms !== undefined && data.atoms.start[area + 1] > data.atoms.start[area];
}
