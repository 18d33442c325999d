import type { DecideResult } from "../analysis/results/decide-result.js";
import type { Sheet } from "./sheet.js";
import { fundedFirst } from "./words/decisions.js";
import { withFlags } from "./words/flags.js";
import { assumedCost, describeFunding, fundingHeadline, STATUS_NAMES, shortfallOf } from "./words/money.js";
import { describeSubject } from "./words/subject.js";

/** The sheet that a workbook opens on where money is at stake: the answer in words, and then each selected area's award. */
export function moneySheets(result: DecideResult): Sheet[] {
  const { areas, summary } = result;
  if (!summary.budget) return [];
  const headline = fundingHeadline(result);
  const selected = fundedFirst(areas, summary).filter(({ action }) => action === "intervene");
  const hasLabels = selected.some(({ label }) => label);
  const rows = selected.map((row) => ({
    area: row.area,
    ...(hasLabels && { name: row.label }),
    status: row.status ? STATUS_NAMES[row.status] : null,
    award: row.award,
    ask: row.ask,
    shortfall: shortfallOf(row),
    population: row.population,
  }));
  const { currency } = summary.budget;
  const lead = [
    summary.subject.title,
    ...describeSubject(result),
    ...assumedCost(result).flatMap((message) => withFlags(message).split(/(?<=\.) /)),
    ...(headline ? [`${headline}.`] : []),
    ...describeFunding(result),
    ...(currency ? [`Amounts are in ${currency}.`] : []),
  ];
  return [{ name: "Awards", rows, lead }];
}
