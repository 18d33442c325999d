import type { AreaDecision, DecideResult, DecideSummary } from "../../analysis/results/decide-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { hasBudget, mostUrgentFirst } from "../../report/words/decisions.js";
import { awardWriter, STATUS_NAMES } from "../../report/words/money.js";
import { BLUE, GREY, ORANGE } from "../charts/palette.js";
import type { Group } from "../charts/rank-chart.js";
import { estimateText } from "../estimates/columns.js";

/** What every part of the decision's page draws from. */
export interface DecisionView {
  /** The most urgent first. */
  rows: readonly AreaDecision[];
  summary: DecideSummary;
  result: DecideResult;
  level: unknown;
  write: ValueWriter;
  money(amount: number): string;
  describe(row: AreaDecision): string;
}

export function viewOf(result: DecideResult, write: ValueWriter): DecisionView {
  const { areas, summary, provenance } = result;
  const money = awardWriter(summary.budget);
  const outcome = (row: AreaDecision): string =>
    hasBudget(summary)
      ? `${statusText(row).toLowerCase()}${row.award ? `, ${money(row.award)}` : ""}`
      : actionText(row).toLowerCase();
  return {
    rows: mostUrgentFirst(areas, summary),
    summary,
    result,
    level: provenance.options.level,
    write,
    money,
    describe: (row) => `${outcome(row)}; ${estimateText(row, write)}`,
  };
}

export function isUnassessed({ note }: AreaDecision): boolean {
  return note?.includes("not assessed") === true;
}

export function actionText(row: AreaDecision): string {
  if (isUnassessed(row)) return "Not assessed";
  return `${row.action === "intervene" ? "Intervene" : "No action"}${row.impasse ? ", close call" : ""}`;
}

/** What stands for the action where there is a budget. A withheld area shows only whether it was selected. */
export function statusText(row: AreaDecision): string {
  if (isUnassessed(row)) return "Not assessed";
  const status = row.status ?? (row.action === "intervene" ? undefined : "not-selected");
  return `${status ? STATUS_NAMES[status] : "Qualifies"}${row.impasse ? ", close call" : ""}`;
}

/** The same groups where there is a budget, since an area that is selected may go unfunded. */
export function groupsFor(summary: DecideSummary): readonly Group<AreaDecision>[] {
  const labels = ["Qualifies", "Close call", "Does not qualify"];
  return hasBudget(summary) ? actionGroups.map((group, i) => ({ ...group, label: labels[i] })) : actionGroups;
}

const actionGroups: readonly Group<AreaDecision>[] = [
  { label: "Intervene", colour: BLUE, shape: "dot", has: ({ action, impasse }) => action === "intervene" && !impasse },
  { label: "Close call", colour: ORANGE, shape: "diamond", has: ({ impasse }) => impasse },
  { label: "No action", colour: GREY, shape: "ring", has: ({ action, impasse }) => action === "none" && !impasse },
];
