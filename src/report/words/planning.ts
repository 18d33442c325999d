import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import type { PlanSummary } from "../../planning/result.js";
import { withCurrency } from "./money.js";

export function describeAllocation(allocation: string): string {
  const named: Record<string, string> = {
    proportional: "in proportion to population",
    equal: "equally",
    current: "as the present sample is",
  };
  return named[allocation] ?? `by population to the power ${allocation.replace("power:", "")}`;
}

/** The answer in a few sentences: the best split, how sure it is, and how much the allocation matters. */
export function describePlan(summary: PlanSummary): string[] {
  const { best, budget, currency, plausibleSizes, nearBestSizes, allocations } = summary;
  const money = (amount: number): string => withCurrency(short(amount, 4), currency);
  const sentences = [
    `Interview ${short(best.sampleSize)} people, shared among the areas ${describeAllocation(best.allocation)}.`,
    `That spends ${money(best.surveyCost)} (${short((100 * best.surveyCost) / budget, 2)}% of the budget) on the survey and leaves ${money(best.programmeBudget)} for the programme, with an expected loss of ${short(best.expectedLoss)}.`,
  ];
  if (plausibleSizes[0] < plausibleSizes[1]) {
    const [from, to] = nearBestSizes.map((size) => short(Number(size.toPrecision(2))));
    sentences.push(
      `Within the sizes tried, the best lies between ${plausibleSizes.map((size) => short(size)).join(" and ")}, and anything from about ${from} to ${to} comes within 5% of that loss.`,
    );
  }
  for (const { allocation, excessLoss, excessLossSe } of allocations.slice(1)) {
    const more = best.expectedLoss > 0 ? `${short((100 * excessLoss) / best.expectedLoss, 2)}%` : short(excessLoss);
    const verdict =
      excessLoss <= 2 * (excessLossSe ?? 0) ? "does as well, as far as can be told" : `loses at least ${more} more`;
    sentences.push(`Sharing the sample ${describeAllocation(allocation)} ${verdict}.`);
  }
  return sentences;
}

export function describeAssumptions({
  contender,
  provision,
  penalty,
  loss,
  replications,
  trueNeed,
  currency,
}: PlanSummary): string[] {
  return [
    `If the truth were known, the areas would ask for ${withCurrency(short(trueNeed, 4), currency)}.`,
    `Areas are selected ${contender.name === "auto" ? "as decide selects them by default" : `by ${contender.name}`}, with ${loss} loss and ${penalty === null ? "their own penalties" : `penalty ${short(penalty)}`}, and funded by the ${provision} provision.`,
    `Each plan was tried on ${counted(replications, "sample")}.`,
  ];
}
