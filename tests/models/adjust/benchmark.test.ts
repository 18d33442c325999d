import { describe, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { areas, fayHerriot, formulaResults, outcomes } from "../../support/formulas.js";
import { column, expectClose } from "../../support/numbers.js";

const Z = 1.959963984540054;

describe.each(Object.entries(formulaResults("benchmarks")))("benchmarking by %s", (benchmarkMethod, expected) => {
  const options = { ...fayHerriot, estimate: "y", variance: "v", population: "population", benchmarkMethod };

  test.each([
    ["national", { benchmark: 12.5 }],
    ["regional", { benchmark: "direct", benchmarkBy: "region" }],
  ])("to %s figures makes the moves of constrained least squares in R", (level, figures) => {
    const result = estimate(areas, { ...options, ...figures });
    const { estimate: moved, se } = expected[level];
    expectClose(column(result, "estimate"), moved, 1e-8);
    expectClose(column(result, "se"), se, 1e-8);
    expectClose(
      column(result, "upper"),
      moved.map((value, i) => value + Z * se[i]),
      1e-8,
    );
  });
});

test("the survey's own figure is the weighted mean of its records, whatever the populations", () => {
  const records = outcomes.map((row, i) => ({ ...row, w: 1 + (i % 7) }));
  const frame = [..."ABCDEFGHIJ"].map((area, i) => ({ area, people: 1000 * (10 - i) }));
  const result = estimate(records, {
    area: "area",
    value: "a",
    weight: "w",
    frame,
    population: "people",
    method: "composite",
    benchmark: "direct",
  });
  const mean = (rows, value, weight) =>
    rows.reduce((total, row) => total + row[weight] * row[value], 0) /
    rows.reduce((total, row) => total + row[weight], 0);
  expectClose(mean(result.areas, "estimate", "population"), mean(records, "a", "w"));
});
