import { describe, expect, test } from "vitest";
import { decide, estimate } from "../../../src/index.js";
import { transformed } from "../../../src/models/adjust/transform.js";
import { column, expectClose, refusal } from "../../support/numbers.js";

const rows = [33, 29, 25.5, 18, 40, 22, 31, 27].map((y, i) => ({
  area: `D${i}`,
  y,
  se: i === 2 ? 0 : 2 + i / 2,
  people: 100 + 30 * i,
}));
const given = { area: "area", estimate: "y", se: "se", population: "people", zeroIsExact: true };
const meanOf = ({ areas }) => areas.reduce((total, row) => total + row.population * row.estimate, 0) / 1640;

test("the arcsine takes a given variance by the delta method, whatever the sample size", () => {
  const sample = {
    estimate: Float64Array.of(0.2, 0, 1),
    variance: Float64Array.of(1e-4, 1e-2, 0),
    size: Float64Array.of(25, 25, 25),
  };
  expectClose(transformed({ ...sample, rateScale: 1, binomial: false }, "arcsine", []).variance, [
    1e-4 / 0.64,
    0.01,
    0,
  ]);
  expectClose(transformed({ ...sample, rateScale: 1, binomial: true }, "arcsine", []).variance, [0.01, 0.01, 0]);
});

describe("a benchmark", () => {
  test.each(["fay-herriot", "composite", "logit", "nonparametric"])(
    "leaves an exact value alone, with %s",
    (method) => {
      for (const benchmarkMethod of ["ratio", "difference"]) {
        const result = estimate(rows, { ...given, percent: true, method, benchmark: 30, benchmarkMethod });
        expectClose([result.areas[2].estimate, meanOf(result)], [25.5, 30], 1e-6);
      }
    },
  );

  test("cannot move a region whose values are all exact", () => {
    const regional = (figure) =>
      rows.map((row, i) => ({ ...row, region: i === 2 ? "counted" : "rest", figure: i === 2 ? figure : 30 }));
    const options = { ...given, method: "fay-herriot", benchmark: "figure", benchmarkBy: "region" };
    expect(estimate(regional(25.5), options).areas[2].estimate).toBe(25.5);
    expect(refusal(() => estimate(regional(27), options)).message).toMatch(/"counted" is exact/);
  });

  test("by ratio needs values of one sign, and by difference does not", () => {
    const less = (amount) => rows.map((row) => ({ ...row, y: row.y - amount }));
    const options = { ...given, method: "fay-herriot" };
    expect(refusal(() => estimate(less(28), { ...options, benchmark: 1 })).message).toMatch(/both signs/);
    expectClose(meanOf(estimate(less(28), { ...options, benchmark: 1, benchmarkMethod: "difference" })), 1);
    expectClose(meanOf(estimate(less(60), { ...options, benchmark: -30 })), -30);
  });

  test("changes neither the rule nor its reason, and the policy rule says that it ignores it", () => {
    const options = { ...given, method: "fay-herriot", threshold: 30, penalty: 5 };
    const { rule, ruleReason } = decide(rows, options).summary;
    expect(decide(rows, { ...options, benchmark: 29 }).summary).toMatchObject({ rule, ruleReason });
    const byPolicy = decide(rows, { ...options, benchmark: 29, rule: "policy" });
    expect(column({ areas: byPolicy.warnings }, "code")).toContain("rule-uses-sample-only");
  });
});
