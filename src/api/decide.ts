import { type DecisionBasis, decisionBasis } from "../analysis/decision-basis.js";
import { judge } from "../analysis/judgement.js";
import type { DecideResult } from "../analysis/results/decide-result.js";
import { decideResult } from "../analysis/results/decide-rows.js";
import type { TableData } from "../io/table/memory.js";
import { checkJudgements, type DecideOptions, decideOptions, type Judgements } from "../options/decide.js";
import { resolveOptions } from "../options/declare.js";
import { checkEstimateOptions } from "../options/estimate.js";

/**
 * Where should we act, and with how much money? It takes every option of `estimate`.
 *
 * @throws {AreawiseError} for bad input or options.
 * @example decide(rows, { area: "district", count: "illiterate", size: "n", threshold: "25%", penalty: "20..30" })
 */
export function decide(data: TableData, options: DecideOptions): DecideResult {
  const { basis, judgements } = prepareDecision(data, options);
  return decideOn(basis, judgements);
}

/** Checks every option, and then fits the model. */
export function prepareDecision(
  data: TableData,
  options: DecideOptions,
): { basis: DecisionBasis; judgements: Judgements } {
  const resolved = resolveOptions(decideOptions, options);
  checkEstimateOptions(resolved);
  checkJudgements(resolved, resolved.population !== undefined);
  return { basis: decisionBasis(data, resolved), judgements: resolved };
}

export function decideOn(basis: DecisionBasis, judgements: Judgements): DecideResult {
  return decideResult(basis, judge(basis, judgements));
}
