import type { AreaDecision, BudgetSummary, DecideResult } from "../../analysis/results/decide-result.js";
import { chance, penaltyText, provisionLossWriter, short, valueWriter } from "../../messages/numbers.js";
import { describeCertainty, describeMargins } from "../../report/words/certainty.js";
import {
  describeDecisions,
  describeRule,
  fundedFirst,
  hasBudget,
  headlineOf,
  mostUrgentFirst,
  populationNoun,
  reachOf,
} from "../../report/words/decisions.js";
import { describeMethod } from "../../report/words/estimates.js";
import { assumedCost, awardWriter, describeFunding, describeProvision } from "../../report/words/money.js";
import { chanceOf } from "../../report/words/neediest.js";
import {
  changeColumn,
  changeSentences,
  identityColumns,
  intervalColumn,
  noteColumn,
  rankColumn,
} from "./area-columns.js";
import { groupTables } from "./groups.js";
import { SAMPLE_KEY, subjectText, TECHNICAL_NOTES } from "./headings.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";
import { unitLevelText } from "./unit-level.js";

export function decideText(result: DecideResult, width: number): string {
  const { areas, groups, summary, provenance } = result;
  const write = valueWriter(summary.unit, areas);
  const { budget } = summary;
  const money = awardWriter(budget);
  const isShared = hasBudget(summary);
  const outcome = ({ action, status, impasse }: AreaDecision): string =>
    `${isShared ? status?.replace("not-", "not ") : action}${impasse ? " ?" : ""}`;
  const ifSelected = ({ action }: AreaDecision, amount: number | null | undefined): string | null =>
    action === "intervene" ? orNull(amount, money) : null;
  const columns: Column<AreaDecision>[] = [
    ...identityColumns,
    { heading: isShared ? "Status" : "Action", text: true, cell: outcome },
    { heading: "Award", cell: (row) => ifSelected(row, row.award) },
    { heading: "Ask", cell: (row) => (isShared ? ifSelected(row, row.ask) : null) },
    { heading: "Estimate", cell: ({ estimate }) => orNull(estimate, write.value) },
    intervalColumn(write, provenance.options.level),
    { heading: "Threshold", cell: ({ threshold }) => orNull(threshold, write.exact) },
    { heading: "Chance", cell: ({ probability }) => orNull(probability, chance) },
    { heading: "Break-even", cell: ({ breakEvenPenalty }) => orNull(breakEvenPenalty, penaltyText) },
    changeColumn(write),
    rankColumn,
    { heading: "Direct", optional: true, cell: ({ direct }) => orNull(direct, write.value) },
    { heading: "n", optional: true, cell: ({ n }) => orNull(n, short) },
    noteColumn,
  ];
  const key = [
    ...(summary.impasses > 0 ? ["? marks a close call."] : []),
    ...(isShared ? ["Ask is the cost of funding the area in full."] : []),
    `Chance is that of ${chanceOf(summary)}.`,
    ...(summary.rule === "plug-in" || summary.top !== null
      ? []
      : ["Break-even is how many times as bad a miss must count for the area to be selected."]),
    ...SAMPLE_KEY,
  ];
  const { level } = provenance.options;
  return page(
    subjectText(result, width),
    paragraph(assumedCost(result), width),
    paragraph([`${headlineOf(result)}.`, ...describeReach(result), ...describeDecisions(summary, write)], width),
    paragraph(describeFunding(result), width),
    paragraph(
      ["How sure is this?", ...describeCertainty(result, write), ...describeMargins(areas, summary, write, level)],
      width,
    ),
    table((isShared ? fundedFirst : mostUrgentFirst)(areas, summary), columns, width),
    paragraph([...key, ...changeSentences(areas, summary)], width),
    ...groupTables(groups, write, level, width),
    resurveyText(areas, provenance.options.resurvey, width),
    TECHNICAL_NOTES,
    paragraph([describeMethod(summary), ...describeRule(summary)], width),
    ...unitLevelText(summary, write, width),
    ...(budget ? [paragraph(describeProvision(result), width), provisionsTable(budget, money, width)] : []),
  );
}

function describeReach(result: DecideResult): string[] {
  const reach = reachOf(result);
  const noun = populationNoun(result);
  if (!reach || reach.people === 0) return [];
  return [
    `The areas ${reach.areFunded ? "funded" : "selected"} have ${noun ? `${short(reach.people)} ${noun}` : `a population of ${short(reach.people)}`}, or ${reach.share} of the total.`,
  ];
}

function provisionsTable(
  { provisions, provision: inUse }: BudgetSummary,
  money: (amount: number) => string,
  width: number,
): string {
  const loss = provisionLossWriter(provisions[0]?.expectedLoss ?? 0);
  return table(
    provisions,
    [
      {
        heading: "Provision",
        text: true,
        cell: ({ provision }) => `${provision}${provision === inUse ? " (in use)" : ""}`,
      },
      { heading: "Granted", cell: ({ granted }) => money(granted) },
      { heading: "Areas", cell: ({ areasFunded }) => short(areasFunded) },
      { heading: "Expected loss", cell: ({ expectedLoss }) => loss(expectedLoss) },
    ],
    width,
  );
}

function resurveyText(areas: readonly AreaDecision[], interviews: unknown, width: number): string {
  const best = areas
    .filter(({ resurveyRank }) => resurveyRank && resurveyRank <= 10)
    .sort((a, b) => Number(a.resurveyRank) - Number(b.resurveyRank));
  if (best.length === 0) return "";
  const removed: Column<AreaDecision> = {
    heading: "Harm avoided",
    cell: ({ resurveyValue }) => orNull(resurveyValue, short),
  };
  return `Where ${interviews} more interviews would help most:\n${table(best, [...identityColumns, removed], width)}`;
}
