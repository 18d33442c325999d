import type { AreaMap } from "../../analysis/study/geography.js";
import { decideOn, prepareDecision } from "../../api/decide.js";
import { estimateStudy, prepareStudy } from "../../api/estimate.js";
import { preparePlan } from "../../api/plan.js";
import { prepareSimulation } from "../../api/simulate.js";
import { asksForValidation, simulatedValidation } from "../../api/simulate-validation.js";
import { validate } from "../../api/validate.js";
import { validationSample } from "../../api/validation-sample.js";
import { openBoundaries } from "../../io/geo/boundaries.js";
import { openTable } from "../../io/open.js";
import type { Table } from "../../io/table/table.js";
import { prefixed } from "../../messages/mentions.js";
import { readingOptions } from "../../options/reading.js";
import { type AnyResult, type Report, reportOf } from "../../report/page/report.js";
import { type Job, runJob } from "../../simulation/job.js";
import { type CommandName, declarationsOf } from "../commands.js";
import { fileSource } from "./file-source.js";
import { reportProgress } from "./task-worker.js";

type GivenOptions = Record<string, unknown>;

/** A file, and what it is for: "data", or the option that takes it. */
export interface Input {
  role: string;
  file: File;
}

/** A table's first rows; or, for boundaries, the properties of the first features. */
export interface Preview {
  columns: readonly string[];
  descriptions: readonly (string | undefined)[];
  rows: string[][];
  features?: number;
}

/** A preview reads this many rows, which is enough to see whether area codes repeat. */
const PREVIEW_ROWS = 500;

const runners: Record<CommandName, (data: Table | undefined, options: GivenOptions) => Report> = {
  decide(data, options) {
    const { basis, judgements } = prepareDecision(data ?? [], options);
    return reportOf(decideOn(basis, judgements), basis, basis.map);
  },
  estimate(data, options) {
    const study = prepareStudy(data ?? [], options);
    return reportOf(estimateStudy(study), undefined, study.map);
  },
  simulate: (data, options) =>
    asksForValidation(options)
      ? reportOf(simulatedValidation(data, options))
      : jobReport(prepareSimulation(data, options)),
  plan: (data, options) => jobReport(preparePlan(data, options)),
  validate: (data, options) => reportOf(validate(data ?? [], options)),
  "validation-sample": (data, options) => reportOf(validationSample(data ?? [], options)),
};

function jobReport(job: Job<AnyResult> & { map?: AreaMap }): Report {
  return reportOf(
    runJob(job, (done, total) => reportProgress(done / total)),
    undefined,
    job.map,
  );
}

export const engineTasks = {
  async preview({ input, options }: { input: Input; options: GivenOptions }): Promise<Preview> {
    if (input.role !== "map") return firstRows(await tableOf(input, options));
    const { features } = await openBoundaries(fileSource(input.file), options.mapLayer as string | undefined);
    const fields = features
      .slice(0, 3)
      .map(({ id, properties }): GivenOptions => ({ ...(id !== undefined && { id }), ...properties }));
    const columns = Object.keys(fields[0]);
    const rows = fields.map((row) => columns.map((column) => String(row[column] ?? "")));
    return { columns, descriptions: [], rows, features: features.length };
  },

  async run({
    command,
    inputs,
    options,
  }: {
    command: CommandName;
    inputs: Input[];
    options: GivenOptions;
  }): Promise<Report> {
    const declarations = declarationsOf(command);
    const given = Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(declarations, name)));
    let data: Table | undefined;
    for (const input of inputs) {
      const { role, file } = input;
      if (role === "data") data = await tableOf(input, options);
      else if (role === "map")
        given.map = await openBoundaries(fileSource(file), options.mapLayer as string | undefined);
      else if (declarations[role].repeatable)
        given[role] = [...((given[role] ?? []) as Table[]), await tableOf(input, options)];
      else given[role] = await tableOf(input, options);
    }
    return runners[command](data, given);
  },
};

export type EngineTasks = typeof engineTasks;

function tableOf({ role, file }: Input, options: GivenOptions): Promise<Table> {
  const reading = Object.entries(readingOptions).flatMap(([name, option]) => {
    const key = prefixed(role, name);
    return options[key] === undefined ? [] : [[name, option.parse(options[key], key)]];
  });
  return openTable(fileSource(file), Object.fromEntries(reading), role);
}

function firstRows(table: Table): Preview {
  const { columns, descriptions } = table;
  const rows: string[][] = [];
  const enough = new Error("The preview has its rows.");
  try {
    table.scan({ numbers: [], texts: [...columns.keys()] }, ({ length, texts }) => {
      for (let row = 0; row < length; row++) {
        if (rows.length === PREVIEW_ROWS) throw enough;
        rows.push(texts.map(({ codes, levels }) => levels[codes[row]] ?? ""));
      }
    });
  } catch (error) {
    // A reader may wrap what is thrown through it.
    if (rows.length < PREVIEW_ROWS) throw error;
  }
  return { columns, descriptions, rows };
}
