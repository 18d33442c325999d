import { expect, test } from "vitest";
import { createRandom } from "../../../src/numerics/random.js";
import { indicatorNamed } from "../../../src/survey/indicators/indicators.js";
import { expectClose } from "../../support/numbers.js";

const population = (values, weights = values.map(() => 1), more = {}) => ({
  values: Float64Array.from(values),
  weights: Float64Array.from(weights),
  ...more,
});

test.each([
  ["mean", false, 32.5],
  ["mean", true, 0.75],
  ["total", false, 130],
  ["total", true, 3],
  ["ratio", false, 13],
  ["gap", true, (0.75 + 2 * 0.5) / 4],
  ["severity", true, (0.75 ** 2 + 2 * 0.25) / 4],
  ["median", false, 20],
  ["quantile:0.25", false, 15],
  ["quantile:0.75", false, 50],
  ["quantile:0.76", false, 80],
])("%s, with a line %s, has the value worked out by hand", (name, hasLine, value) => {
  const units = population([10, 20, 80], [1, 2, 1], { below: 40, denominators: Float64Array.of(2, 3, 2) });
  expectClose(indicatorNamed(name, hasLine).evaluate(units), value);
});

test("a unit at the line is not below it", () => {
  expect(indicatorNamed("rate", true).evaluate(population([1, 2, 3, 4], undefined, { below: 3, above: 1 }))).toBe(0.25);
});

test("a quantile passes over units of no weight, and over rounding in the weights", () => {
  const median = indicatorNamed("median", false);
  expect(median.evaluate(population([1, 2, 3, 9], [1, 1, 0, 2]))).toBe(5.5);
  expect(median.evaluate(population([1, 2, 3, 4, 5, 6], new Array(6).fill(0.1)))).toBe(3.5);
});

test("the Gini coefficient is the double sum, with ties and with values near 1e9", () => {
  const random = createRandom(3);
  for (const offset of [0, 1e9]) {
    const values = Array.from({ length: 60 }, () => offset + random.below(25)).sort((a, b) => a - b);
    const weights = values.map(() => 1 + 9 * random.uniform());
    const total = (term) => values.reduce((sum, value, j) => sum + weights[j] * term(value), 0);
    const pairs = total((y) => total((other) => Math.abs(y - other)));
    const expected = pairs / (2 * total(() => 1) * total((y) => y));
    expectClose(indicatorNamed("gini", false).evaluate(population(values, weights)), expected, 1e-12);
  }
});
