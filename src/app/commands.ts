import { decideGroups } from "../options/decide.js";
import type { Declarations } from "../options/declare.js";
import { estimateGroups } from "../options/estimate.js";
import { planGroups } from "../planning/options.js";
import { QUESTIONS } from "../report/words/questions.js";
import { simulateGroups } from "../simulation/options.js";
import { validateGroups } from "../validation/options.js";
import { validationSampleGroups } from "../validation/sample/options.js";

export type TableShape = "records" | "areas";

export interface PageCommand {
  title: string;
  question: string;
  groups: Readonly<Record<string, Declarations>>;
  /** What the main file is. */
  data: string;
  /** The command can run on a built-in country instead of a file. */
  hasScenarios?: boolean;
  /** The options that the form shows first: those that name columns, and the others. The rest are folded away. */
  columns: readonly string[];
  settings: readonly string[];
  /** Where a file may have either shape: its role, and for each shape its group and the options shown first. */
  shapes?: { role: string } & Record<TableShape, { group: string; columns: readonly string[] }>;
}

const survey = {
  data: "The survey",
  columns: ["area", "label", "population", "units", "covariates", "percent"],
  shapes: {
    role: "data",
    records: {
      group: "One row per respondent",
      columns: ["value", "equals", "below", "above", "weight", "strata", "cluster"],
    },
    areas: { group: "One row per area", columns: ["estimate", "se", "count", "size"] },
  },
} as const;

const country = {
  data: "The true values",
  hasScenarios: true,
  columns: ["area", "truth", "size", "population", "covariates", "percent"],
};

export const pageCommands = {
  decide: {
    ...survey,
    title: "Decide",
    question: QUESTIONS.decide,
    groups: decideGroups,
    settings: ["threshold", "direction", "penalty", "top", "budget"],
  },
  estimate: {
    ...survey,
    title: "Estimate",
    question: QUESTIONS.estimate,
    groups: estimateGroups,
    settings: ["method"],
  },
  simulate: {
    ...country,
    title: "Simulate",
    question: QUESTIONS.simulate,
    groups: simulateGroups,
    settings: ["scenario", "threshold", "penalty", "compare", "budget", "replications"],
  },
  plan: {
    ...country,
    title: "Plan",
    question: QUESTIONS.plan,
    groups: planGroups,
    settings: ["scenario", "budget", "interviewCost", "threshold", "penalty", "replications"],
  },
  validate: {
    title: "Validate",
    question: QUESTIONS.validate,
    groups: validateGroups,
    data: "The estimates",
    columns: ["area", "estimate", "se", "percent", "group", "againstArea"],
    settings: ["shortfall", "merge"],
    shapes: {
      role: "against",
      records: {
        group: "If it has one row per respondent",
        columns: ["againstValue", "againstEquals", "againstBelow", "againstAbove", "againstWeight"],
      },
      areas: {
        group: "If it has one row per area",
        columns: ["againstEstimate", "againstSe", "againstCount", "againstSize"],
      },
    },
  },
  "validation-sample": {
    title: "Draw a validation sample",
    question: QUESTIONS["validation-sample"],
    groups: validationSampleGroups,
    data: "The estimates",
    columns: ["area", "size", "estimate", "se", "percent", "group"],
    settings: ["thin", "areas", "shortfall"],
  },
} satisfies Record<string, PageCommand>;

export type CommandName = keyof typeof pageCommands;

export function declarationsOf(command: string): Declarations {
  return Object.assign({}, ...Object.values(pageCommands[command as CommandName].groups));
}
