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
};
