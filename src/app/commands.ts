import { decideGroups } from "../options/decide.js";
import type { Declarations } from "../options/declare.js";
import { estimateGroups } from "../options/estimate.js";
import { planGroups } from "../planning/options.js";
import { QUESTIONS } from "../report/words/questions.js";
import { simulateGroups } from "../simulation/options.js";
import { validateGroups } from "../validation/options.js";
import { validationSampleGroups } from "../validation/sample/options.js";

export interface PageCommand {
  title: string;
  question: string;
  groups: Readonly<Record<string, Declarations>>;
  /** What the main file is. */
  data: string;
  /** The command can run on a built-in country instead of a file. */
  hasScenarios?: boolean;
  /** The role of the file that may have a row for each respondent or for each area. */
  shapeOf?: string;
}

const survey = { data: "Survey or published table", shapeOf: "data" };
const country = { data: "True values", hasScenarios: true };

export const pageCommands = {
  decide: { ...survey, title: "Decide", question: QUESTIONS.decide, groups: decideGroups },
  estimate: { ...survey, title: "Estimate", question: QUESTIONS.estimate, groups: estimateGroups },
  simulate: { ...country, title: "Simulate", question: QUESTIONS.simulate, groups: simulateGroups },
  plan: { ...country, title: "Plan", question: QUESTIONS.plan, groups: planGroups },
  validate: {
    title: "Validate",
    question: QUESTIONS.validate,
    groups: validateGroups,
    data: "Estimates to check",
    shapeOf: "against",
  },
  "validation-sample": {
    title: "Draw a validation sample",
    question: QUESTIONS["validation-sample"],
    groups: validationSampleGroups,
    data: "Estimates to check",
  },
} satisfies Record<string, PageCommand>;

export type CommandName = keyof typeof pageCommands;

export function declarationsOf(command: string): Declarations {
  return Object.assign({}, ...Object.values(pageCommands[command as CommandName].groups));
}
