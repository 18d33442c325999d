import { mention } from "../../messages/mentions.js";
import type { Notice } from "../../messages/notices.js";
import { indicesWhere, sum, tabulate } from "../../numerics/vectors.js";
import type { Actions, Risks } from "../decisions.js";
import { risksOf } from "../decisions.js";
import { centralPenalty, type Evidence, type Policy, upwards } from "../evidence.js";
import { solveKnapsack } from "./knapsack.js";
import { optimalAwards } from "./optimal.js";
import { BudgetLoss, type BudgetProblem } from "./problem.js";
import { asksOf, PAPER_PROVISIONS, provide } from "./provisions.js";
import { roundedAwards } from "./rounding.js";

export const PROVISIONS = ["optimal", ...PAPER_PROVISIONS] as const;
export type Provision = (typeof PROVISIONS)[number];

/** Money for the selected areas. Without a limit, each gets what it asks for. */
export interface Budget {
  limit: number | undefined;
  provision: Provision;
  /** Each area's population. It weights the losses, and multiplies what the area asks for per head. */
  population: Float64Array;
  /** The cost per head and unit beyond the threshold, or else each area's whole cost. */
  unitCost: number;
  cost?: Float64Array;
  roundTo?: number;
}

/** The awards, in money, that one provision makes. */
export interface Funding {
  provision: Provision;
  awards: Float64Array;
  expectedLoss: number;
}

export interface Shares {
  asked: number;
  awards: Float64Array;
  /** Every provision that applies, the chosen one among them; none without a limit. */
  compared: Funding[];
  /** The expected loss that one more unit of money would save, spent in the best way. */
  marginalSaving: number;
  notices: Notice[];
}

/** Shares the budget among the selected areas by every provision, and returns the chosen one's awards with them. */
export function shareBudget(evidence: Evidence, policy: Policy, actions: Actions, budget: Budget): Shares {
  if (budget.cost) return fundWhole(policy, actions, risksOf(evidence, policy), budget, budget.cost);
  const { limit, population, unitCost, roundTo } = budget;
  const problem = budgetProblem(evidence, policy, actions, budget);
  const priceOf = (area: number): number => unitCost * population[area];
  const asks = asksOf(problem).map((ask, area) => ask * priceOf(area));
  const asked = sum(asks);
  if (limit === undefined)
    return { asked, awards: roundedAwards(asks, Infinity, roundTo), compared: [], marginalSaving: NaN, notices: [] };

  const loss = new BudgetLoss(problem);
  const funding = (provision: Provision, perHead: Float64Array): Funding => {
    const exact = perHead.map((award, area) => award * priceOf(area));
    const awards = roundedAwards(exact, limit, roundTo);
    const paid = roundTo === undefined ? perHead : awards.map((award, area) => award && award / priceOf(area));
    return { provision, awards, expectedLoss: loss.total(paid) };
  };
  const others = PAPER_PROVISIONS.map((provision) => funding(provision, provide(provision, problem)));
  const { awards, multiplier } = optimalAwards(problem, loss);
  // After rounding, another provision may do slightly better than the search. The optimal one then takes its awards.
  const best = others.reduce(
    (least, other) => (other.expectedLoss < least.expectedLoss ? other : least),
    funding("optimal", awards),
  );
  const compared: Funding[] = [{ ...best, provision: "optimal" }, ...others];
  const chosen = compared[PROVISIONS.indexOf(budget.provision)];
  const notices = sum(chosen.awards) > asked * 1.001 ? [moreThanAsked] : [];
  return { asked, awards: chosen.awards, compared, marginalSaving: multiplier / unitCost, notices };
}

/** The awards of the chosen provision alone. The papers' provisions need no model, so this is far quicker for them. */
export function awardsUnder(evidence: Evidence, policy: Policy, actions: Actions, budget: Budget): Float64Array {
  const { provision, limit = Infinity, population, unitCost, roundTo } = budget;
  if (provision === "optimal") return shareBudget(evidence, policy, actions, budget).awards;
  const perHead = provide(provision, requestsOf(policy, actions, budget));
  return roundedAwards(
    perHead.map((award, area) => award * (unitCost * population[area])),
    limit,
    roundTo,
  );
}

export function budgetProblem(evidence: Evidence, policy: Policy, actions: Actions, budget: Budget): BudgetProblem {
  const [{ predictive }, { threshold, loss }] = upwards(evidence, policy);
  const penalty = tabulate(threshold.length, (area) => centralPenalty(policy, area));
  return { predictive, threshold, penalty, loss, ...requestsOf(policy, actions, budget) };
}

/** Who asks for how much, and what there is to give. */
function requestsOf(
  { direction, threshold }: Policy,
  { act, value }: Actions,
  { limit, population, unitCost }: Budget,
): Pick<BudgetProblem, "selected" | "excess" | "population" | "capacity"> {
  const sign = direction === "above" ? 1 : -1;
  return {
    population,
    selected: indicesWhere(act.length, (area) => act[area] === 1),
    excess: value.map((estimate, area) => sign * (estimate - threshold[area])),
    capacity: (limit ?? Infinity) / unitCost,
  };
}

/** Each selected area is funded whole or not at all, so as to save the most expected regret. */
function fundWhole(
  policy: Policy,
  { act }: Actions,
  { miss, needless }: Risks,
  { limit, population }: Budget,
  cost: Float64Array,
): Shares {
  const asks = cost.map((value, area) => (act[area] ? value : 0));
  const asked = sum(asks);
  if (limit === undefined) return { asked, awards: asks, compared: [], marginalSaving: NaN, notices: [] };
  const unfunded = miss.map((value, area) => population[area] * centralPenalty(policy, area) * value);
  const savings = unfunded.map((value, area) => (act[area] ? value - population[area] * needless[area] : 0));
  const { chosen, multiplier, gap } = solveKnapsack(
    Array.from(savings, (saving, area) => ({ cost: cost[area], saving })),
    limit,
  );
  const awards = new Float64Array(cost.length);
  for (const area of chosen) {
    awards[area] = cost[area];
    unfunded[area] -= savings[area];
  }
  const message = `Too many choices of areas are nearly as good to try them all. The best could lower the expected loss by at most ${Number(gap.toPrecision(2))} more.`;
  return {
    asked,
    awards,
    compared: [{ provision: "optimal", awards, expectedLoss: sum(unfunded) }],
    marginalSaving: multiplier,
    notices: gap > 0 ? [{ code: "search-cut-short", message }] : [],
  };
}

const moreThanAsked: Notice = {
  code: "awards-exceed-asks",
  message: `The budget is more than the selected areas ask for, and the optimal provision spends the rest against the chance that their need is greater. ${mention("provision", "proportional")} pays only what is asked.`,
};
