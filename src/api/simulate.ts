import type { TableData } from "../io/table/memory.js";
import { resolveOptions } from "../options/declare.js";
import { Comparison } from "../simulation/comparison.js";
import { dataAndOptions, runJob } from "../simulation/job.js";
import { ruleSimulationOptions, type SimulateOptions, simulateOptions } from "../simulation/options.js";
import type { SimulateResult } from "../simulation/results/result.js";
import {
  asksForValidation,
  simulatedValidation,
  type ValidationSimulationOptions,
  type ValidationSimulationResult,
} from "./simulate-validation.js";

/**
 * How would each rule fare in a population like ours?
 *
 * @throws {AreawiseError} for bad input or options.
 * @example simulate(rows, { truth: "rate", size: "n", threshold: "20%", penalty: [5, 10, 20] }).results
 * @example simulate({ scenario: "unemployment", compare: "direct,composite,policy" })
 */
export function simulate(options: ValidationSimulationOptions): ValidationSimulationResult;
export function simulate(options: SimulateOptions): SimulateResult;
export function simulate(data: null | undefined, options: ValidationSimulationOptions): ValidationSimulationResult;
export function simulate(data: TableData | null | undefined, options: SimulateOptions): SimulateResult;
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
  // The wider declaration first, so that a misspelt scenario is answered with every name.
  resolveOptions(simulateOptions, options);
  return new Comparison(data, resolveOptions(ruleSimulationOptions, options));
}
