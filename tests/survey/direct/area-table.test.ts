import { expect, test } from "vitest";
import { decide, estimate } from "../../../src/index.js";
import { normalQuantile } from "../../../src/numerics/normal.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";
import { districtRows, figures, messageOf, ofTable } from "../support.js";

const rows = districtRows();
const changed = (cells) => rows.with(2, { ...rows[2], ...cells });

test("confidence limits give the standard error, from one side where the other is cut at 0", () => {
  const table = [
    { district: "A", rate: 20, low: 20 - 1.6448536 * 2, high: 20 + 1.6448536 * 2 },
    { district: "B", rate: 1, low: 0, high: 1 + 1.6448536 * 3 },
  ];
  const limits = { se: undefined, lower: "low", upper: "high", moeLevel: 90 };
  expectClose(column(ofTable(table, limits), "directSe"), [2, 3], 1e-7);
  expect(refusal(() => ofTable(table, { ...limits, lower: "high", upper: "low" })).message).toMatch(/swapped/);
});

test("a count over a denominator has the margin of a proportion, or of a ratio where that fails", () => {
  const table = [
    { district: "A", poor: 300, moe: 50, all: 1000, allMoe: 100 },
    { district: "B", poor: 500, moe: 30, all: 1000, allMoe: 80 },
    { district: "C", poor: 100, moe: 40, all: 1000, allMoe: "*****" },
    { district: "D", poor: 0, moe: 12, all: 0, allMoe: 12 },
  ];
  const options = {
    estimate: "poor",
    se: undefined,
    moe: "moe",
    moeLevel: 90,
    denominator: "all",
    denominatorMoe: "allMoe",
  };
  const result = ofTable(table, options);
  expect(column(result, "direct")).toEqual([30, 50, 10, null]);
  // The margins, in points, are √(50² − 30²)/10, √(30² + 40²)/10 and 40/10.
  expectClose(column(result, "directSe").slice(0, 3), [4 / 1.645, 5 / 1.645, 4 / 1.645]);
  expect(refusal(() => ofTable(table, { ...options, estimate: "all", denominator: "poor" })).message).toMatch(
    /above its denominator/,
  );
});

test.each(["±", "± ", "+/-", "+/− ", "+-"])("a margin may begin with %j, but a standard error may not", (sign) => {
  const signed = rows.map((row) => ({ ...row, se: `${sign}${row.se}` }));
  const asMargin = { se: undefined, moe: "se", moeLevel: 90 };
  expect(figures(ofTable(signed, asMargin))).toEqual(figures(ofTable(rows, asMargin)));
  expect(refusal(() => ofTable(signed)).message).toMatch(/like a margin of error.*moe/);
});

test.each(["E", " E", "(u)", " [u]", "**", "†", "p"])(
  "a figure followed by %j keeps its number, with a note",
  (sign) => {
    const result = ofTable(changed({ rate: `${rows[2].rate}${sign}` }));
    expect(figures(result)).toEqual(figures(ofTable(rows)));
    expect(result.areas[2].note).toContain(sign.replace(/[ ()]/g, ""));
  },
);

test("F is no figure, and a multiplier is no flag", () => {
  expect(ofTable(changed({ rate: "F" })).areas[2]).toMatchObject({
    direct: null,
    note: expect.stringMatching(/unreliable/),
  });
  for (const rate of ["12k", "1.2M", "$1.2B"])
    expect(refusal(() => ofTable(changed({ rate }))).message).toMatch(/not a number/);
});

test("an open-ended median is evidence for the model, though it is no direct estimate", () => {
  const medians = rows.map(({ district, rate, se }) => ({ district, median: 2000 * rate + 20_000, se: 1000 * se }));
  const options = { area: "district", estimate: "median", se: "se", threshold: 15_000, direction: "below", penalty: 5 };
  const poorest = (median, se, more = {}) =>
    decide(medians.with(0, { district: "D1", median, se }), { ...options, ...more }).areas[0];
  expect(poorest("2,500-", "***")).toMatchObject({ action: "intervene", direct: null, directSe: null });
  expect(poorest(2499, -333333333).action).toBe("intervene");
  expect(poorest("2,500-", "***", { missing: "2500" }).action).toBe("none");
  expect(poorest("70,000-", "***").estimate).toBe(poorest("", "").estimate);
});

test.each([{}, { method: "fay-herriot", transform: "log" }])(
  "an open-ended median far below skewed incomes stays the lowest under %j",
  (model) => {
    const incomes = Array.from({ length: 200 }, (_, i) =>
      Math.round(65_000 * Math.exp(0.6 * normalQuantile((i + 0.5) / 200))),
    );
    const table = incomes.map((median, i) => ({ district: `D${i}`, median, se: 0.2 * median }));
    const run = (median, se) =>
      estimate([{ district: "X", median, se }, ...table], { area: "district", estimate: "median", se: "se", ...model });
    const result = run("2,500-", "***");
    // Every other estimate has a relative error of a fifth, and so must the bound.
    expectClose(column(result, "estimate"), column(run(2500, 500), "estimate"), 1e-6);
    expect(result.areas[0].rank).toBe(201);
    expect(warningCodes(result)).not.toContain("unsampled");
    expect(result.areas[0].note).not.toMatch(/predicted/);
  },
);

test("a count whose sample size or denominator is missing draws a warning", () => {
  const table = [10, "", 30].map((all, i) => ({ district: `D${i}`, poor: 4, all, se: 1 }));
  const asCounts = { estimate: undefined, se: undefined, count: "poor", size: "all" };
  for (const options of [asCounts, { estimate: "poor", denominator: "all" }])
    expect(messageOf(ofTable(table, options), "count-without-base")).toMatch(/"all" is empty for 1 area with a count/);
});

test("undeclared codes in estimates and covariates, and unused declared ones, draw warnings", () => {
  const plain = { percent: false };
  expect(messageOf(ofTable(changed({ rate: -999 }), plain), "looks-like-missing-code")).toMatch(/missing: "-999"/);
  expect(warningCodes(ofTable(changed({ rate: -999 }), { ...plain, missing: "-999" }))).toEqual([]);
  expect(warningCodes(ofTable(rows, { missing: "-999" }))).toEqual(["missing-code-unused"]);
  const withCovariate = estimate(changed({ people: 9999999 }), {
    area: "district",
    estimate: "rate",
    se: "se",
    covariates: "people",
  });
  expect(messageOf(withCovariate, "looks-like-missing-code")).toMatch(/"people": 9999999/);
});

test("a negative estimate among proportions is named when the threshold is in percent", () => {
  const proportions = changed({ rate: -4 }).map((row) => ({ ...row, rate: row.rate / 100, se: row.se / 100 }));
  const { warnings } = decide(proportions, {
    area: "district",
    estimate: "rate",
    se: "se",
    threshold: "25%",
    penalty: 5,
  });
  expect(warnings.find(({ code }) => code === "not-a-rate")?.areas).toEqual(["D3"]);
});
