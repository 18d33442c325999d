import { clamp, tabulate } from "../../numerics/vectors.js";
import { allocate, envelopeGains, type GainCurve } from "./allocation.js";
import type { BudgetLoss, BudgetProblem } from "./problem.js";

export interface OptimalAwards {
  /** Per head. */
  awards: Float64Array;
  /** The expected loss that one more unit of capacity would save. */
  multiplier: number;
}

/** Points on all the curves together. Few areas get fine curves, since each one's lumpiness then matters. */
const POINTS = 2400;
const REFINEMENTS = 7;
/** No award goes beyond the need that has this chance of being exceeded. */
const NEGLIGIBLE_TAIL = 1e-9;

/** The awards to the selected areas with the least expected budget loss. */
export function optimalAwards(problem: BudgetProblem, loss: BudgetLoss): OptimalAwards {
  const candidates = candidatesOf(problem, loss);
  const curves = gainCurves(problem, loss, candidates);
  const awards = new Float64Array(problem.population.length);
  const lossWithout = loss.total(awards);
  const coarse = allocate(curves, problem.capacity, candidates.length < 100 ? 1000 : 20, 1e-9 * lossWithout);
  const funded = candidates.flatMap((area, i) => {
    const [points, award] = [curves[i].awards, coarse.awards[i]];
    return award > 0
      ? [{ area, award, least: points[1], greatest: points[points.length - 1], spacing: spacingAt(points, award) / 2 }]
      : [];
  });
  let multiplier = coarse.multiplier;
  // With the funded areas settled, the awards are refined on ever closer points about the best so far.
  for (let round = 0; round < REFINEMENTS && funded.length > 0; round++) {
    const local = funded.map(({ area, award, least, greatest, spacing }) =>
      curveOf(
        problem,
        loss,
        area,
        [-2, -1, 0, 1, 2].map((step) => clamp(award + step * spacing, least, greatest)),
      ),
    );
    const refined = allocate(local, problem.capacity, 0);
    if (!(refined.gain > -Infinity)) break;
    funded.forEach((item, i) => {
      // An award that ran to the end of its points may have further to go.
      if (Math.abs(refined.awards[i] - item.award) < 1.9 * item.spacing) item.spacing /= 3;
      item.award = refined.awards[i];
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
    // A precisely known need bends its curve only near its end, so most points go there.
    const bend = clamp(predictive.mean(area) - 4 * predictive.sd(area) - threshold[area], 0, greatest);
    const early = bend === greatest ? count : Math.ceil((count * bend) / greatest / 2);
    const points = tabulate(count, (j) =>
      j < early ? (bend * (j + 1)) / early : bend + ((greatest - bend) * (j + 1 - early)) / (count - early),
    );
    points[count - 1] = greatest;
    return curveOf(problem, loss, area, [0, 1e-9 * points[0], ...points]);
  });
}

function curveOf({ population }: BudgetProblem, loss: BudgetLoss, area: number, points: readonly number[]): GainCurve {
  const awards = Float64Array.from(points.filter((point, j) => j === 0 || point > points[j - 1]));
  const unfunded = loss.at(area, 0);
  return { heads: population[area], awards, gains: awards.map((award) => unfunded - loss.at(area, award)) };
}

/** The wider of the gaps on either side of the point nearest to an award. */
function spacingAt(points: Float64Array, award: number): number {
  const next = Math.max(
    1,
    points.findIndex((point) => point >= award),
  );
  return Math.max(points[next] - points[next - 1], (points[next + 1] ?? 0) - points[next]);
}
