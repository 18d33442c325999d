import { assumedCostNotice, unitCostOf, type ValueScale } from "../analysis/costs.js";
import type { Notice } from "../messages/notices.js";
import type { MoneyOptions } from "../options/money.js";
import type { Provision } from "../policy/budget/budget.js";
import { awardsUnder } from "../policy/budget/share.js";
import type { Actions } from "../policy/decisions.js";
import type { Evidence, Policy } from "../policy/evidence.js";
import type { Experiment, Funds } from "./experiment.js";
import type { Setting } from "./setting.js";

export function fundsOf(options: MoneyOptions, setting: Setting, provisions: Provision[]): Funds {
  const { budget, minAward, maxAward } = options;
  const unitCost = unitCostOf(options, scaleOf(setting));
  return { limit: budget, provisions, unitCost, cost: setting.cost, minAward, maxAward };
}

/** A scenario's money is in its paper's own units, in which the cost is 1. */
export function assumedCost(options: MoneyOptions & { scenario?: string }, setting: Setting): Notice[] {
  return options.scenario ? [] : assumedCostNotice(options, scaleOf(setting));
}

function scaleOf({ ground: { country } }: Setting): ValueScale {
  return { rateScale: country.rateScale, values: country.truth };
}

/** What an area asks for if it is put this far beyond the threshold, before any rounding. */
export function askOf({ funds, country }: Experiment, area: number, excess: number): number {
  if (funds.cost) return funds.cost[area];
  const need = excess > 0 ? funds.unitCost * country.population[area] * excess : 0;
  return need && Math.min(funds.maxAward ?? Infinity, Math.max(funds.minAward ?? 0, need));
}

/** The awards that `decide` would make on the current sample: per head, or 1 for an area that is funded whole. */
export function awardsOf(
  { funds, country }: Experiment,
  evidence: Evidence,
  policy: Policy,
  actions: Actions,
  provision: Provision,
): Float64Array {
  const { limit, unitCost, cost, minAward, maxAward } = funds;
  const { population } = country;
  const budget = { limit, provision, population, unitCost, cost, minAward, maxAward };
  const awards = awardsUnder(evidence, policy, actions, budget);
  return awards.map((award, area) =>
    cost
      ? Number(award > 0 || (cost[area] === 0 && actions.act[area] === 1))
      : award && award / (unitCost * population[area]),
  );
}

/** What the areas would ask for if their true values were known. */
export function trueNeed(experiment: Experiment, need: Uint8Array): number {
  const { country, threshold } = experiment;
  const ask = (area: number): number => askOf(experiment, area, Math.abs(country.truth[area] - threshold[area]));
  return need.reduce((total, inNeed, area) => total + (inNeed ? ask(area) : 0), 0);
}
