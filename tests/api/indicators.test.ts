import { expect, test } from "vitest";
import { decide, estimate, simulate, validate } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";
import { sum } from "../../src/numerics/vectors.js";
import { column, expectClose, refusal, warningCodes } from "../support/numbers.js";

const AREAS = 12;
function survey(seed, sizeOf = (area) => 10 + 4 * area) {
  const random = createRandom(seed);
  return Array.from({ length: AREAS }, (_, area) =>
    Array.from({ length: sizeOf(area) }, () => {
      const income = Math.exp(7 + 0.1 * (area % 4) + 0.6 * random.normal());
      return { area, income, food: income * random.uniform(), line: 700 + 200 * random.uniform(), weight: 50 };
    }),
  ).flat();
}
const rows = survey(1);
const frame = Array.from({ length: AREAS + 1 }, (_, area) => ({ area, people: 50 * (10 + 4 * area) }));
const columns = { area: "area", value: "income", weight: "weight" };
const run = (options, data = rows) => estimate(data, { ...columns, ...options });

test("each of several indicators gets the model and the unit that it would get alone", () => {
  const { areas, summary } = run({ indicator: "rate,mean,gap,gini", below: 800, percent: true });
  const alone = {
    rate: { below: 800, percent: true },
    mean: {},
    gap: { indicator: "gap", below: 800, percent: true },
    gini: { indicator: "gini", percent: true },
  };
  for (const { name, model } of summary.components) {
    const expected = run(alone[name]);
    const own = { areas: areas.filter(({ component }) => component === name) };
    for (const field of ["estimate", "se", "lower"]) expectClose(column(own, field), column(expected, field), 1e-6);
    expect(model).toMatchObject({ method: expected.summary.method, unit: name === "mean" ? null : "percent" });
  }
});

test("a column that holds one line gives what that number does", () => {
  const data = rows.map((row) => ({ ...row, line: 800 }));
  expectClose(column(run({ below: "line" }, data), "se"), column(run({ below: 800 }, data), "se"));
});

test("`target` says which indicator to decide on", () => {
  const options = { ...columns, below: 800, threshold: 0.07, penalty: 3 };
  const chosen = decide(rows, { ...options, indicator: "gini,gap", target: "gap" });
  expectClose(column(chosen, "probability"), column(decide(rows, { ...options, indicator: "gap" }), "probability"));
  expect(refusal(() => decide(rows, { ...options, indicator: "gini,gap" })).message).toMatch(/`target/);
});

test("the summary has the line that a share of the median came to", () => {
  const incomes = rows.map(({ income }) => income).sort((a, b) => a - b);
  const median = (incomes[rows.length / 2 - 1] + incomes[rows.length / 2]) / 2;
  expectClose(run({ below: "60%median" }).summary.below, 0.6 * median);
});

test("a total is modelled per head, so it is the population times the mean where the weights add up to that", () => {
  const options = { strata: "area", frame, population: "people", method: "fay-herriot" };
  const [total, mean] = [run({ ...options, indicator: "total" }), run(options)];
  for (const field of ["estimate", "se", "upper"])
    expectClose(
      column(total, field),
      mean.areas.map((row) => row[field] * row.population),
      1e-6,
    );
  expect(warningCodes(run({ indicator: "total" }))).toContain("totals-without-population");
});

test("totals are benchmarked by their sum, and a Gini is not benchmarked", () => {
  const options = { frame, population: "people", benchmark: 3e7 };
  expectClose(sum(column(run({ ...options, indicator: "total" }), "estimate")), 3e7);
  expect(refusal(() => run({ ...options, indicator: "gini" })).message).toMatch(/does not follow/);
});

test("a group's total is the sum of its areas', and it has no Gini", () => {
  const regions = frame.map((row) => ({ ...row, region: row.area < 5 ? "East" : "West" }));
  const result = run({ indicator: "total,gini", frame: regions, population: "people", group: "region" });
  const totals = result.areas.filter(({ area, component }) => area < 5 && component === "total");
  const [total, gini] = result.groups;
  expectClose(total.estimate, sum(totals.map((row) => row.estimate)));
  expect(total.se).toBeGreaterThanOrEqual(0.99 * Math.hypot(...totals.map((row) => row.se)));
  expect(gini).toMatchObject({ component: "gini", estimate: null, se: null });
  expect(warningCodes(result)).toContain("group-not-an-average");
});

test("the interval of a headcount stops at 0", () => {
  expect(Math.min(...column(run({ indicator: "total", below: 500, method: "direct" }), "lower"))).toBe(0);
});

test("a model takes a small sample's Gini without its bias, and leaves out a sample of one", () => {
  const result = run(
    { indicator: "gini", method: "fay-herriot" },
    survey(2, (area) => (area === 0 ? 1 : 4)),
  );
  const [single, ...others] = result.areas;
  expect(single).toMatchObject({ direct: 0, shrinkage: 1 });
  expect(warningCodes(result)).toContain("sample-too-small");
  expectClose(result.summary.mean, ((4 / 3) * sum(others.map(({ direct }) => direct))) / others.length, 1e-6);
});

test("a ratio of a part to its whole is known to be a share", () => {
  expect(run({ value: "food", indicator: "ratio", denominator: "income" }).summary.unit).toBe("proportion");
  expect(run({ indicator: "ratio", denominator: "food" }).summary.unit).toBeNull();
});

test("validation measures the same indicators in its own sample", () => {
  const asked = { indicator: "gap,median", below: 800 };
  const against = survey(3);
  const { areas } = validate(run(asked).areas, {
    against,
    againstValue: "income",
    againstIndicator: asked.indicator,
    againstBelow: 800,
  });
  const byComponent = (result, field) =>
    [...result].sort((a, b) => a.component.localeCompare(b.component) || a.area - b.area).map((row) => row[field]);
  expectClose(
    byComponent(areas, "validation"),
    byComponent(run({ ...asked, method: "direct" }, against).areas, "direct"),
  );
});

test.each([
  { indicator: "gap", below: "line" },
  { below: "60%median" },
  { indicator: "gini" },
  { indicator: "ratio", value: "food", denominator: "income" },
])("a simulation takes the whole file's %j as the truth", (options) => {
  const truth = column(run({ ...options, method: "direct" }), "direct");
  const settings = { fraction: 0.5, threshold: truth[3], penalty: 2, replications: 3, compare: "direct" };
  expectClose(column(simulate(rows, { ...columns, ...options, ...settings }), "truth"), truth);
});
