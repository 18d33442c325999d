import { describe, expect, test } from "vitest";
import { estimate, simulate } from "../../../../src/index.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { logistic, logit } from "../../../../src/predictive/links.js";

const random = createRandom(8);
const rows = Array.from({ length: 30 }, (_, area) => {
  const units = 3 + area * area;
  const n = area === 0 ? 3 : area === 1 ? 1 : area === 2 ? 0 : 2 + area;
  return { area, units, n, count: area === 0 ? 2 : random.binomial(n, logistic(-1 + 0.7 * random.normal())) };
});
const counts = { area: "area", count: "count", size: "n", units: "units" };
const names = ({ summary }) => summary.coefficients.map(({ name }) => name);

describe("with the units known", () => {
  const { areas, summary } = estimate(rows, counts);

  test("auto takes the model, and says what it assumed", () => {
    expect(summary).toMatchObject({ method: "hierarchical", scale: "logit" });
    expect(summary.assumptions).toMatch(/logit scale.*own units/);
  });

  test("a fully counted area has no error", () => {
    expect(areas[0]).toMatchObject({ estimate: 2 / 3, se: 0, lower: 2 / 3, upper: 2 / 3, shrinkage: 0 });
  });

  test("an interval ends on rates that the area can have", () => {
    for (const area of [1, 2, 3])
      for (const end of [areas[area].lower, areas[area].upper])
        expect(end * rows[area].units).toBeCloseTo(Math.round(end * rows[area].units), 9);
  });

  test("neither the seed nor the order of the rows changes an estimate", () => {
    const again = estimate(rows.toReversed(), { ...counts, seed: 99 }).areas.toReversed();
    expect(again.map((row) => [row.estimate, row.se])).toEqual(areas.map((row) => [row.estimate, row.se]));
  });

  test("another method says that it has no use for them", () => {
    const codes = (options) => estimate(rows, { ...counts, ...options }).warnings.map(({ code }) => code);
    expect(codes({ method: "logit" })).toContain("units-unused");
    expect(codes({})).not.toContain("units-unused");
  });

  test("a simulation samples without replacement", () => {
    const country = rows.map(({ area, units }) => ({
      area,
      units,
      n: area === 5 ? units : Math.ceil(units / 2),
      truth: Math.floor(units / 3) / units,
    }));
    const { areas: scored } = simulate(country, {
      units: "units",
      threshold: 0.3,
      penalty: 5,
      compare: "direct",
      replications: 4000,
    });
    expect(scored[5].mse).toBeCloseTo(0, 12);
    const { units, n, truth } = country[9];
    expect(scored[9].mse / (((truth * (1 - truth)) / n) * ((units - n) / (units - 1)))).toBeCloseTo(1, 1);
  });
});

test.each([
  [2, /fewer units than the 3 in the area's sample/],
  [4.5, /not a whole number of units/],
  [null, /gives no number of units/],
])("units of %s are refused, with the place", (units, message) => {
  const attempt = () => estimate(rows.with(0, { ...rows[0], units }), counts);
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(/row 1, column "units"/);
});

describe("the data choose a covariate's scale", () => {
  const country = (covariateOf, effectOf) =>
    Array.from({ length: 80 }, (_, area) => {
      const x = covariateOf(random.normal());
      return { area, x, n: 150, count: random.binomial(150, logistic(effectOf(x) + 0.15 * random.normal())) };
    });
  const termsOf = (...shape) =>
    names(estimate(country(...shape), { area: "area", count: "count", size: "n", covariates: "x" })).slice(1);

  test("the logit of an earlier rate", () =>
    expect(
      termsOf(
        (z) => 100 * logistic(2 * z),
        (x) => logit(x / 100),
      ),
    ).toEqual(["logit(x)"]));
  test("the log of a skewed amount", () =>
    expect(
      termsOf(
        (z) => 500 * Math.exp(z),
        (x) => 6 - Math.log(x),
      ),
    ).toEqual(["log(x)"]));
  test("the covariate itself", () =>
    expect(
      termsOf(
        (z) => 100 * logistic(2 * z),
        (x) => x / 25 - 2,
      ),
    ).toEqual(["x"]));
  test("a curve where the line bends", () =>
    expect(
      termsOf(
        (z) => z,
        (x) => x - 0.25 * x * x,
      ),
    ).toEqual(["x", "(curvature)"]));
});

test("published estimates give the same answer in any units", () => {
  const table = Array.from({ length: 20 }, (_, area) => ({
    area,
    x: random.normal(),
    y: 3 * random.normal(),
    se: 1 + (area % 3),
  }));
  const options = { area: "area", estimate: "y", se: "se", covariates: "x" };
  const plain = estimate(table, options).areas;
  const moved = estimate(
    table.map((row) => ({ ...row, x: row.x - 1e7, y: 1e9 + 1e-3 * row.y, se: 1e-3 * row.se })),
    options,
  ).areas;
  for (const [area, row] of moved.entries()) {
    expect(1e3 * (row.estimate - 1e9)).toBeCloseTo(plain[area].estimate, 2);
    expect(1e3 * row.se).toBeCloseTo(plain[area].se, 2);
  }
});

test.each([
  [0.04, "logit"],
  [0.4, "identity"],
])("published rates near %d give the same as proportions and as percentages, on the %s scale", (centre, scale) => {
  const table = Array.from({ length: 20 }, (_, area) => ({ area, y: centre + 0.035 * Math.sin(area), se: 0.02 }));
  const options = { area: "area", estimate: "y", se: "se" };
  const shares = estimate(table, options);
  const points = estimate(
    table.map((row) => ({ ...row, y: 100 * row.y, se: 2 })),
    { ...options, percent: true },
  );
  expect([shares.summary.scale, points.summary.scale]).toEqual([scale, scale]);
  for (const [area, row] of shares.areas.entries()) {
    expect(100 * row.estimate).toBeCloseTo(points.areas[area].estimate, 6);
    expect(row.lower).toBeGreaterThan(0);
  }
});
