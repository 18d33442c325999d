import { lossWriter, short } from "../../messages/numbers.js";
import type { PlanResult, SurveyPlan } from "../../planning/result.js";
import { assumedCost, withCurrency } from "../../report/words/money.js";
import { describeAssumptions, describePlan } from "../../report/words/planning.js";
import { describeContender, describeCountry } from "../../report/words/simulation.js";
import { type Column, page, paragraph, table } from "./layout.js";

export function planText({ results, summary, warnings }: PlanResult, width: number): string {
  const loss = lossWriter(results.map(({ expectedLoss }) => expectedLoss));
  const write = lossWriter([summary.budget / 10]);
  const money = (amount: number): string => withCurrency(write(amount), summary.currency);
  const names = [...new Set(results.map(({ allocation }) => allocation))];
  const rows = results.filter(({ allocation }) => allocation === names[0]);
  const lossUnder = (name: string): Column<SurveyPlan> => ({
    heading: name,
    cell({ sampleSize }) {
      const plan = results.find((other) => other.allocation === name && other.sampleSize === sampleSize);
      return plan ? `${plan === summary.best ? "* " : ""}${loss(plan.expectedLoss, plan.expectedLossSe)}` : null;
    },
  });
  const columns: Column<SurveyPlan>[] = [
    { heading: "Interviews", cell: ({ sampleSize }) => short(sampleSize) },
    { heading: "Survey", optional: true, cell: ({ surveyCost }) => money(surveyCost) },
    { heading: "Programme", optional: true, cell: ({ programmeBudget }) => money(programmeBudget) },
    ...names.map(lossUnder),
  ];
  return page(
    paragraph(assumedCost({ warnings }), width),
    paragraph(describePlan(summary), width),
    `Expected loss, by how the sample is shared:\n${table(rows, columns, width)}`,
    paragraph(
      ["* marks the best, and ± is one Monte Carlo error.", "--out FILE gives each area's sample size."],
      width,
    ),
    paragraph(
      [...describeCountry(summary), ...describeAssumptions(summary), ...describeContender(summary.contender)],
      width,
    ),
  );
}
