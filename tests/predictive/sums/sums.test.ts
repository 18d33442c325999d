import { describe, expect, test } from "vitest";
import { emptyTails } from "../../../src/predictive/predictive.js";
import { countBeyond } from "../../../src/predictive/sums/count.js";
import { weightedSums } from "../../../src/predictive/sums/weighted-sums.js";
import { column, countries, normals, plainDraws, quantileOf } from "../../support/joint.js";
import { expectClose } from "../../support/numbers.js";

const beliefsOf = (country, areas) => ({
  ...country,
  estimate: column(areas, (area) => country.predictive.mean(area)),
  mse: column(areas, (area) => country.predictive.sd(area) ** 2),
});

test.each([
  // R: qbinom(c(0.025, 0.975), n, p).
  [10, 0.5, 2, 8],
  [5000, 0.0004, 0, 5],
  [1000, 0.3, 272, 329],
])("a count of %i independent areas with chance %d is binomial", (areas, p, lower, upper) => {
  expect(
    countBeyond(
      column(areas, () => p),
      undefined,
      0.025,
    ),
  ).toEqual({ mean: expect.closeTo(areas * p, 8), lower, upper });
});

test("certain areas count for certain, and unknown ones not at all", () => {
  expect(countBeyond(Float64Array.of(1, 0, NaN, 1), undefined, 0.025)).toEqual({ mean: 2, lower: 2, upper: 2 });
});

test("a sum of two correlated normal areas", () => {
  const country = {
    predictive: normals([1, 3], [1, 2]),
    dependence: { factors: 1, loadings: Float64Array.of(0.5, -0.8) },
  };
  const [sum] = weightedSums(beliefsOf(country, 2), [{ areas: [0, 1], weights: Float64Array.of(0.75, 0.25) }], 0.025);
  const se = Math.sqrt(0.75 ** 2 + 0.5 ** 2 - 2 * 0.4 * 0.75 * 0.5);
  expectClose(Object.values(sum), [1.5, se, 1.5 - 1.959963984540054 * se, 1.5 + 1.959963984540054 * se]);
});

describe.each(Object.keys(countries))("against plain draws: %s", (name) => {
  const areas = 60;
  const country = countries[name](areas);
  const draws = plainDraws(country, areas, 8000);

  test("the number of areas beyond a line", () => {
    const line = quantileOf(draws[0].filter(Number.isFinite), 0.75) + 1e-6;
    const tails = emptyTails();
    const chances = column(areas, (area) => {
      country.predictive.tails(area, line, tails);
      return tails.above[0];
    });
    const { lower, upper } = countBeyond(chances, country.dependence, 0.025);
    const counts = draws.map((values) => values.filter((value) => value > line).length);
    expect(Math.abs(lower - quantileOf(counts, 0.025))).toBeLessThanOrEqual(1);
    expect(Math.abs(upper - quantileOf(counts, 0.975))).toBeLessThanOrEqual(1);
  });

  test.each([5, 15])("a weighted mean of %i areas", (size) => {
    const members = Array.from({ length: size }, (_, i) => i + 2);
    const weights = column(size, (i) => (2 * (i + 1)) / (size * (size + 1)));
    const [{ estimate, se, lower, upper }] = weightedSums(
      beliefsOf(country, areas),
      [{ areas: members, weights }],
      0.025,
    );
    const sums = draws.map((values) => members.reduce((total, area, i) => total + weights[i] * values[area], 0));
    expectClose(se, Math.sqrt(sums.reduce((total, sum) => total + (sum - estimate) ** 2, 0) / sums.length), 0.04);
    const standardised = (value) => (value - estimate) / se;
    expectClose(
      [lower, upper].map(standardised),
      [0.025, 0.975].map((p) => standardised(quantileOf(sums, p))),
      0.15,
      1,
    );
  });
});
