import { describe, expect, test } from "vitest";
import { COLUMNS, drawPanel } from "../../../bench/panels.js";
import { decide, estimate } from "../../../src/index.js";
import { differenceQuantiles } from "../../../src/models/area/hierarchical/rounds/change.js";
import { createRandom } from "../../../src/numerics/random.js";
import { SCORES } from "../../../src/predictive/tabulated.js";
import { sheetsOf } from "../../../src/report/sheets.js";
import { withheldReport } from "../../../src/report/withholding/withhold.js";

const counts = drawPanel("rate", 20, 4, createRandom(1));
const options = { ...COLUMNS.rate, period: "year" };
const whole = estimate(counts, options);
const figures = ({ periods }) => periods.map(({ area, period, estimate, se }) => [area, period, estimate, se]).sort();
const nearly = (result, digits) =>
  figures(result).map(([area, period, ...numbers]) => [
    area,
    period,
    ...numbers.map((value) => expect.closeTo(value, digits)),
  ]);

test("auto borrows over time, and reports the last round with its change", () => {
  expect(whole.summary).toMatchObject({ method: "hierarchical", scale: "logit", period: "2018", periodUnit: "year" });
  expect(whole.periods).toHaveLength(80);
  const [before, last] = whole.periods.slice(2, 4);
  expect(whole.areas[0]).toMatchObject({
    estimate: last.estimate,
    lower: last.lower,
    change: last.estimate - before.estimate,
  });
  expect(sheetsOf(whole).find(({ name }) => name === "Rounds").rows).toEqual(whole.periods);
});

test("with many areas, its means agree with the Rao–Yu model's that has an intercept for each round", () => {
  const rows = drawPanel("mean", 300, 4, createRandom(2)).map((row) => ({
    ...row,
    y: row.y + 3 * (row.year % 2),
    round: `r${row.year}`,
  }));
  const ours = estimate(rows, { ...COLUMNS.mean, period: "year" }).areas;
  estimate(rows, { ...COLUMNS.mean, period: "year", method: "temporal", covariates: "x,round" }).areas.forEach(
    (row, i) => {
      expect(Math.abs(ours[i].estimate - row.estimate) / row.se).toBeLessThan(0.25);
      expect(Math.abs(ours[i].se / row.se - 1)).toBeLessThan(0.06);
      expect(
        Math.abs((ours[i].changeUpper - ours[i].changeLower) / (row.changeUpper - row.changeLower) - 1),
      ).toBeLessThan(0.1);
    },
  );
});

test("the difference of two correlated normal values has its exact quantiles", () => {
  const found = differenceQuantiles(
    SCORES,
    SCORES.map((z) => 1 + 1.5 * z),
    0.9,
  );
  const sd = Math.sqrt(1 + 2.25 - 2.7);
  for (const z of [-2, 0, 2]) expect(Math.abs((found[SCORES.indexOf(z)] - 1) / sd - z)).toBeLessThan(0.04);
});

test("decide acts on the round named, and the first round has no change", () => {
  const { areas, periods } = decide(counts, { ...options, at: 2015, threshold: 0.2, penalty: 2 });
  expect(periods).toEqual(whole.periods);
  expect(areas[0]).toMatchObject({ estimate: periods[0].estimate, change: null });
});

test("the order of the rows does not matter", () => {
  expect(figures(estimate(counts.toReversed(), options))).toEqual(figures(whole));
});

describe("records", () => {
  const records = counts.flatMap(({ area, year, n, count }) =>
    Array.from({ length: n }, (_, i) => ({ area, year, yes: Number(i < count), psu: i % 5, w: 1 + (i % 3) })),
  );
  const ofRecords = { area: "area", period: "year", value: "yes" };

  test("give what their counts give, with a frame that has a row for each round", () => {
    const frame = counts.map(({ area, year, x }) => ({ area, year, x }));
    expect(figures(estimate(records, { ...ofRecords, frame, covariates: "x" }))).toEqual(nearly(whole, 2));
  });

  test("have each round as a survey of its own", () => {
    const design = { ...ofRecords, cluster: "psu", weight: "w", strata: "area", method: "direct" } as const;
    const alone = estimate(
      records.filter(({ year }) => year === 2018),
      { ...design, period: undefined },
    ).areas;
    expect(estimate(records, design).areas).toMatchObject(
      alone.map(({ area, se }) => ({ area, se: expect.closeTo(se, 12) })),
    );
  });

  test("take unsampled areas, units and groups from a frame with one row for each area", () => {
    const frame = Array.from({ length: 21 }, (_, i) => ({ area: `A${i}`, units: 150, region: `R${i % 2}` }));
    const { areas, groups } = estimate(records, {
      ...ofRecords,
      frame,
      units: "units",
      population: "units",
      group: "region",
    });
    expect(areas[20]).toMatchObject({ area: "A20", direct: null });
    expect(areas[20].changeUpper).toBeGreaterThan(areas[20].change);
    expect(areas[0].lower * 150).toBeCloseTo(Math.round(areas[0].lower * 150), 9);
    expect(groups).toHaveLength(2);
  });
});

test.each(["auto", "temporal"] as const)(
  "under %s, a covariate taken from another round adds its variance",
  (method) => {
    const rows = drawPanel("mean", 20, 4, createRandom(3));
    const [given, borrowed] = [rows.with(3, { ...rows[3], y: null, x: rows[2].x }), rows.toSpliced(3, 1)].map((some) =>
      estimate(some, { ...COLUMNS.mean, period: "year", method }),
    );
    const steps = rows.flatMap(({ year, x }, i) => (year === 2018 && i > 3 ? (x - rows[i - 1].x) ** 2 : []));
    const added = (given.summary.coefficients[1].estimate ** 2 * steps.reduce((a, b) => a + b)) / steps.length;
    expect([given, borrowed].map(({ areas }) => areas[0].note.includes("x taken from another round"))).toEqual([
      false,
      true,
    ]);
    expect((borrowed.areas[0].se ** 2 - given.areas[0].se ** 2) / added).toBeCloseTo(1, 1);
  },
);

test("a small sample is withheld in every round, with any change that would reveal it", () => {
  const rows = counts.with(78, { ...counts[78], n: 4, count: 1 });
  const { result } = withheldReport(
    { result: estimate(rows, { ...options, covariates: undefined, method: "direct" }) },
    5,
  );
  expect(result.periods[78]).toMatchObject({ period: "2017", direct: null, directSe: null, estimate: null });
  expect(result.periods[79].direct).not.toBeNull();
  expect([result.areas[19].change, result.areas[18].change]).toEqual([null, expect.any(Number)]);
  const modelled = withheldReport({ result: estimate(rows, options) }, 5).result.periods[78];
  expect(modelled).toMatchObject({ direct: null, shrinkage: null, estimate: expect.any(Number) });
});

test.each([
  ["an area twice in one round", [...counts, counts[1]], {}, /repeated within one round/],
  ["the bootstrap", counts, { mse: "bootstrap" }, /no bootstrap.*Leave/],
  [
    "a round without a yes",
    counts.map((row) => (row.year === 2016 ? { ...row, count: 0 } : row)),
    {},
    /In the round "2016"/,
  ],
  ["a single round", counts, { where: "year=2016" }, /only one period/],
  ["an unknown round", counts, { at: 2030 }, /one of the rounds "2015"/],
  ["a row without a round", counts.with(2, { ...counts[2], year: null }), {}, /names no round/],
  ["a model of one round", counts, { method: "logit" }, /cannot use/],
  [
    "Rao–Yu without rounds",
    counts,
    { method: "temporal", period: undefined, where: "year=2016" },
    /needs several rounds/,
  ],
  ["areas that never return", counts.map((row) => ({ ...row, area: row.area + row.year })), {}, /in two rounds/],
])("%s is refused", (_, rows, more, message) => expect(() => estimate(rows, { ...options, ...more })).toThrow(message));

test("an area that is spelt in another way in one round of a table draws a warning", () => {
  const codesFor = (later) => {
    const table = [2022, 2023].flatMap((year) =>
      [year === 2022 ? "North" : later, "East", "South", "West"].map((area, i) => ({
        area,
        year,
        y: i + (year % 3),
        se: 1,
      })),
    );
    return estimate(table, { area: "area", period: "year", estimate: "y", se: "se" }).warnings.map(({ code }) => code);
  };
  expect(codesFor("NORTH")).toContain("look-alike-codes");
  expect(codesFor("North")).not.toContain("look-alike-codes");
});
