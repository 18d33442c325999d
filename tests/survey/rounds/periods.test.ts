import { expect, test } from "vitest";
import { periodsOf } from "../../../src/survey/rounds/periods.js";

const read = (labels: string[], codes?: string[]) => periodsOf(labels, { file: "survey.csv", column: "round" }, codes);

test.each([
  [["2019", "2020", "2023"], [0, 1, 4], "year"],
  [["2022-Q4", "2023 Q1", "Q3 2023"], [0, 1, 3], "quarter"],
  [["2010/11", "2011-12", "2013/2014"], [0, 1, 3], "year"],
  [["1999/00", "2000/01"], [0, 1], "year"],
  [["2011-12", "2012-01", "2012-03"], [0, 1, 3], "month"],
  [["202211", "202301"], [0, 2], "month"],
  [["Dec 2022", "January 2023", "Apr-23"], [0, 1, 4], "month"],
  [["2022-12-31", "2023-03-31", "2023-06-30"], [0, 1, 2], "quarter"],
  [["01/10/2022", "01/04/2023"], [0, 1], "half-year"],
  [["10/01/2022", "04/01/2023"], [0, 1], "half-year"],
  [["Wave 2", "Wave 9", "wave 10"], [0, 7, 8], "period"],
  [["2010-2014", "2015–2019"], [0, 5], "year"],
  [["Apr 2020-Mar 2021", "Apr 2021-Mar 2022"], [0, 1], "year"],
])("%j are put in order, with their gaps", (names, times, unit) => {
  const periods = read(names.toReversed());
  expect(periods).toMatchObject({ names, unit, notices: [] });
  expect([...periods.times]).toEqual(times);
});

test("dates that keep to no calendar are counted in fractions", () => {
  const { times, unit } = read(["2020-03-02", "2021-03-09", "2022-09-01"]);
  expect([unit, times[1], times[2]]).toEqual([
    "year",
    expect.closeTo(372 / 365.25, 9),
    expect.closeTo(913 / 365.25, 9),
  ]);
});

test("labels that tell no time are ordered by their codes", () => {
  expect(read(["Endline", "Baseline"], ["3", "1"]).names).toEqual(["Baseline", "Endline"]);
});

test("a round is found under another spelling", () => {
  expect(["Q2 2023", "2023q1", "2023-Q3"].map(read(["2023-Q1", "2023-Q2"]).find)).toEqual([1, 0, -1]);
});

test.each([
  [["2015-2019", "2016-2020"]],
  [["2019 5-year", "2022 5-year"]],
  [["Jan 2020-Dec 2020", "Apr 2020-Mar 2021"]],
])("%j overlap", (labels) => expect(read(labels).notices).toMatchObject([{ code: "overlapping-rounds" }]));

test.each([
  [["before", "after"], /cannot be put in order/],
  [["2020", "2021", "latest"], /"latest" beside "2020"/],
  [["2020"], /only one period/],
  [["2023-Q1", "Q1 2023"], /same time/],
  [["03/04/2020", "05/06/2021"], /day or the month/],
  [Array.from({ length: 61 }, (_, k) => String(k)), /limit is 60/],
])("%j are refused", (labels, message) => expect(() => read(labels)).toThrow(message));
