import { indicesWhere, tabulate } from "../numerics/vectors.js";
import { provide } from "../policy/budget/provisions.js";
import { type Provision, shareBudget } from "../policy/budget/share.js";
import { type Experiment, signOf } from "./experiment.js";
import type { Actions, Judge } from "./judge.js";

/** The awards that `decide` would make on the current sample: per head, or 1 for an area that is funded whole. */
export function awardsOf(experiment: Experiment, judge: Judge, actions: Actions, provision: Provision): Float64Array {
  const { threshold, funds, country } = experiment;
  const { limit = Infinity, unitCost, cost } = funds;
  const { population } = country;
  const { act, value } = actions;
  if (provision === "optimal") {
    const budget = { limit, provision, population, unitCost, cost };
    const { awards } = shareBudget(judge.estimator.evidence, judge.policy, judge.decisions, budget);
    return awards.map((award, area) =>
      cost
        ? Number(award > 0 || (cost[area] === 0 && act[area] === 1))
        : award && award / (unitCost * population[area]),
    );
  }
  const sign = signOf(experiment);
  return provide(provision, {
    selected: indicesWhere(act.length, (area) => act[area] === 1),
    excess: tabulate(act.length, (area) => sign * (value[area] - threshold[area])),
    population,
    capacity: limit / unitCost,
  });
}

/** What the areas would ask for if their true values were known. */
export function trueNeed(experiment: Experiment, need: Uint8Array): number {
  const { country, threshold, funds } = experiment;
  const ask = (area: number): number =>
    funds.cost?.[area] ?? funds.unitCost * country.population[area] * Math.abs(country.truth[area] - threshold[area]);
  return need.reduce((total, inNeed, area) => total + (inNeed ? ask(area) : 0), 0);
}
