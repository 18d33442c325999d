import { mention } from "../messages/mentions.js";
import type { Notice } from "../messages/notices.js";
import type { SurveyPlan } from "./result.js";

// Each of these takes the plans of the best allocation, in rising order of size.

/** The best of all sizes lies between the nearest ones tried that are worse by more than two Monte Carlo errors. */
export function plausibleSizes(plans: readonly SurveyPlan[]): [number, number] {
  const isClose = ({ excessLoss, excessLossSe }: SurveyPlan): boolean => excessLoss <= 2 * (excessLossSe ?? 0);
  const first = Math.max(0, plans.findIndex(isClose) - 1);
  const last = Math.min(plans.length - 1, plans.findLastIndex(isClose) + 1);
  return [plans[first].sampleSize, plans[last].sampleSize];
}

/** Where the loss passes `margin` above the least, taking it as straight between sizes on a log scale. */
export function sizesWithin(plans: readonly SurveyPlan[], margin: number): [number, number] {
  const isClose = ({ excessLoss }: SurveyPlan): boolean => excessLoss <= margin;
  const crossing = (place: number, step: number): number => {
    const [inside, outside] = [plans[place], plans[place + step]];
    if (outside === undefined) return inside.sampleSize;
    const share = (margin - inside.excessLoss) / (outside.excessLoss - inside.excessLoss);
    return Math.round(inside.sampleSize * (outside.sampleSize / inside.sampleSize) ** share);
  };
  return [crossing(plans.findIndex(isClose), -1), crossing(plans.findLastIndex(isClose), 1)];
}

/** `units` is how many could be interviewed in all, so no plan lies beyond it. */
export function edgeNotice(best: SurveyPlan, alike: readonly SurveyPlan[], units = Infinity): Notice[] {
  const edge =
    alike.length < 2 ? undefined : best === alike[0] ? "smallest" : best === alike.at(-1) ? "largest" : undefined;
  if (edge === undefined || best.sampleSize === units) return [];
  const message = `The best sample size is the ${edge} that was tried, so a better one may lie beyond it. Try others with ${mention("sampleSizes")}, and check that the costs are in the same units.`;
  return [{ code: "best-at-edge", message }];
}
