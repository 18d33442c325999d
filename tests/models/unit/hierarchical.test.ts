import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { census, columns, country, gini, groupBy, mean, survey } from "../../support/census.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";

const LINE = 800;
const rate = (values) => mean(values.map((value) => Number(value < LINE)));
const options = { area: "area", value: "income", covariates: "x" };

/** Over several countries: how often the intervals cover, and the mean error. */
function study(countries, shape, draw, more, indicator) {
  const rows = Array.from({ length: countries }, (_, seed) => {
    const { households, random } = country(seed, shape);
    const areas = groupBy(households, "area");
    const known = households.map(({ income, ...row }) => row);
    return estimate(draw(households, random), { ...options, census: known, ...more }).areas.map((row) => ({
      ...row,
      truth: indicator(areas.get(row.area).map(({ income }) => income)),
    }));
  }).flat();
  return {
    coverage: mean(rows.map(({ lower, upper, truth }) => Number(lower - 1e-9 <= truth && truth <= upper + 1e-9))),
    bias: mean(rows.map((row) => row.estimate - row.truth)),
  };
}

const byChance = (chance) => (households, random) =>
  households.filter((row) => random.uniform() < chance(row)).map((row) => ({ ...row, weight: 1 / chance(row) }));

test.each([
  ["rate", { below: LINE }, rate],
  ["mean", {}, mean],
  ["Gini", { indicator: "gini" }, gini],
])("intervals for a %s cover as often as they claim in a clustered survey", (_, more, indicator) => {
  const inClusters = (households, random) =>
    [...groupBy(households, "cluster").values()]
      .filter(() => random.uniform() < 0.3)
      .flatMap((rows) => rows.slice(0, 10));
  const { coverage } = study(16, { clusterSd: 0.2 }, inClusters, { ...more, cluster: "cluster" }, indicator);
  expect(coverage).toBeGreaterThan(0.915);
  expect(coverage).toBeLessThan(0.985);
});

test.each([
  ["smoothly", ({ income }) => Math.min(1, 0.12 * (income / 1100) ** 0.7)],
  ["in a step at the line", ({ income }) => (income < LINE ? 0.24 : 0.08)],
])("weights that depend on income %s bias the nested-error model, and not this one", (_, chance) => {
  const run = (method) => study(10, {}, byChance(chance), { below: LINE, weight: "weight", method }, rate);
  expect(Math.abs(run("nested-error").bias)).toBeGreaterThan(0.06);
  const { bias, coverage } = run("auto");
  expect(Math.abs(bias)).toBeLessThan(0.012);
  expect(coverage).toBeGreaterThan(0.9);
});

test("skewed errors bias a model with normal ones, and not one that draws from the residuals", () => {
  const shape = { error: (random) => 0.6 * (1 + Math.log(random.uniform())) };
  const run = (method) =>
    study(
      8,
      shape,
      byChance(() => 0.15),
      { below: LINE, transform: "log", method },
      rate,
    ).bias;
  expect(run("nested-error")).toBeGreaterThan(0.025);
  expect(Math.abs(run("auto"))).toBeLessThan(0.012);
});

test("a line on a step of graded values counts none of that step", () => {
  const errors = [1, 2, 3, 4].map((seed) => {
    const { households, random } = country(seed);
    const graded = households.map((row) => ({ ...row, income: Math.round(2 * Math.log(row.income) - 7) }));
    const { summary } = estimate(byChance(() => 0.2)(graded, random), { ...options, census: graded, below: 7 });
    return summary.mean - mean(graded.map(({ income }) => Number(income < 7)));
  });
  expect(Math.abs(mean(errors))).toBeLessThan(0.02);
});

test("a wild income or census unit draws a warning, and no interval of a mean income passes 0", () => {
  const wild = estimate(
    survey.map((row, k) => (k === 50 ? { ...row, income: 1e7 } : row)),
    columns,
  );
  expect(wild.warnings.find(({ code }) => code === "outlying-records").areas).toEqual([survey[50].area]);
  expect(JSON.stringify(wild)).not.toMatch(/10000000/);
  expect(Math.min(...column(wild, "lower"))).toBeGreaterThan(0);
  const { areas } = estimate(survey, { ...columns, census: [...census, { ...census.at(-1), schooling: 99 }] });
  expect(areas.filter(({ note }) => /far beyond/.test(note)).map(({ area }) => area)).toEqual(["A16"]);
});

test("the data choose the power", () => {
  const { households, random } = country(1);
  const sample = byChance(() => 0.2)(households, random);
  const powerFor = (inverse) =>
    estimate(
      sample.map((row) => ({ ...row, income: inverse(Math.log(row.income) - 3.5) })),
      { ...options, census: households },
    ).summary.unitLevel.power;
  expect([Math.exp, (t) => t * t, (t) => t].map(powerFor)).toEqual([0, 0.5, 1]);
});

test("the sample is a known part: a counted area has no error, and a small one has only possible rates", () => {
  const counted = [...census.filter((row) => row.area !== "A03"), ...survey.filter((row) => row.area === "A03")];
  const result = estimate(survey, { ...columns, census: counted, below: 1000 });
  const [smallest, , whole] = result.areas;
  expect(result.summary.method).toBe("hierarchical");
  expectClose([whole.estimate, whole.lower, whole.upper], [whole.direct, whole.direct, whole.direct]);
  expect(whole.se).toBeLessThan(1e-12);
  for (const end of [smallest.lower, smallest.upper]) expect(8 * end).toBeCloseTo(Math.round(8 * end), 9);
  expect(8 * smallest.lower).toBeGreaterThanOrEqual(smallest.n * smallest.direct - 1e-9);
});

test("the order of the rows and the units of the values change nothing", () => {
  const plain = estimate(survey, columns);
  const reversed = estimate(survey.toReversed(), { ...columns, census: census.toReversed() });
  const inCents = estimate(
    survey.map((row) => ({ ...row, income: 100 * row.income })),
    columns,
  );
  expectClose(column(reversed, "upper"), column(plain, "upper"), 1e-7);
  expectClose(
    column(inCents, "upper").map((value) => value / 100),
    column(plain, "upper"),
    1e-6,
  );
});

test("incomes of 0 get a shift that the data choose, and a warning", () => {
  const result = estimate(
    survey.map((row, k) => (k % 80 === 0 ? { ...row, income: 0 } : row)),
    { ...columns, below: 1000 },
  );
  expect(result.summary.unitLevel.shift).toBeGreaterThan(0);
  expect(warningCodes(result)).toContain("shift-chosen");
});

test("a yes or a no is modelled by area, on the census's means", () => {
  const answers = survey.map((row) => ({ ...row, income: Number(row.income < 1000) }));
  const { summary, areas } = estimate(answers, columns);
  expect(summary.unitLevel).toBeUndefined();
  expect(summary.coefficients.map(({ name }) => name)).toContain("roof=tin");
  expect(areas.every(({ lower, upper }) => lower >= 0 && upper <= 1)).toBe(true);
  expect(refusal(() => estimate(answers, { ...columns, method: "nested-error" })).message).toMatch(/a yes or a no/);
});

test("the checks show what the covariates explain, and no single residual", () => {
  const { households, random } = country(2, { areas: 150, size: 100 });
  const { unitLevel } = estimate(byChance(() => 0.2)(households, random), { ...options, census: households }).summary;
  // Within areas x explains 0.16 beside an error of 0.25, and between them about 0.042 beside 0.0225.
  expect(Math.abs(unitLevel.explained.withinAreas - 0.39)).toBeLessThan(0.04);
  expect(Math.abs(unitLevel.explained.betweenAreas - 0.65)).toBeLessThan(0.1);
  expect(
    Math.max(...unitLevel.unitResiduals.quantiles.map(({ normal, residual }) => Math.abs(normal - residual))),
  ).toBeLessThan(0.25);
  const small = estimate(survey, columns).summary.unitLevel;
  expect(small.unitResiduals.quantiles.length).toBe(Math.floor(survey.length / 10));
  expect(Math.min(...small.unitResiduals.byFitted.map(({ count }) => count))).toBeGreaterThanOrEqual(10);
  expectClose(small.agreement[0].direct, mean(survey.map(({ income }) => income)));
  expectClose(small.covariates[0].survey, mean(survey.map(({ schooling }) => schooling)));
});

test("a hamlet among cities gets a mean income like theirs", () => {
  const { households, random } = country(2, { areas: 12, size: 50 });
  const cities = households.map(({ income, ...row }) => ({ ...row, count: 4000 }));
  const { areas } = estimate(byChance(() => 0.5)(households, random), {
    ...options,
    census: [...cities, { area: "hamlet", x: 0, count: 3 }],
    censusCount: "count",
  });
  const ratio = areas.find(({ area }) => area === "hamlet").estimate / mean(households.map(({ income }) => income));
  expect(ratio).toBeGreaterThan(0.5);
  expect(ratio).toBeLessThan(3);
});
