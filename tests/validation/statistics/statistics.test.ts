import { describe, expect, test } from "vitest";
import { validate } from "../../../src/api/validate.js";
import { createRandom } from "../../../src/numerics/random.js";
import { filled, tabulate } from "../../../src/numerics/vectors.js";
import { drawPopulation, drawValidation } from "../../../src/simulation/lahiri-rao/populations.js";
import { simulateValidation } from "../../../src/simulation/lahiri-rao/study.js";
import { chanceOfCoverageBelow, coverageWithBias } from "../../../src/validation/statistics/coverage.js";
import { ErrorTests } from "../../../src/validation/statistics/error-tests.js";
import {
  precisionFromShrinkage,
  sharedErrors,
  statedPrecision,
} from "../../../src/validation/statistics/shared-error.js";
import { DEFAULT_CRITERIA, hasFailed, reachVerdict } from "../../../src/validation/statistics/verdict.js";
import r from "../../fixtures/validation.json" with { type: "json" };

describe("Dorfman (2018)", () => {
  const ratios = [0.1, 0.2, 0.5, 1, 1.5, 2, 5, 10];
  // Rows are σ/τ, and columns δ/τ.
  const tables = {
    variance: [
      "94.89 94.55 92.12 83.11 67.96 48.8 0.13 0",
      "94.89 94.56 92.2 83.47 68.73 49.95 0.16 0",
      "94.91 94.63 92.68 85.45 73.13 56.78 0.6 0",
      "94.94 94.77 93.56 89.1 81.45 70.7 5.76 0",
      "94.96 94.86 94.11 91.41 86.77 80.14 20.8 0.02",
      "94.98 94.91 94.43 92.68 89.71 85.45 39.12 0.6",
      "95 94.98 94.89 94.56 94 93.22 83.47 49.95",
      "95 95 94.97 94.89 94.74 94.55 92.12 83.11",
    ],
    mse: [
      "95 95 95.1 96.15 97.88 99.12 100 100",
      "95 95 95.1 96.11 97.81 99.07 100 100",
      "95 95 95.07 95.84 97.37 98.71 100 100",
      "95 95 95.03 95.39 96.37 97.62 99.99 100",
      "95 95 95.01 95.16 95.67 96.54 99.87 100",
      "95 95 95 95.07 95.32 95.84 99.48 100",
      "95 95 95 95 95.01 95.04 96.11 99.07",
      "95 95 95 95 95 95 95.1 96.15",
    ],
  };
  test.each(["variance", "mse"] as const)("Tables B1 and B2: intervals based on the %s", (basis) => {
    const ours = ratios.map((sigma) =>
      ratios.map((delta) => Number((100 * coverageWithBias(delta / Math.hypot(1, sigma), basis)).toFixed(2))).join(" "),
    );
    expect(ours).toEqual(tables[basis]);
  });

  test("the binomial probabilities of Note 4", () => {
    expect(chanceOfCoverageBelow(0.9, 60, 0.95)).toBeCloseTo(0.0297, 4);
    expect(chanceOfCoverageBelow(0.95, 60, 0.99)).toBeCloseTo(0.0031, 4);
  });

  test.each([
    ["lahiri-rao-1", [-0.001, 0.0499, 1.08, 0.9584], [0.0045, 0.0011, 0.15, 0.023]],
    ["lahiri-rao-2", [0.0096, 0.1017, 0.27, 0.6992], [0.0051, 0.0028, 0.05, 0.046]],
    ["lahiri-rao-3", [-0.1125, 0.1134, 0.21, 0.4892], [0.0026, 0.0025, 0.03, 0.069]],
  ] as const)("Table 3 and %s differ as two draws would", (scenario, paper, sd) => {
    const { results } = simulateValidation({ scenario, seed: 1, replications: 1 });
    for (const [k, value] of paper.entries())
      expect(Math.abs(results[k].truth - value)).toBeLessThan(3 * Math.SQRT2 * sd[k]);
  });

  test("repeated validation samples give plain JSON, the same for the same seed", () => {
    const result = simulateValidation({ scenario: "lahiri-rao-3", seed: 2 });
    expect(result.summary).toMatchObject({ replications: 500, failed: 1 });
    expect(result.results[0].greatest).toBeLessThan(0);
    expect(JSON.parse(JSON.stringify(result))).toEqual(simulateValidation({ scenario: "lahiri-rao-3", seed: 2 }));
  });

  test.each([
    [1, 200, 0, 0.1],
    [2, 40, 0.9, 1],
    [3, 40, 0.9, 1],
  ] as const)("how often population %i fails", { timeout: 60_000 }, (number, draws, least, most) => {
    const failures = tabulate(draws, (draw) => {
      const random = createRandom(100 + number, draw);
      const population = drawPopulation(number, random);
      const precision = precisionFromShrinkage(population.fit) ?? expect.unreachable();
      return Number(hasFailed(reachVerdict(drawValidation(population, random), precision, DEFAULT_CRITERIA).verdict));
    }).filter(Boolean).length;
    expect(failures / draws).toBeGreaterThanOrEqual(least);
    expect(failures / draws).toBeLessThanOrEqual(most);
  });

  test("the shared error is that of the model's fitted mean", () => {
    const { fit } = drawPopulation(1, createRandom(1));
    const { level, slope } = sharedErrors(fit, precisionFromShrinkage(fit) ?? expect.unreachable());
    expect(level[0] / (fit.summary.coefficients?.[0].se ?? NaN)).toBeCloseTo(1, 1);
    expect(Math.abs(slope[0])).toBeLessThan(level[0] / 20);
  });
});

describe("against R", () => {
  test("the measures, their uncertainty and the diagnostics", () => {
    const options = { against: r.areas, againstEstimate: "validation", againstSe: "validation_se", group: "group" };
    const { areas, summary } = validate(r.areas, options);
    for (const [i, { tDiff }] of areas.entries()) expect(tDiff).toBeCloseTo(r.tDiff[i], 9);
    for (const [name, figures] of Object.entries(r.measures)) {
      const measure = name as keyof typeof r.measures;
      const ours: Record<string, number | null> = { value: summary[measure], ...summary.uncertainty[measure] };
      // Our MSE ratio's error is never below that of normal differences.
      const claimed = r.areas.map(({ se, validationSe }) => se ** 2 + validationSe ** 2);
      const floor = (Math.SQRT2 * Math.hypot(...claimed) * figures.value) / claimed.reduce((a, b) => a + b);
      for (const [field, value] of Object.entries(figures))
        expect(ours[field]).toBeCloseTo(name === "mseRatio" && field === "se" ? Math.max(value, floor) : value, 9);
    }
    expect(summary.groupedMseRatio).toBeCloseTo(r.groupedMseRatio, 9);
    expect(summary.regression?.slope).toBeCloseTo(r.slope, 9);
    expect(summary.wald?.pValue).toBeCloseTo(r.waldPValue, 9);
  });

  test("with equal variances the tests are Student's, chi-square and F", () => {
    const gaps = Float64Array.from(r.areas, ({ estimate, validation }) => estimate - validation);
    const halves = gaps.map((gap) => gap / 2);
    const claims = (mse: number, shrinkage: number) => ({
      estimate: gaps,
      mse: filled(40, mse),
      shrinkage: filled(40, shrinkage),
    });
    const direct = new ErrorTests(claims(0.6, 0), filled(40, 0.4), statedPrecision(5), 0.15);
    expect(direct.run(gaps).biasPValue).toBeCloseTo(r.biasPValue, 9);
    expect(direct.run(halves).scatterPValue).toBeCloseTo(r.scatterPValue, 9);
    const synthetic = new ErrorTests(claims(31 / 30, 1), filled(40, 0), statedPrecision(30), 0.15);
    expect(synthetic.run(halves).scatterPValue).toBeCloseTo(r.scatterPValueIfFitted, 9);
  });
});
