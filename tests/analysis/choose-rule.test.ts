import { expect, test } from "vitest";
import { decide } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";

const options = { area: "area", estimate: "y", se: "se", threshold: 1, penalty: 10 };

/** The covariate explains a tenth of the variance between areas. */
function country(areas) {
  const random = createRandom(12);
  return Array.from({ length: areas }, (_, area) => {
    const x = random.normal();
    return { area, x, y: x + 3 * random.normal() + random.normal(), se: 1 };
  });
}

test("a weak covariate leads to the posterior rule once there are enough areas to be sure of it", () => {
  const ruleOf = (areas, more) => decide(country(areas), { ...options, covariates: "x", ...more }).summary.rule;
  expect([ruleOf(40), ruleOf(1000), ruleOf(1000, { defaults: "0.1" })]).toEqual(["hedged", "posterior", "hedged"]);
});

test("earlier rounds lead to the posterior rule, since the hedged one would set most of them aside", () => {
  const random = createRandom(13);
  const rows = country(30).flatMap((row) => [2022, 2023].map((year) => ({ ...row, year, y: row.y + random.normal() })));
  expect(decide(rows, { ...options, period: "year" }).summary.rule).toBe("posterior");
  expect(decide(rows, { ...options, where: "year=2023" }).summary.rule).toBe("hedged");
});
