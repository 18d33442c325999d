import { fixed, lossWriter, percent, short } from "../../messages/numbers.js";
import { assumedCost } from "../../report/words/money.js";
import {
  comparableGroups,
  describeContender,
  describeCountry,
  describeNeed,
  describeSurvey,
  describeWinner,
  provisionRows,
  SCORES_KEY,
} from "../../report/words/simulation.js";
import type { RuleSimulation, SimulateResult } from "../../simulation/results/result.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";

const rule: Column<{ rule: string }> = { heading: "Rule", text: true, cell: (row) => row.rule };

export function simulateText(result: SimulateResult, width: number): string {
  const { summary } = result;
  const groups = comparableGroups(result);
  return page(
    paragraph(assumedCost(result), width),
    paragraph(
      [...describeCountry(summary), describeSurvey(summary), ...summary.contenders.flatMap(describeContender)],
      width,
    ),
    ...groups.flatMap((rivals) => [
      `${paragraph([describeWinner(rivals)], width)}\n${lossTable(rivals, width)}`,
      provisionsTable(rivals, width),
    ]),
    `The estimates in the sampled areas${groups.length > 1 ? ", at the first penalty and loss" : ""}:\n${accuracyTable(groups[0], width)}`,
    paragraph(
      [
        SCORES_KEY,
        "Missed and Needless count areas.",
        ...(summary.replications > 0 ? [describeNeed(summary)] : []),
        "--out FILE gives every figure, by area too.",
      ],
      width,
    ),
  );
}

function lossTable(rivals: readonly RuleSimulation[], width: number): string {
  const regret = lossWriter(rivals.map((row) => row.regret));
  const loss = lossWriter(rivals.map((row) => row.estimateLoss));
  return table<RuleSimulation>(
    rivals,
    [
      rule,
      { heading: "Regret", cell: (row) => regret(row.regret, row.regretSe) },
      { heading: "Estimate loss", cell: (row) => loss(row.estimateLoss, row.estimateLossSe) },
      { heading: "Missed", cell: (row) => fixed(row.misses, 1) },
      { heading: "Needless", cell: (row) => fixed(row.needlessActions, 1) },
      { heading: "Money asked", optional: true, cell: ({ asked }) => asked && short(asked.mean) },
      {
        heading: "In 9 samples of 10",
        optional: true,
        cell: ({ asked }) => asked && `${short(asked.lower)} to ${short(asked.upper)}`,
      },
      { heading: "Failed", cell: ({ failures }) => (failures > 0 ? short(failures) : null) },
    ],
    width,
  );
}

function provisionsTable(rivals: readonly RuleSimulation[], width: number): string {
  const rows = provisionRows(rivals);
  const loss = lossWriter(rows.map((row) => row.budgetLoss));
  return table<(typeof rows)[number]>(
    rows,
    [
      rule,
      { heading: "Provision", text: true, cell: (row) => row.provision },
      { heading: "Budget loss", cell: (row) => loss(row.budgetLoss, row.budgetLossSe) },
      { heading: "Granted", cell: (row) => short(row.granted) },
      { heading: "Areas funded", cell: (row) => fixed(row.areasFunded, 1) },
    ],
    width,
  );
}

function accuracyTable(rivals: readonly RuleSimulation[], width: number): string {
  const mse = lossWriter(rivals.map((row) => row.mse ?? 0));
  return table<RuleSimulation>(
    rivals,
    [
      rule,
      { heading: "MSE", cell: (row) => orNull(row.mse, mse) },
      { heading: "Coverage", cell: (row) => orNull(row.coverage, percent) },
      { heading: "Nearer than direct", cell: (row) => orNull(row.nearerThanDirect, percent) },
    ],
    width,
  );
}
