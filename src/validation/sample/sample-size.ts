import { pick } from "../../numerics/vectors.js";
import { ErrorTests } from "../statistics/error-tests.js";
import { estimatesAt, type ModelEstimates } from "../statistics/pairs.js";
import type { FitPrecision } from "../statistics/shared-error.js";
import { type Criteria, LEAST_AREAS_TO_FAIL, levelOfEachTest } from "../statistics/verdict.js";

/** With fewer interviews than this, a direct estimate is far from normal and its variance is poorly known. */
const LEAST_INTERVIEWS = 20;

/** A local sample's variance. `unitVariance` is one interview's, with the design effect; `population` may be Infinity. */
export function localVariance(unitVariance: number, interviews: number, population: number): number {
  return unitVariance * Math.max(0, 1 / interviews - 1 / population);
}

/** The fewest interviews that bring a local sample's variance down to `variance`. */
export function interviewsFor(unitVariance: number, variance: number, population: number): number {
  const needed = Math.ceil(1 / (variance / unitVariance + 1 / population) - 1e-9);
  return Math.min(Math.ceil(population), Math.max(LEAST_INTERVIEWS, needed));
}

/** The areas that could be drawn, and the variance that a local sample would have in each. */
export interface EligibleAreas extends ModelEstimates {
  variance: Float64Array;
}

/** The chance that the verdict catches the shortfall, if these areas are validated. */
export function detectionPower(
  eligible: EligibleAreas,
  areas: readonly number[],
  precision: FitPrecision,
  { falseAlarm, shortfall }: Criteria,
): number {
  if (areas.length < LEAST_AREAS_TO_FAIL) return 0;
  const tests = new ErrorTests(estimatesAt(eligible, areas), pick(eligible.variance, areas), precision, shortfall);
  return tests.power(levelOfEachTest(falseAlarm));
}

/**
 * The least count from `least` to `most` that suffices, by doubling and bisection. It is undefined if `most` does not.
 */
export function fewestAreas(least: number, most: number, suffices: (count: number) => boolean): number | undefined {
  if (most < least || !suffices(most)) return undefined;
  let [tooFew, enough] = [least - 1, most];
  while (enough - tooFew > 1) {
    const count = Math.min(2 * tooFew, Math.floor((tooFew + enough) / 2));
    if (suffices(count)) enough = count;
    else tooFew = count;
  }
  return enough;
}
