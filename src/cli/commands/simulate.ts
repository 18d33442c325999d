import { prepareSimulation } from "../../api/simulate.js";
import { asksForValidation, simulatedValidation } from "../../api/simulate-validation.js";
import { resolveOptions } from "../../options/declare.js";
import { simulateGroups } from "../../simulation/options.js";
import type { Command } from "../command.js";
import { runningOptions } from "../shell-options.js";
import { runThreaded } from "../threads.js";
import { lahiriRaoText } from "../views/lahiri-rao.js";
import { simulateText } from "../views/simulate.js";

export const command: Command = {
  groups: { ...simulateGroups, Running: runningOptions },
  example:
    "areawise simulate demo/truth.csv --area county --truth rate --size n --threshold 35% --penalty 5,10,20 --replications 100",
  async run(data, { threads: askedThreads, csv: askedCsv, ...given }) {
    const { threads, csv } = resolveOptions(runningOptions, { threads: askedThreads, csv: askedCsv });
    if (asksForValidation(given)) {
      const result = simulatedValidation(data, given);
      return { result, csv, text: (width) => lahiriRaoText(result, width) };
    }
    const job = prepareSimulation(data, given);
    const result = await runThreaded(job, "Simulating", threads);
    return { result, csv, map: job.map, text: (width) => simulateText(result, width) };
  },
};
