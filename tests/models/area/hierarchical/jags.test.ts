import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decide } from "../../../../src/index.js";

// From scripts/hierarchical-fixture.R. Its 60,000 draws err by about a hundredth of a standard deviation.
const cases = JSON.parse(readFileSync("tests/fixtures/hierarchical/jags.json", "utf8"));

describe.each(Object.keys(cases))("the posterior of the %s case is that of JAGS", (name) => {
  const { areas: rows, threshold, posterior } = cases[name];
  const shape =
    name === "published"
      ? { estimate: "y", se: "se", population: "population" }
      : { count: "count", size: "n", units: "units" };
  const { areas, summary } = decide(
    rows.map((row, area) => ({ area, ...row })),
    { area: "area", ...shape, covariates: "x", method: "hierarchical", threshold, penalty: 10 },
  );
  const uncertain = [...areas.keys()].filter((area) => posterior.sd[area] > 0);

  test("in its means and standard deviations", () => {
    expect(summary.coefficients.map((term) => term.name.slice(0, 4))).toEqual(["(int", "x", "log("]);
    for (const area of uncertain) {
      expect(Math.abs(areas[area].estimate - posterior.mean[area])).toBeLessThan(0.04 * posterior.sd[area]);
      expect(Math.abs(areas[area].se / posterior.sd[area] - 1)).toBeLessThan(0.04);
    }
    expect(Math.abs(summary.betweenVariance / posterior.variance - 1)).toBeLessThan(0.05);
  });

  test("in its intervals and its chances of passing the threshold", () => {
    for (const area of uncertain) {
      // A quantile of counts can differ by one unit where a probability lies close to 2.5%.
      const allowance = 0.15 * posterior.sd[area] + 1.001 / (rows[area].units ?? Infinity);
      expect(Math.abs(areas[area].lower - posterior.lower[area])).toBeLessThan(allowance);
      expect(Math.abs(areas[area].upper - posterior.upper[area])).toBeLessThan(allowance);
      expect(Math.abs(areas[area].probability - posterior.above[area])).toBeLessThan(0.02);
    }
  });
});
