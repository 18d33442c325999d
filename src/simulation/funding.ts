import type { Provision } from "../policy/budget/share.js";
import { awardsUnder } from "../policy/budget/share.js";
import type { Actions } from "../policy/decisions.js";
import type { Evidence, Policy } from "../policy/evidence.js";
import type { Experiment } from "./experiment.js";

/** The awards that `decide` would make on the current sample: per head, or 1 for an area that is funded whole. */
export function awardsOf(
  { funds, country }: Experiment,
  evidence: Evidence,
  policy: Policy,
  actions: Actions,
  provision: Provision,
): Float64Array {
  const { limit, unitCost, cost } = funds;
  const { population } = country;
  const awards = awardsUnder(evidence, policy, actions, { limit, provision, population, unitCost, cost });
  return awards.map((award, area) =>
    cost
      ? Number(award > 0 || (cost[area] === 0 && actions.act[area] === 1))
      : award && award / (unitCost * population[area]),
  );
}

/** What the areas would ask for if their true values were known. */
export function trueNeed(experiment: Experiment, need: Uint8Array): number {
  const { country, threshold, funds } = experiment;
  const ask = (area: number): number =>
    funds.cost?.[area] ?? funds.unitCost * country.population[area] * Math.abs(country.truth[area] - threshold[area]);
  return need.reduce((total, inNeed, area) => total + (inNeed ? ask(area) : 0), 0);
}
