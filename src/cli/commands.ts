import { QUESTIONS } from "../report/words/questions.js";
import type { Command } from "./command.js";

export interface CommandEntry {
  question: string;
  file: "required" | "optional" | "none";
  /** The bundled examples that it can run, the default first. */
  examples?: readonly string[];
  /** Only the command that runs is loaded, which keeps start-up short. */
  load(): Promise<{ command: Command }>;
}

export const commands: Readonly<Record<string, CommandEntry>> = {
  demo: {
    question: "What does this do? Runs a bundled example from records to decisions",
    file: "none",
    examples: ["schools", "poverty"],
    load: () => import("./commands/demo.js"),
  },
  estimate: {
    question: QUESTIONS.estimate,
    file: "required",
    load: () => import("./commands/estimate.js"),
  },
  decide: {
    question: QUESTIONS.decide,
    file: "required",
    load: () => import("./commands/decide.js"),
  },
  simulate: {
    question: QUESTIONS.simulate,
    file: "optional",
    load: () => import("./commands/simulate.js"),
  },
  plan: {
    question: QUESTIONS.plan,
    file: "optional",
    load: () => import("./commands/plan.js"),
  },
  validate: {
    question: QUESTIONS.validate,
    file: "required",
    load: () => import("./commands/validate.js"),
  },
  "validation-sample": {
    question: QUESTIONS["validation-sample"],
    file: "required",
    load: () => import("./commands/validation-sample.js"),
  },
};
