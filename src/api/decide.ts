import { type DecisionBasis, decisionBasis } from "../analysis/decision-basis.js";
import { judge } from "../analysis/judgement.js";
import type { DecideResult } from "../analysis/results/decide-result.js";
import { decideResult } from "../analysis/results/decide-rows.js";
import type { TableData } from "../io/table/memory.js";
import { hasPopulation } from "../options/census.js";
import {
  checkJudgements,
  type DecideOptions,
  decideOptions,
  type EnoughToDecide,
  type Judgements,
} from "../options/decide.js";
import { resolveOptions } from "../options/declare.js";
import { checkEstimateOptions } from "../options/estimate.js";
import { defaultProvision } from "../options/money.js";

/**
 * Where should we act, and with how much money? It takes every option of `estimate`, and needs a `threshold` and
 * a `penalty`, or else `top`.
 *
 * @throws {AreawiseError} for bad input or options.
 * @example
 * const districts = [
 *   { district: "North", illiterate: 31, n: 80 },
 *   { district: "East", illiterate: 4, n: 20 },
 *   { district: "South", illiterate: 9, n: 90 },
 *   { district: "West", illiterate: 7, n: 60 },
 * ];
 * const columns = { area: "district", count: "illiterate", size: "n" };
 * const { areas } = decide(districts, { ...columns, threshold: "25%", penalty: [5, 20] });
 * console.log(areas.map(({ action }) => action).join(", ")); // intervene, intervene, none, none
 */
export function decide<Given extends keyof DecideOptions>(
  data: TableData,
  options: DecideOptions & EnoughToDecide<Given>,
): DecideResult {
  const { basis, judgements } = prepareDecision(data, options);
  return decideOn(basis, judgements);
}

/** Checks every option, and then fits the model. */
export function prepareDecision(
  data: TableData,
  options: DecideOptions,
): { basis: DecisionBasis; judgements: Judgements } {
  const resolved = resolveOptions(decideOptions, options);
  if (resolved.budget !== undefined) resolved.provision ??= defaultProvision(resolved);
  checkEstimateOptions(resolved);
  checkJudgements(resolved, hasPopulation(resolved));
  return { basis: decisionBasis(data, resolved), judgements: resolved };
}

export function decideOn(basis: DecisionBasis, judgements: Judgements): DecideResult {
  return decideResult(basis, judge(basis, judgements));
}
