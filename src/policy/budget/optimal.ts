import { clamp, indicesWhere } from "../../numerics/vectors.js";
import { allocate, envelopeGains } from "./allocation.js";
import { GainCurves } from "./gain-curves.js";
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
  let curves = gainCurves(problem, loss, candidates);
  const awards = new Float64Array(problem.population.length);
  const lossWithout = loss.total(awards);
  const coarse = allocate(curves, problem.capacity, candidates.length < 100 ? 1000 : 20, 1e-9 * lossWithout);
  const funded = indicesWhere(candidates.length, (i) => coarse.awards[i] > 0).map((i) => {
    const [points, award] = [curves.awardsOf(i), coarse.awards[i]];
    const [least, greatest] = [points[1], points[points.length - 1]];
    return { area: candidates[i], curve: i, award, least, greatest, spacing: spacingAt(points, award) / 2 };
  });
  let multiplier = coarse.multiplier;
  // The coarse search has chosen which areas to fund. Each round now tries a finer grid around their awards.
  for (let round = 0; round < REFINEMENTS && funded.length > 0; round++) {
    const local = new GainCurves(STEPS.length * funded.length);
    for (const { area, curve, award, least, greatest, spacing } of funded) {
      const points = STEPS.map((step) => clamp(award + step * spacing, least, greatest));
      local.add(problem.population[area], points, (point) => curves.knownGain(curve, point) ?? loss.gain(area, point));
    }
    const refined = allocate(local, problem.capacity, 0);
    if (!(refined.gain > -Infinity)) break;
    funded.forEach((item, i) => {
      // The grid narrows only once the award lies inside it, since one at its edge may have further to move.
      if (Math.abs(refined.awards[i] - item.award) < 1.9 * item.spacing) item.spacing /= 3;
      item.award = refined.awards[i];
      item.curve = i;
    });
    curves = local;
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

function gainCurves(problem: BudgetProblem, loss: BudgetLoss, candidates: readonly number[]): GainCurves {
  const { predictive, threshold, population, capacity } = problem;
  const count = clamp(Math.round(POINTS / candidates.length), 12, 600);
  const awardsFor = (area: number): number[] => {
    const need = predictive.quantile(area, 1 - NEGLIGIBLE_TAIL) - threshold[area];
    const affordable = capacity > 0 ? capacity / population[area] : Infinity;
    const greatest = Math.min(need + 1e-15 * (need + Math.abs(threshold[area])), affordable);
    if (!(greatest > 0)) return [0];
    // The curve bends mostly within four standard deviations of the expected need, so most points go there.
    const bend = clamp(predictive.mean(area) - 4 * predictive.sd(area) - threshold[area], 0, greatest);
    const early = bend === greatest ? count : Math.ceil((count * bend) / greatest / 2);
    const pointAt = (j: number): number =>
      j <= early ? (bend * j) / early : bend + ((greatest - bend) * (j - early)) / (count - early);
    const points = [0, 1e-9 * pointAt(1)];
    for (let j = 1; j < count; j++) points.push(pointAt(j));
    points.push(greatest);
    return points;
  };
  const curves = new GainCurves((count + 2) * candidates.length);
  for (const area of candidates) curves.add(population[area], awardsFor(area), (award) => loss.gain(area, award));
  return curves;
}

/** The wider of the gaps on either side of the point nearest to an award. */
function spacingAt(points: Float64Array, award: number): number {
  const next = Math.max(
    1,
    points.findIndex((point) => point >= award),
  );
  return Math.max(points[next] - points[next - 1], (points[next + 1] ?? 0) - points[next]);
}
