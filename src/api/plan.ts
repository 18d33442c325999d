import type { TableData } from "../io/table/memory.js";
import { resolveOptions } from "../options/declare.js";
import { type PlanOptions, planOptions } from "../planning/options.js";
import { Planning } from "../planning/planning.js";
import type { PlanResult } from "../planning/result.js";
import { dataAndOptions, runJob } from "../simulation/job.js";

/**
 * How should the money be split between survey and programme?
 *
 * @throws {AreawiseError} for bad input or options.
 * @example plan({ scenario: "unemployment", budget: 70, interviewCost: 0.0002 }).summary.best
 */
export function plan(options: PlanOptions): PlanResult;
export function plan(data: TableData | null | undefined, options: PlanOptions): PlanResult;
export function plan(first: TableData | PlanOptions | null | undefined, second?: PlanOptions): PlanResult {
  return runJob(preparePlan(...dataAndOptions<TableData, PlanOptions>(first, second)));
}

/** Checks the options and reads the data, but draws no sample. */
export function preparePlan(data: TableData | undefined, options: PlanOptions): Planning {
  return new Planning(data, resolveOptions(planOptions, options));
}
