import type { TableData } from "../io/table/memory.js";
import { resolveOptions } from "../options/declare.js";
import { Comparison } from "../simulation/comparison.js";
import { dataAndOptions, runJob } from "../simulation/job.js";
import {
  type CheckedCompare,
  ruleSimulationOptions,
  type SimulateOptions,
  simulateOptions,
} from "../simulation/options.js";
import type { SimulateResult } from "../simulation/results/result.js";
import {
  asksForValidation,
  simulatedValidation,
  type ValidationSimulationOptions,
  type ValidationSimulationResult,
} from "./simulate-validation.js";

/**
 * How would each rule fare in a population like ours? The data are the areas' true values, or are left out for
 * a built-in `scenario`. An array of penalties is a list to try, not a range.
 *
 * @throws {AreawiseError} for bad input or options.
 * @example
 * const { results } = simulate({ scenario: "unemployment", compare: ["direct", "policy"], replications: 200 });
 * console.log(results.find(({ excessRegret }) => excessRegret === 0)?.rule); // policy
 * @example
 * const country = { area: ["North", "East", "South"], truth: [0.3, 0.22, 0.1], n: [80, 20, 90] };
 * const { summary } = simulate(country, { compare: "direct", threshold: "20%", penalty: [5, 10, 20], replications: 200 });
 * console.log(summary.areasInNeed); // 2
 */
export function simulate(options: ValidationSimulationOptions): ValidationSimulationResult;
export function simulate<Names extends SimulateOptions["compare"]>(
  options: SimulateOptions & CheckedCompare<Names>,
): SimulateResult;
export function simulate(data: null | undefined, options: ValidationSimulationOptions): ValidationSimulationResult;
export function simulate<Names extends SimulateOptions["compare"]>(
  data: TableData | null | undefined,
  options: SimulateOptions & CheckedCompare<Names>,
): SimulateResult;
export function simulate(
  first: TableData | AnyOptions | null | undefined,
  second?: AnyOptions,
): SimulateResult | ValidationSimulationResult {
  const [data, options] = dataAndOptions<TableData, AnyOptions>(first, second);
  return asksForValidation(options) ? simulatedValidation(data, options) : runJob(prepareSimulation(data, options));
}

type AnyOptions = SimulateOptions | ValidationSimulationOptions;

/** Checks the options and reads the data, but draws no sample. It is not for the scenarios of `asksForValidation`. */
export function prepareSimulation(data: TableData | undefined, options: SimulateOptions): Comparison {
  // The wider declaration is checked first, so that the error for a misspelt scenario lists every scenario.
  resolveOptions(simulateOptions, options);
  return new Comparison(data, resolveOptions(ruleSimulationOptions, options));
}
