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

test.each([20, 40])(
  "a rate benchmarked to %d%% has its interval widened, and squeezed toward the bound",
  (benchmark) => {
    const options = {
      ...fayHerriot,
      count: "count",
      size: "n",
      percent: true,
      transform: "logit",
      population: "population",
    };
    const moved = estimate(areas, { ...options, benchmark, benchmarkMethod: "difference" }).areas;
    estimate(areas, options).areas.forEach((before, i) => {
      // The distribution is widened on the logit scale, then squeezed toward the bound that the estimate moves to.
      const bound = moved[i].estimate > before.estimate ? 100 : 0;
      const squeeze = (bound - moved[i].estimate) / (bound - before.estimate);
      const [low, high] = [before.lower, before.upper].map((end) => Math.log(end / (100 - end)));
      const upper = (low + high) / 2 + ((high - low) / 2) * (moved[i].se / before.se / squeeze);
      expectClose(moved[i].upper, bound + squeeze * (100 / (1 + Math.exp(-upper)) - bound));
    });
  },
);
