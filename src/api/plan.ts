import type { TableData } from "../io/table/memory.js";
import { resolveOptions } from "../options/declare.js";
import { type CheckedRule, type PlanOptions, planOptions } from "../planning/options.js";
import { Planning } from "../planning/planning.js";
import type { PlanResult } from "../planning/result.js";
import { dataAndOptions, runJob } from "../simulation/job.js";

/**
 * How should the money be split between survey and programme? The data are the areas' true values, or are left out
 * for a built-in `scenario`.
 *
 * @throws {AreawiseError} for bad input or options.
 * @example
 * const money = { budget: 70, interviewCost: 0.0002 };
 * const sampleSizes = [1000, 20_000, 300_000];
 * const { best } = plan({ scenario: "unemployment", ...money, sampleSizes, replications: 50 }).summary;
 * console.log(best.sampleSize, best.surveyCost); // 20000 4
 */
export function plan<Name extends PlanOptions["rule"]>(options: PlanOptions & CheckedRule<Name>): PlanResult;
export function plan<Name extends PlanOptions["rule"]>(
  data: TableData | null | undefined,
  options: PlanOptions & CheckedRule<Name>,
): PlanResult;
export function plan(first: TableData | PlanOptions | null | undefined, second?: PlanOptions): PlanResult {
  return runJob(preparePlan(...dataAndOptions<TableData, PlanOptions>(first, second)));
}

/** Checks the options and reads the data, but draws no sample. */
export function preparePlan(data: TableData | undefined, options: PlanOptions): Planning {
  return new Planning(data, resolveOptions(planOptions, options));
}
