import { decideGroups } from "../api/options/decide.js";
import type { Declarations } from "../api/options/declare.js";
import { estimateGroups } from "../api/options/estimate.js";

export interface PageCommand {
  question: string;
  groups: Readonly<Record<string, Declarations>>;
}

export const pageCommands: Readonly<Record<string, PageCommand>> = {
  decide: { question: "Where should we act, and with how much money?", groups: decideGroups },
  estimate: { question: "What is the value in each area, and how sure is it?", groups: estimateGroups },
};

export function declarationsOf(command: string): Declarations {
  return Object.assign({}, ...Object.values(pageCommands[command]?.groups ?? {}));
}
