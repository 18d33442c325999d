import { assumedCostNotice, unitCostOf, type ValueScale } from "../analysis/costs.js";
import type { Notice } from "../messages/notices.js";
import type { MoneyOptions } from "../options/money.js";
import type { Provision } from "../policy/budget/budget.js";
import { awardsUnder } from "../policy/budget/share.js";
import type { Actions } from "../policy/decisions.js";
import type { Evidence, Policy } from "../policy/evidence.js";
import { type Experiment, type Funds, signOf } from "./experiment.js";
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

/** What the areas ask for if they are put beyond the threshold, before any rounding. */
export class Asks {
  private readonly cost: Float64Array | undefined;
  private readonly perUnit: Float64Array;
  private readonly threshold: Float64Array;
  private readonly sign: number;
  private readonly least: number;
  private readonly most: number;

  constructor(experiment: Experiment) {
    const { cost, unitCost, minAward = 0, maxAward = Infinity } = experiment.funds;
    this.cost = cost;
    this.perUnit = experiment.country.population.map((people) => unitCost * people);
    this.threshold = experiment.threshold;
    this.sign = signOf(experiment);
    this.least = minAward;
    this.most = maxAward;
  }

  /** The total over the areas where `act` is 1, each taken to have its `value`. */
  total(act: Uint8Array, value: Float64Array): number {
    const { cost, perUnit, threshold, sign, least, most } = this;
    let total = 0;
    for (let area = 0; area < act.length; area++) {
      if (act[area] === 0) continue;
      const need = perUnit[area] * (sign * (value[area] - threshold[area]));
      if (cost !== undefined) total += cost[area];
      else if (need > 0) total += Math.min(most, Math.max(least, need));
    }
    return total;
  }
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
  return new Asks(experiment).total(need, experiment.country.truth);
}
