import { describe, expect, test } from "vitest";
import { fitTarget } from "../../../src/analysis/fitting.js";
import { prepareStudy } from "../../../src/api/estimate.js";
import { decide, estimate } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { census, columns, fromR, gini, groupBy, mean, survey } from "../../support/census.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";

const logged = { ...columns, method: "nested-error", transform: "log" };
const estimates = (options) => column(estimate(survey, { ...logged, ...options }), "estimate");

function expectFit({ summary }, { between, within, coefficients, se }) {
  expectClose([summary.betweenVariance, summary.withinVariance], [between, within], 1e-6);
  expectClose(
    summary.coefficients.map((one) => one.estimate),
    coefficients,
    1e-6,
  );
  expectClose(
    summary.coefficients.map((one) => one.se),
    se,
    1e-6,
  );
}

describe("the fit", () => {
  test("is lme4's, by REML and by maximum likelihood", () => {
    expectFit(estimate(survey, logged), fromR.log);
    const likeliest = estimate(survey, { ...logged, fit: "ml" });
    expectFit(likeliest, fromR.ml);
    expectClose(likeliest.summary.logLikelihood, fromR.ml.logLikelihood, 1e-9);
  });

  test("finds the Box–Cox power that lme4's profile gives, and by default the log for these incomes", () => {
    const { power } = estimate(survey, { ...logged, transform: "box-cox", shift: -250 }).summary.unitLevel;
    expect(Math.abs(power - fromR.powerLess250)).toBeLessThan(0.001);
    expect(estimate(survey, { ...logged, transform: undefined }).summary.unitLevel).toMatchObject({
      power: 0,
      scaleWasChosen: true,
    });
  });

  test("uses the adjusted likelihood, and says so, where REML gives 0", () => {
    const alike = ["A03", "A04", "A05", "A06"].flatMap((area) => survey.slice(30, 60).map((row) => ({ ...row, area })));
    const result = estimate(alike, logged);
    expect(result.summary.fit).toBe("adjusted");
    expect(result.summary.betweenVariance).toBeGreaterThan(0);
    const asked = estimate(alike, { ...logged, fit: "reml" });
    expect(asked.summary.betweenVariance).toBe(0);
    expect(asked.areas.every(({ lower, upper }) => lower < upper)).toBe(true);
  });
});

describe("with the frame's means", () => {
  const frame = Array.from(groupBy(census, "area"), ([area, rows]) => ({
    area,
    units: rows.length,
    schooling: mean(rows.map((row) => row.schooling)),
    persons: mean(rows.map((row) => row.persons)),
    "roof=thatch": mean(rows.map((row) => Number(row.roof === "thatch"))),
    "roof=tin": mean(rows.map((row) => Number(row.roof === "tin"))),
  }));
  const options = { ...columns, census: undefined, frame, units: "units", method: "nested-error" };

  test("the estimates and their errors are those of the formulas in R", () => {
    const result = estimate(survey, options);
    expectFit(result, fromR.plain);
    expectClose(column(result, "estimate"), fromR.means.estimate, 1e-6);
    expectClose(column(result, "se"), fromR.means.se, 1e-6);
    const totals = estimate(survey, { ...options, indicator: "total" });
    expectClose(
      column(totals, "estimate"),
      fromR.means.estimate.map((value, area) => value * frame[area].units),
      1e-6,
    );
  });

  test("what needs a census says so", () => {
    for (const more of [{ below: 1000 }, { transform: "log" }, { indicator: "gini" }])
      expect(refusal(() => estimate(survey, { ...options, ...more })).message).toMatch(/needs .*census/);
  });

  test("shares that are missing, unknown or in percent are refused", () => {
    const edited = (edit) => refusal(() => estimate(survey, { ...options, frame: frame.map(edit) })).message;
    expect(edited(({ "roof=tin": _, ...row }) => row)).toMatch(/lacks the columns "roof=tile", "roof=tin"/);
    expect(edited((row) => ({ ...row, "roof=slate": 0 }))).toMatch(/"roof=slate"/);
    expect(edited((row) => ({ ...row, "roof=tin": 100 * row["roof=tin"] }))).toMatch(/proportions that add up to 1/);
    expect(edited((row) => ({ ...row, schooling: 12 * row.schooling }))).toMatch(
      /"schooling" seems to be in other units/,
    );
  });
});

describe("with a census", () => {
  test.each([
    ["rate", { below: 1000 }],
    ["rateOfPersons", { below: 1000, persons: "persons" }],
    ["mean", {}],
    ["gap", { below: 1000, indicator: "gap" }],
    ["severity", { below: 1000, indicator: "severity" }],
    ["shiftedGap", { below: 1000, indicator: "gap", shift: 200 }],
  ])("%s is R's integral over each unit", (name, options) => expectClose(estimates(options), fromR[name], 5e-5));

  test.each([
    ["gini", "gini"],
    ["median", "median"],
    ["quantile", "quantile:0.2"],
  ])("%s is the mean of R's simulated censuses", (name, indicator) => {
    const found = estimates({ indicator });
    expectClose(found.slice(2), fromR[name].slice(2), 0.012);
    // The two smallest areas are simulated here too, 400 times.
    expectClose(found.slice(0, 2), fromR[name].slice(0, 2), 0.04);
  });

  test("totals, ratios, rates above a line and percentages follow from those", () => {
    const areas = [...groupBy(census, "area").values()];
    expectClose(
      estimates({ indicator: "total" }),
      fromR.mean.map((value, k) => value * areas[k].length),
      5e-5,
    );
    expectClose(
      estimates({ indicator: "total", below: 1000 }),
      fromR.rate.map((value, k) => value * areas[k].length),
      5e-5,
    );
    const perPerson = fromR.mean.map((value, k) => value / mean(areas[k].map((row) => row.persons)));
    expectClose(estimates({ indicator: "ratio", denominator: "persons" }), perPerson, 5e-5);
    expectClose(
      estimates({ above: 1000, percent: true }),
      fromR.rate.map((rate) => 100 * (1 - rate)),
      5e-5,
    );
  });

  test("several indicators in one run are what each is alone", () => {
    const { areas } = estimate(survey, { ...logged, below: 1000, indicator: ["rate", "gap", "mean"] });
    for (const name of ["rate", "gap", "mean"])
      expectClose(
        areas.filter(({ component }) => component === name).map((row) => row.estimate),
        fromR[name],
        5e-5,
      );
  });

  test("a line may be a column, or a share of the median", () => {
    const priced = survey.map((row, k) => ({ ...row, income: row.income * (1 + (k % 3)), line: 1000 * (1 + (k % 3)) }));
    expectClose(column(estimate(priced, { ...logged, below: "line", indicator: "gap" }), "estimate"), fromR.gap, 5e-5);
    const sorted = survey.map((row) => row.income).sort((a, b) => a - b);
    const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
    expectClose(estimates({ below: "60%median" }), estimates({ below: 0.6 * median }), 1e-9);
  });

  test.each([
    ["a rate", { below: 1000 }, (values) => mean(values.map((value) => Number(value < 1000)))],
    [
      "a gap",
      { below: 1000, indicator: "gap" },
      (values) => mean(values.map((value) => Math.max(0, 1 - value / 1000))),
    ],
    ["a mean", {}, mean],
    ["a Gini", { indicator: "gini" }, gini],
  ])("the distribution of %s is that of censuses simulated one unit at a time", (_, options, indicator) => {
    const study = prepareStudy(survey, { ...logged, ...options });
    const { fit } = fitTarget(study, study.targets[0]).analysis;
    const { between, within, coefficients: b } = fromR.log;
    // With the coefficients and the errors' law known, only the area's effect and the units' errors are left.
    const parameters = { ...fit.fitted.parameters, records: Infinity };
    parameters.covariance = parameters.covariance.map(() => 0);
    const { predictive } = fit.fitted.model.predict(parameters, fit.fitted.input);
    const random = createRandom(3);
    const lines = groupBy(census, "area")
      .get("A15")
      .map(
        ({ schooling, roof, persons }) =>
          b[0] + b[1] * schooling + { thatch: 0, tile: b[2], tin: b[3] }[roof] + b[4] * persons,
      );
    const draws = Array.from({ length: 6000 }, () => {
      const effect = Math.sqrt(between) * random.normal();
      return indicator(lines.map((line) => Math.exp(line + effect + Math.sqrt(within) * random.normal())));
    }).sort((x, y) => x - y);
    const sd = Math.sqrt(mean(draws.map((value) => value * value)) - mean(draws) ** 2);
    expectClose(predictive.sd(14), sd, 0.06);
    for (const p of [0.025, 0.5, 0.975])
      expect(Math.abs(predictive.quantile(14, p) - draws[6000 * p]) / sd).toBeLessThan(0.15);
  });

  test("a fit is plain data, and predicts a census that it never saw", () => {
    const later = census.map((row) => ({ ...row, schooling: row.schooling + 1 }));
    const [first, second] = [census, later].map((rows) => {
      const study = prepareStudy(survey, { ...logged, census: rows });
      return fitTarget(study, study.targets[0]).analysis.fit.fitted;
    });
    const { estimate: predicted } = first.model.predict(structuredClone(first.parameters), second.input);
    expectClose(
      predicted,
      fromR.mean.map((value) => value * Math.exp(fromR.log.coefficients[1])),
      5e-5,
    );
  });

  test("it decides, ranks and shares a budget by the census's people", () => {
    const result = decide(survey, {
      ...logged,
      below: 1000,
      persons: "persons",
      threshold: 0.45,
      penalty: 3,
      budget: 5000,
      unitCost: 1000,
    });
    expect(result.areas[0].population).toBe(
      groupBy(census, "area")
        .get("A01")
        .reduce((total, row) => total + row.persons, 0),
    );
    expect(result.areas.reduce((total, row) => total + row.award, 0)).toBeCloseTo(5000, 0);
    expect(column(result, "rank").toSorted((a, b) => a - b)).toEqual(result.areas.map((_, k) => k + 1));
  });

  test("it warns of the clusters and the informative weights that it does not use", () => {
    const designed = survey.map((row, k) => ({ ...row, weight: 1e4 / row.income, cluster: `${row.area}-${k % 2}` }));
    const result = estimate(designed, { ...logged, weight: "weight", cluster: "cluster" });
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["informative-weights", "clusters-not-modelled"]));
    for (const field of ["estimate", "se"])
      expectClose(column(result, field), column(estimate(survey, logged), field), 1e-7);
  });
});

test("with three areas that do not differ, the adjusted fit keeps the area variance small and above 0", () => {
  const records = ["a", "b", "c"].flatMap((area) => [1, 2, 3, 4, 5, 6].map((y) => ({ area, y })));
  const frame = ["a", "b", "c", "d"].map((area) => ({ area }));
  const { summary } = estimate(records, { area: "area", value: "y", frame, method: "nested-error", transform: "none" });
  // In this balanced layout, with s = 1 + 6A/E, the criterion is −log s + log(arctan(3 − 3/s))/3.
  const grid = Array.from({ length: 20_000 }, (_, k) => 1 + (k + 1) / 10_000);
  const height = (s) => -Math.log(s) + Math.log(Math.atan(3 - 3 / s)) / 3;
  const best = grid.reduce((one, other) => (height(other) > height(one) ? other : one));
  expect(summary.fit).toBe("adjusted");
  expectClose([1 + (6 * summary.betweenVariance) / summary.withinVariance], [best], 1e-4);
});
