import { indicesWhere, sum } from "../../numerics/vectors.js";
import type { Actions, Risks } from "../decisions.js";
import { centralPenalty, type Policy } from "../evidence.js";
import type { Budget, Funding, Provision, Shares } from "./budget.js";
import { solveKnapsack } from "./knapsack.js";
import { nextInLine, statusesOf } from "./status.js";

/** Each selected area is funded whole or not at all, so as to save the most expected regret. */
export function fundWhole(
  policy: Policy,
  { act }: Actions,
  { miss, needless }: Pick<Risks, "miss" | "needless">,
  { limit, population, provision }: Budget,
  cost: Float64Array,
): Shares {
  const asks = cost.map((value, area) => (act[area] ? value : 0));
  const asked = sum(asks);
  const paying = (awards: Float64Array): Pick<Shares, "asked" | "asks" | "awards" | "statuses"> => {
    // An area that costs nothing is funded without an award.
    const statuses = statusesOf(act, asks, awards, 0).map((status, area) =>
      status === "unfunded" && cost[area] === 0 ? "funded" : status,
    );
    return { asked, asks, awards, statuses };
  };
  if (limit === undefined) return { ...paying(asks), compared: [], marginalSaving: NaN, notices: [] };
  const unfunded = miss.map((value, area) => population[area] * centralPenalty(policy, area) * value);
  const savings = unfunded.map((value, area) => (act[area] ? value - population[area] * needless[area] : 0));
  const { chosen, multiplier, gap } = solveKnapsack(
    Array.from(savings, (saving, area) => ({ cost: cost[area], saving })),
    limit,
  );
  const funding = (name: Provision, areas: readonly number[]): Funding => {
    const [awards, losses] = [new Float64Array(cost.length), unfunded.slice()];
    for (const area of areas) {
      awards[area] = cost[area];
      losses[area] -= savings[area];
    }
    return { provision: name, awards, expectedLoss: sum(losses) };
  };
  const rate = (area: number): number => savings[area] / cost[area] || 0;
  const compared = [funding("optimal", chosen)];
  if (provision === "capped") {
    // The rule may select an area in which the model expects no saving. It is still paid if the money is there.
    const { awards } = compared[0];
    let left = limit * (1 + 1e-13) - sum(awards);
    const waiting = indicesWhere(act.length, (area) => asks[area] > 0 && awards[area] === 0);
    const paid = [...chosen];
    for (const area of waiting.sort((a, b) => rate(b) - rate(a))) {
      if (cost[area] > left) continue;
      left -= cost[area];
      paid.push(area);
    }
    compared.push(funding("capped", paid));
  }
  const outcome = paying(compared[compared.length - 1].awards);
  const message = `Too many choices of areas are nearly as good to try them all. The best could lower the expected loss by at most ${Number(gap.toPrecision(2))} more.`;
  return {
    ...outcome,
    next: nextInLine(outcome.statuses, rate),
    compared,
    marginalSaving: multiplier,
    notices: gap > 0 ? [{ code: "search-cut-short", message }] : [],
  };
}
