import { choice, resolveOptions } from "../../api/options/declare.js";
import { simulateGroups } from "../../api/options/simulate.js";
import type { SimulateResult } from "../../api/simulate/result.js";
import { prepareSimulation } from "../../api/simulate/simulate.js";
import { asksForValidation, simulatedValidation } from "../../api/simulate/validation-scenarios.js";
import type { Command, Outcome } from "../command.js";
import { runThreaded, threadOptions } from "../threads.js";
import { lahiriRaoText } from "../views/lahiri-rao.js";
import { simulateText } from "../views/simulate.js";

export const runningOptions = {
  ...threadOptions,
  csv: choice(["areas", "results"], "which table is the CSV, and the workbook's first sheet (default: areas)"),
} as const;

/** The table that `--csv` names comes first. */
export function orderedTables(
  csv: string | undefined,
  areas: readonly object[],
  results: readonly object[],
): NonNullable<Outcome["tables"]> {
  const tables = [
    { name: "Areas", rows: areas },
    { name: "Results", rows: results },
  ];
  return csv === "results" ? tables.reverse() : tables;
}

export const command: Command = {
  groups: { ...simulateGroups, Running: runningOptions },
  example:
    "areawise simulate districts.csv --truth rate --size n --population adults --threshold 25% --penalty 5,10,20",
  async run(data, { threads: askedThreads, csv: askedCsv, ...given }) {
    const { threads, csv } = resolveOptions(runningOptions, { threads: askedThreads, csv: askedCsv });
    if (asksForValidation(given)) {
      const result = simulatedValidation(data, given);
      const tables = orderedTables(csv, result.areas, result.results);
      return { result, tables, text: (width) => lahiriRaoText(result, width) };
    }
    const job = prepareSimulation(data, given);
    const result = await runThreaded(job, "Simulating", threads);
    const tables = orderedTables(csv, result.areas, flatResults(result));
    return { result, tables, map: job.map, text: (width) => simulateText(result, width) };
  },
};

/** A row for each provision, and columns for the money asked, since a sheet has no nested fields. */
function flatResults({ results }: SimulateResult): object[] {
  return results.flatMap(({ asked, provisions, ...scores }) => {
    const money = asked && {
      askedMean: asked.mean,
      askedSd: asked.sd,
      askedLower: asked.lower,
      askedMedian: asked.median,
      askedUpper: asked.upper,
      askedOverBudget: asked.overBudget,
    };
    return (provisions.length > 0 ? provisions : [{}]).map((provision) => ({ ...scores, ...money, ...provision }));
  });
}
