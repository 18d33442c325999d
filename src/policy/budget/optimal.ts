import { clamp, indicesWhere } from "../../numerics/vectors.js";
import { allocate, envelopeGains, type GainCurve } from "./allocation.js";
import type { BudgetLoss, BudgetProblem } from "./problem.js";

export interface OptimalAwards {
  /** Per head. */
  awards: Float64Array;
  /** The expected loss that one more unit of capacity would save. */
  multiplier: number;
}

/**
 * The number of points shared among all the gain curves. With few areas each award matters more, and gets more points.
 */
const POINTS = 2400;
const REFINEMENTS = 7;
const STEPS = [-2, -1, 0, 1, 2];
/** Awards are capped at the level of need that an area exceeds with only this probability. */
const NEGLIGIBLE_TAIL = 1e-9;

/** The awards to the selected areas with the least expected budget loss. */
export function optimalAwards(problem: BudgetProblem, loss: BudgetLoss): OptimalAwards {
  const candidates = candidatesOf(problem, loss);
  const curves = gainCurves(problem, loss, candidates);
  const awards = new Float64Array(problem.population.length);
  const lossWithout = loss.total(awards);
  const coarse = allocate(curves, problem.capacity, candidates.length < 100 ? 1000 : 20, 1e-9 * lossWithout);
  const funded = indicesWhere(candidates.length, (i) => coarse.awards[i] > 0).map((i) => {
    const [curve, award] = [curves[i], coarse.awards[i]];
    const [least, greatest] = [curve.awards[1], curve.awards[curve.awards.length - 1]];
    return { area: candidates[i], curve, award, least, greatest, spacing: spacingAt(curve.awards, award) / 2 };
  });
  let multiplier = coarse.multiplier;
  // The coarse search has chosen which areas to fund. Each round now tries a finer grid around their awards.
  for (let round = 0; round < REFINEMENTS && funded.length > 0; round++) {
    const local = funded.map(({ area, curve, award, least, greatest, spacing }) => {
      const points = STEPS.map((step) => clamp(award + step * spacing, least, greatest));
      return curveOf(problem, loss, area, points, curve);
    });
    const refined = allocate(local, problem.capacity, 0);
    if (!(refined.gain > -Infinity)) break;
    funded.forEach((item, i) => {
      // The grid narrows only once the award lies inside it, since one at its edge may have further to move.
      if (Math.abs(refined.awards[i] - item.award) < 1.9 * item.spacing) item.spacing /= 3;
      item.award = refined.awards[i];
      item.curve = local[i];
    });
    multiplier = refined.multiplier || multiplier;
  }
  for (const { area, award } of funded) awards[area] = award;
  return { awards, multiplier };
}

/** The least expected loss at each of some capacities, to draw loss against budget. It is a close lower bound. */
export function lossAgainstCapacity(problem: BudgetProblem, loss: BudgetLoss, capacities: readonly number[]): number[] {
  const unlimited = { ...problem, capacity: Infinity };
  const lossWithout = loss.total(new Float64Array(problem.population.length));
  return envelopeGains(gainCurves(unlimited, loss, candidatesOf(problem, loss)), capacities).map(
    (gain) => lossWithout - gain,
  );
}

function candidatesOf({ selected, population }: BudgetProblem, loss: BudgetLoss): number[] {
  return selected.filter((area) => population[area] > 0 && loss.canGain(area));
}

function gainCurves(problem: BudgetProblem, loss: BudgetLoss, candidates: readonly number[]): GainCurve[] {
  const { predictive, threshold, population, capacity } = problem;
  const count = clamp(Math.round(POINTS / candidates.length), 12, 600);
  return candidates.map((area) => {
    const need = predictive.quantile(area, 1 - NEGLIGIBLE_TAIL) - threshold[area];
    const affordable = capacity > 0 ? capacity / population[area] : Infinity;
    const greatest = Math.min(need + 1e-15 * (need + Math.abs(threshold[area])), affordable);
    if (!(greatest > 0)) return curveOf(problem, loss, area, [0]);
    // The curve bends mostly within four standard deviations of the expected need, so most points go there.
    const bend = clamp(predictive.mean(area) - 4 * predictive.sd(area) - threshold[area], 0, greatest);
    const early = bend === greatest ? count : Math.ceil((count * bend) / greatest / 2);
    const pointAt = (j: number): number =>
      j <= early ? (bend * j) / early : bend + ((greatest - bend) * (j - early)) / (count - early);
    const points = [0, 1e-9 * pointAt(1)];
    for (let j = 1; j < count; j++) points.push(pointAt(j));
    points.push(greatest);
    return curveOf(problem, loss, area, points);
  });
}

/** An area's gain curve at some awards. Repeated awards are dropped, and gains on an `earlier` curve are reused. */
function curveOf(
  { population }: BudgetProblem,
  loss: BudgetLoss,
  area: number,
  points: readonly number[],
  earlier?: GainCurve,
): GainCurve {
  const unfunded = loss.at(area, 0);
  const awards: number[] = [];
  const gains: number[] = [];
  for (let j = 0; j < points.length; j++) {
    if (j > 0 && !(points[j] > points[j - 1])) continue;
    const known = earlier ? earlier.awards.indexOf(points[j]) : -1;
    awards.push(points[j]);
    gains.push(earlier && known >= 0 ? earlier.gains[known] : unfunded - loss.at(area, points[j]));
  }
  return { population: population[area], awards, gains };
}

/** The wider of the gaps on either side of the point nearest to an award. */
function spacingAt(points: readonly number[], award: number): number {
  const next = Math.max(
    1,
    points.findIndex((point) => point >= award),
  );
  return Math.max(points[next] - points[next - 1], (points[next + 1] ?? 0) - points[next]);
}
