import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { indicesWhere, sum, tabulate } from "../../numerics/vectors.js";
import type { Actions } from "../decisions.js";
import { risksOf } from "../decisions.js";
import { centralPenalty, type Evidence, type Policy, upwards } from "../evidence.js";
import { roundedAsks } from "./asks.js";
import type { Budget, Funding, Provision, Shares } from "./budget.js";
import { cappedAwards, uncappedAwards } from "./capped.js";
import { optimalAwards } from "./optimal.js";
import { BudgetLoss, type BudgetProblem } from "./problem.js";
import { asksOf, PAPER_PROVISIONS, provide } from "./provisions.js";
import { amountOf, roundedAwards, unitsIn } from "./rounding.js";
import { nextInLine, statusesOf } from "./status.js";
import { fundWhole } from "./whole-costs.js";

type Requests = Pick<BudgetProblem, "selected" | "excess" | "population" | "capacity">;

/** One provision's awards, with the asks that they answer. */
interface Payment extends Pick<Shares, "asks" | "asked" | "awards" | "unit"> {
  /** What the capped provision's search also found, where the budget did not cover the asks. */
  search?: { marginalSaving: number; priority: Float64Array; contenders: number[] };
}

/** Shares the budget among the selected areas by every provision, and returns the chosen one's awards with them. */
export function shareBudget(evidence: Evidence, policy: Policy, actions: Actions, budget: Budget): Shares {
  if (budget.cost) return fundWhole(policy, actions, budget.risks ?? risksOf(evidence, policy), budget, budget.cost);
  const { limit, provision, minAward, maxAward } = budget;
  const problem = budgetProblem(evidence, policy, actions, budget);
  const loss = new BudgetLoss(problem);
  const needs = inMoney(asksOf(problem), budget);
  const isCapped = limit === undefined ? (minAward ?? maxAward) !== undefined : provision === "capped";
  const { search, ...payment } = isCapped ? payCapped(problem, budget, () => [problem, loss]) : payNeeds(needs, budget);
  const { asks, asked } = payment;
  const statusesFor = (awards: Float64Array) => statusesOf(actions.act, asks, awards, isCapped ? 0 : 1e-10 * asked);
  const notices = noNeedNotice(problem.selected.filter((area) => needs[area] === 0));
  if (limit === undefined)
    return { ...payment, statuses: statusesFor(payment.awards), compared: [], marginalSaving: NaN, notices };

  // A least award, or a coarse unit, can keep out an area that the optimal provision would fund.
  const contenders = search && (minAward || budget.roundTo ? problem.selected : search.contenders);
  const capped = isCapped ? payment.awards : undefined;
  const { compared, multiplier } =
    capped && budget.skipsComparison
      ? { compared: [], multiplier: NaN }
      : compareProvisions(problem, loss, { ...budget, limit }, capped, contenders);
  const awards = capped ?? (compared.find((funding) => funding.provision === provision) as Funding).awards;
  const statuses = statusesFor(awards);
  const priority = (area: number): number => {
    if (asks[area] === 0) return -Infinity;
    if (search && awards[area] === 0) return search.priority[area];
    if (provision === "equal" || provision === "threshold") return problem.excess[area];
    if (provision === "withdraw") return -asks[area];
    const [paid, full] = [awards, asks].map((money) => money[area] / (budget.unitCost * budget.population[area]));
    return (loss.at(area, paid) - loss.at(area, full)) / (full - paid);
  };
  return {
    ...payment,
    awards,
    statuses,
    next: nextInLine(statuses, priority),
    compared,
    marginalSaving: isCapped ? (search?.marginalSaving ?? 0) : multiplier / budget.unitCost,
    notices: sum(awards) > asked * 1.001 ? [...notices, moreThanAsked] : notices,
  };
}

/** The awards of the chosen provision alone. The papers' provisions need no model, so this is far quicker for them. */
export function awardsUnder(evidence: Evidence, policy: Policy, actions: Actions, budget: Budget): Float64Array {
  const { provision, limit = Infinity, roundTo } = budget;
  if (provision === "optimal" || budget.cost) return shareBudget(evidence, policy, actions, budget).awards;
  const requests = requestsOf(policy, actions, budget);
  if (provision !== "capped") return roundedAwards(inMoney(provide(provision, requests), budget), limit, roundTo);
  return payCapped(requests, budget, () => {
    const problem = budgetProblem(evidence, policy, actions, budget);
    return [problem, new BudgetLoss(problem)];
  }).awards;
}

/** Pays every need in full, to twelve digits or to `roundTo`. */
function payNeeds(needs: Float64Array, { roundTo }: Budget): Payment {
  const awards = roundedAwards(needs, Infinity, roundTo);
  const asks = roundTo === undefined ? needs : awards.map((award, area) => award || needs[area]);
  return { asks, asked: sum(needs), awards, unit: roundTo };
}

/** The model is needed only if the budget does not cover the asks. */
function payCapped(requests: Requests, budget: Budget, model: () => [BudgetProblem, BudgetLoss]): Payment {
  const { unit, units, leastAward } = roundedAsks(inMoney(asksOf(requests), budget), requests.selected, budget);
  const amounts = (counts: Float64Array): Float64Array => counts.map((count) => amountOf(count, unit));
  const asks = amounts(units);
  const full = { asks, asked: amountOf(sum(units), unit), awards: asks, unit };
  const available = unitsIn(budget.limit ?? Infinity, unit);
  if (sum(units) <= available) return full;
  // Fractions do not add exactly in binary, so one unit is held back if their sum might come out above the budget.
  const mayOverrun = !Number.isInteger(unit * 1024) && available * unit * (1 + 1e-12) > Number(budget.limit);
  const spare = mayOverrun && available > leastAward ? 1 : 0;
  const purse = { unitCapacity: unit / budget.unitCost, available: available - spare, leastAward };
  const { units: paid, multiplier, ...found } = cappedAwards(...model(), purse, units);
  return { ...full, awards: amounts(paid), search: { marginalSaving: multiplier / unit, ...found } };
}

/**
 * The optimal provision, the papers' four, and the capped one if its awards are given. Where its search has
 * named the `contenders`, the optimal awards are sought among those alone, in the same quick way.
 */
function compareProvisions(
  problem: BudgetProblem,
  loss: BudgetLoss,
  budget: Budget & { limit: number },
  capped: Float64Array | undefined,
  contenders: readonly number[] | undefined,
): { compared: Funding[]; multiplier: number } {
  const { limit, roundTo, unitCost, population } = budget;
  const lossOf = (awards: Float64Array): number =>
    loss.total(awards.map((award, area) => award && award / (unitCost * population[area])));
  const funding = (provision: Provision, perHead: Float64Array): Funding => {
    const awards = roundedAwards(inMoney(perHead, budget), limit, roundTo);
    return { provision, awards, expectedLoss: roundTo === undefined ? loss.total(perHead) : lossOf(awards) };
  };
  const others = PAPER_PROVISIONS.map((provision) => funding(provision, provide(provision, problem)));
  if (capped) others.push({ provision: "capped", awards: capped, expectedLoss: lossOf(capped) });
  const { awards, multiplier } =
    contenders && limit > 0 && loss.isQuadratic
      ? { awards: uncappedAwards({ ...problem, selected: contenders }, loss), multiplier: NaN }
      : optimalAwards(problem, loss);
  // After rounding, another provision may do slightly better than the search. The optimal one then takes its awards.
  const best = others.reduce(
    (least, other) => (other.expectedLoss < least.expectedLoss ? other : least),
    funding("optimal", awards),
  );
  return { compared: [{ ...best, provision: "optimal" }, ...others], multiplier };
}

function inMoney(perHead: Float64Array, { unitCost, population }: Budget): Float64Array {
  return perHead.map((award, area) => award * (unitCost * population[area]));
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
): Requests {
  const sign = direction === "above" ? 1 : -1;
  return {
    population,
    selected: indicesWhere(act.length, (area) => act[area] === 1),
    excess: value.map((estimate, area) => sign * (estimate - threshold[area])),
    capacity: (limit ?? Infinity) / unitCost,
  };
}

/** The policy rule can select an area and yet shrink its estimate all the way to the threshold. */
function noNeedNotice(areas: number[]): Notice[] {
  const message = `The rule puts ${counted(areas.length, "selected area")} exactly at the threshold, which calls for no money to speak of. Give ${mention("minAward")} to pay a real sum there, or use ${mention("rule", "posterior")}.`;
  return areas.length > 0 ? [{ code: "selected-at-threshold", message, areas }] : [];
}

const moreThanAsked: Notice = {
  code: "awards-exceed-asks",
  message: `The budget is more than the selected areas ask for, and the optimal provision spends the rest against the chance that their need is greater. ${mention("provision", "capped")} pays only what is asked.`,
};
