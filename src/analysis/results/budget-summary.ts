import { finiteOrNull, sum } from "../../numerics/vectors.js";
import type { Budget, Shares } from "../../policy/budget/budget.js";
import type { FundingStatus } from "../../policy/budget/status.js";
import type { BudgetSummary } from "./decide-result.js";

export function budgetSummary(
  { limit, provision }: Budget,
  { asked, awards, statuses, next, unit, compared, marginalSaving }: Shares,
  rows: readonly { area: string }[],
  currency: string | undefined,
): BudgetSummary {
  const paid = (amounts: Float64Array): { granted: number; areasFunded: number } => {
    // A total of the capped provision's rounded awards is freed of the stray digits that adding them leaves.
    const total =
      unit && limit !== undefined && provision === "capped" ? Number(sum(amounts).toPrecision(15)) : sum(amounts);
    return { granted: Math.min(limit ?? Infinity, total), areasFunded: sum(amounts.map(Math.sign)) };
  };
  const count = (status: FundingStatus): number => statuses.filter((other) => other === status).length;
  return {
    available: limit ?? null,
    asked,
    ...paid(awards),
    fundedInFull: count("funded"),
    fundedInPart: count("part-funded"),
    unfunded: count("unfunded"),
    nextInLine: next === undefined ? null : rows[next].area,
    currency: currency ?? null,
    roundedTo: unit ?? null,
    provision: limit === undefined ? null : provision,
    provisions: compared.map((funding) => ({
      provision: funding.provision,
      ...paid(funding.awards),
      expectedLoss: funding.expectedLoss,
    })),
    marginalSaving: finiteOrNull(marginalSaving),
  };
}
