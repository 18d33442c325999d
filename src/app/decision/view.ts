import type { AreaDecision, DecideResult, DecideSummary } from "../../analysis/results/decide-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { awardWriter, mostUrgentFirst } from "../../report/words/decisions.js";
import { BLUE, GREY, ORANGE } from "../charts/palette.js";
import type { Group } from "../charts/rank-chart.js";
import { estimateText } from "../estimates/columns.js";

/** What every part of the decision's page draws from. */
export interface DecisionView {
  /** The most urgent first. */
  rows: readonly AreaDecision[];
  summary: DecideSummary;
  level: unknown;
  write: ValueWriter;
  money(amount: number): string;
  describe(row: AreaDecision): string;
}

export function viewOf({ areas, summary, provenance }: DecideResult, write: ValueWriter): DecisionView {
  return {
    rows: mostUrgentFirst(areas, summary),
    summary,
    level: provenance.options.level,
    write,
    money: awardWriter(summary.budget),
    describe: (row) => `${actionText(row).toLowerCase()}; ${estimateText(row, write)}`,
  };
}

export function isUnassessed({ note }: AreaDecision): boolean {
  return note?.includes("not assessed") === true;
}

export function actionText(row: AreaDecision): string {
  if (isUnassessed(row)) return "Not assessed";
  return `${row.action === "intervene" ? "Intervene" : "No action"}${row.impasse ? ", impasse" : ""}`;
}

export const actionGroups: readonly Group<AreaDecision>[] = [
  { label: "Intervene", colour: BLUE, shape: "dot", has: ({ action, impasse }) => action === "intervene" && !impasse },
  { label: "Impasse", colour: ORANGE, shape: "diamond", has: ({ impasse }) => impasse },
  { label: "No action", colour: GREY, shape: "ring", has: ({ action, impasse }) => action === "none" && !impasse },
];
