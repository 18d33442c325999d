import { expect, test } from "vitest";
import { judge } from "../../../src/analysis/judgement.js";
import { decideOn, prepareDecision } from "../../../src/api/decide.js";
import { decidingTasks } from "../../../src/app/work/deciding.js";
import { reportFrom, reportText } from "../../../src/report/page/encoding.js";
import { reportOf } from "../../../src/report/page/report.js";
import { manyAreas } from "../../support/many-areas.js";

const options = { area: "area", estimate: "y", se: "se", population: "people", threshold: 11, penalty: 5, budget: 1e6 };
const { basis, judgements } = prepareDecision(manyAreas(10_500), options);
const report = reportOf(decideOn(basis, judgements), basis);
const text = reportText(report);

test("a report of many areas opens with every number and field as it was, though its distributions are bytes", () => {
  const opened = reportFrom(text);
  expect(text).toContain('"quantiles":{"$bytes":');
  expect(JSON.stringify(opened.result)).toBe(JSON.stringify(report.result));
  const bytesOf = ({ basis }) => Buffer.from(basis.evidence.predictive.quantiles.buffer);
  expect(bytesOf(opened).equals(bytesOf(report))).toBe(true);
});

test("leaving out the comparison of the provisions changes nothing else", () => {
  const tasks = decidingTasks();
  tasks.load(reportFrom(text).basis);
  const expected = judge(basis, { ...judgements, threshold: 10.5 }).shares;
  const first = tasks.judgeBriefly({ ...judgements, threshold: 10.5 }).shares;
  expect(expected.statuses).toContain("unfunded");
  expect(JSON.stringify(first)).toBe(JSON.stringify({ ...expected, compared: [] }));
});
