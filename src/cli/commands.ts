import type { Command } from "./command.js";

export interface CommandEntry {
  question: string;
  file: "required" | "optional" | "none";
  /** Only the command that runs is loaded, which keeps start-up short. */
  load(): Promise<{ command: Command }>;
}

export const commands: Readonly<Record<string, CommandEntry>> = {
  demo: {
    question: "What does this do? Runs the bundled example from records to decisions",
    file: "none",
    load: () => import("./commands/demo.js"),
  },
  estimate: {
    question: "What is the value in each area, and how sure is it?",
    file: "required",
    load: () => import("./commands/estimate.js"),
  },
  decide: {
    question: "Where should we act, and with how much money?",
    file: "required",
    load: () => import("./commands/decide.js"),
  },
  simulate: {
    question: "How would each rule fare in a population like ours?",
    file: "optional",
    load: () => import("./commands/simulate.js"),
  },
  plan: {
    question: "How should the money be split between survey and programme?",
    file: "optional",
    load: () => import("./commands/plan.js"),
  },
  validate: {
    question: "Do the estimates survive an independent sample?",
    file: "required",
    load: () => import("./commands/validate.js"),
  },
  "validation-sample": {
    question: "Which areas should that sample cover, and how heavily?",
    file: "required",
    load: () => import("./commands/validation-sample.js"),
  },
};
