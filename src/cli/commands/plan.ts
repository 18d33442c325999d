import { preparePlan } from "../../api/plan.js";
import { resolveOptions } from "../../options/declare.js";
import { planGroups } from "../../planning/options.js";
import type { Command } from "../command.js";
import { runningOptions } from "../shell-options.js";
import { runThreaded } from "../threads.js";
import { planText } from "../views/plan.js";

export const command: Command = {
  groups: { ...planGroups, Running: runningOptions },
  example: "areawise plan --scenario unemployment --budget 70 --interview-cost 0.0002",
  async run(data, { threads: askedThreads, csv: askedCsv, ...given }) {
    const { threads, csv } = resolveOptions(runningOptions, { threads: askedThreads, csv: askedCsv });
    const job = preparePlan(data, given);
    const result = await runThreaded(job, "Planning", threads);
    return { result, csv, map: job.map, text: (width) => planText(result, width) };
  },
};
