import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import fixture from "../../fixtures/borrowing.json" with { type: "json" };

const { rows, ...expected } = fixture.panel;
const options = { area: "area", period: "year", estimate: "y", se: "se", covariates: "x", method: "temporal" } as const;
const { areas, periods, summary } = estimate(rows, options);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test("the parameters are metafor's, with a skipped year and missing rounds", () => {
  expect([summary.betweenVariance, summary.periodVariance, summary.autocorrelation]).toEqual(near(expected.theta, 3));
});

test("every round's estimate and error, and each change's, are those of the dense formulas", () => {
  expect(periods.map(({ estimate }) => estimate)).toEqual(near(expected.estimate, 3));
  expect(periods.map(({ se }) => se)).toEqual(near(expected.se, 3));
  expect(areas.map(({ change, changeUpper }) => (changeUpper - change) / 1.959964)).toEqual(near(expected.changeSe, 3));
});

test("the results follow the data's units and origin", () => {
  const moved = rows.map((row) => ({ ...row, y: row.y && 1e9 + 1000 * row.y, se: 1000 * row.se }));
  expect(estimate(moved, options).areas.map(({ estimate }) => (estimate - 1e9) / 1000)).toEqual(
    near(
      areas.map(({ estimate }) => estimate),
      5,
    ),
  );
});

test("two rounds leave the autocorrelation unknown, and say so", () => {
  const { summary, warnings } = estimate(rows, { ...options, where: "year>=2019" });
  expect(summary.autocorrelation).toBeNull();
  expect(warnings.map(({ code }) => code)).toContain("autocorrelation-unknown");
});
