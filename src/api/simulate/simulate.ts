import type { TableData } from "../../tables/memory.js";
import { resolveOptions } from "../options/declare.js";
import { type SimulateOptions, simulateOptions } from "../options/simulate.js";
import { Comparison } from "./comparison.js";
import { dataAndOptions, runJob } from "./job.js";
import type { SimulateResult } from "./result.js";

/**
 * How would each rule fare in a population like ours?
 *
 * @throws {AreawiseError} for bad input or options.
 * @example simulate(rows, { truth: "rate", size: "n", threshold: "20%", penalty: [5, 10, 20] }).results
 * @example simulate({ scenario: "unemployment", compare: "direct,composite,policy" })
 */
export function simulate(options: SimulateOptions): SimulateResult;
export function simulate(data: TableData | null | undefined, options: SimulateOptions): SimulateResult;
export function simulate(
  first: TableData | SimulateOptions | null | undefined,
  second?: SimulateOptions,
): SimulateResult {
  return runJob(prepareSimulation(...dataAndOptions<TableData, SimulateOptions>(first, second)));
}

/** Checks the options and reads the data, but draws no sample. */
export function prepareSimulation(data: TableData | undefined, options: SimulateOptions): Comparison {
  return new Comparison(data, resolveOptions(simulateOptions, options));
}
