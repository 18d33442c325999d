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
import { tableOfParts } from "../../io/table/parts.js";
import type { Table, TextColumn } from "../../io/table/table.js";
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
  /** The different values of each column that has few, or their labels, from many more rows than the first. */
  values: readonly (readonly string[] | undefined)[];
  features?: number;
}

/** A preview reads this many rows, which is enough to see whether area codes repeat. */
const PREVIEW_ROWS = 500;
/** It looks through this many cells for the values of columns such as the year. */
const SEARCHED_CELLS = 1_000_000;
const MOST_VALUES = 200;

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
    runJob(job, (done, total) => reportProgress({ doing: "Simulating surveys", share: done / total })),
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
    return { columns, descriptions: [], values: [], rows, features: features.length };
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
    for (const role of new Set(inputs.map((input) => input.role))) {
      const own = inputs.filter((input) => input.role === role);
      if (role === "map") {
        given.map = await openBoundaries(fileSource(own[0].file), options.mapLayer as string | undefined);
        continue;
      }
      const tables: Table[] = [];
      for (const input of own) tables.push(withProgress(await tableOf(input, options)));
      if (role === "data") data = tables[0];
      else given[role] = declarations[role].repeatable ? tables : tables.length > 1 ? joined(role, tables) : tables[0];
    }
    return runners[command](data, given);
  },
};

export type EngineTasks = typeof engineTasks;

/** The parts of one table, in the order of their names, as the command takes them from a folder. */
function joined(name: string, tables: Table[]): Table {
  tables.sort((a, b) => (a.name < b.name ? -1 : 1));
  return tableOfParts(
    name,
    tables.map((table) => ({ table, constants: new Map() })),
  );
}

/** The table, which tells the page when it is being read and when the work has moved on. */
function withProgress(table: Table): Table {
  const scan: Table["scan"] = (request, visit) => {
    reportProgress({ doing: `Reading ${table.name}` });
    const report = table.scan(request, visit);
    reportProgress({ doing: "Working out the results" });
    return report;
  };
  return { ...table, scan };
}

function tableOf({ role, file }: Input, options: GivenOptions): Promise<Table> {
  const reading = Object.entries(readingOptions).flatMap(([name, option]) => {
    const key = prefixed(role, name);
    return options[key] === undefined ? [] : [[name, option.parse(options[key], key)]];
  });
  const onProgress = (share: number): void => reportProgress({ doing: `Reading ${file.name}`, share });
  return openTable(fileSource(file, onProgress), Object.fromEntries(reading), role);
}

function firstRows(table: Table): Preview {
  const { columns, descriptions } = table;
  const rows: string[][] = [];
  let values: Preview["values"] = [];
  let cells = 0;
  try {
    table.scan({ numbers: [], texts: [...columns.keys()] }, ({ length, texts }) => {
      const textOf = ({ levels, labels }: TextColumn, level: number): string => labels[level] ?? levels[level] ?? "";
      for (let row = 0; row < length && rows.length < PREVIEW_ROWS; row++)
        rows.push(texts.map(({ codes, levels }) => levels[codes[row]] ?? ""));
      values = texts.map((text) =>
        text.levels.length > MOST_VALUES ? undefined : text.levels.map((_, level) => textOf(text, level)).sort(),
      );
      cells += length * columns.length;
      if (cells > SEARCHED_CELLS && rows.length === PREVIEW_ROWS) throw new Error("The preview has seen enough.");
    });
  } catch (error) {
    // A reader may wrap what is thrown through it.
    if (rows.length < PREVIEW_ROWS) throw error;
  }
  return { columns, descriptions, rows, values };
}
