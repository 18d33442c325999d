import { expect, test } from "vitest";
import { NormalPredictive } from "../../src/predictive/normal.js";
import { emptyTails } from "../../src/predictive/predictive.js";
import { SCORES, TabulatedPredictive } from "../../src/predictive/tabulated.js";

const tabulated = (of, more = {}) =>
  new TabulatedPredictive({ kind: "tabulated", quantiles: SCORES.map(of), bounds: [-Infinity, Infinity], ...more });

function tailsOf(predictive, point) {
  const tails = emptyTails();
  predictive.tails(0, point, tails);
  return [...tails.above, ...tails.below];
}

test.each([-7, 0.3, 3, 3.1, 6.7, 13])(
  "a normal distribution has exact tails about %d, within five standard deviations",
  (point) => {
    const expected = tailsOf(new NormalPredictive(Float64Array.of(3), Float64Array.of(2)), point);
    for (const [k, value] of tailsOf(
      tabulated((z) => 3 + 2 * z),
      point,
    ).entries())
      expect(value / expected[k]).toBeCloseTo(1, 4);
  },
);

test("a lognormal distribution keeps its moments and quantiles to within a hundredth of its spread", () => {
  const predictive = tabulated((z) => Math.exp(z / 2));
  const sd = Math.sqrt(Math.exp(0.25) * Math.expm1(0.25));
  expect(Math.abs(predictive.mean(0) - Math.exp(0.125))).toBeLessThan(0.01 * sd);
  expect(Math.abs(predictive.sd(0) - sd)).toBeLessThan(0.01 * sd);
  expect(Math.abs(predictive.quantile(0, 0.975) - Math.exp(1.959964 / 2))).toBeLessThan(0.01 * sd);
});

test("the quadrature agrees with the closed form, also where the distribution piles up at a bound", () => {
  const predictive = tabulated((z) => Math.max(0, z + 0.5) ** 2);
  for (const point of [0.1, 2]) {
    const sums = [0, 0, 0, 0, 0, 0];
    predictive.nodes(0, point, (value, probability) => {
      for (const power of [0, 1, 2])
        sums[power + (value > point ? 0 : 3)] += probability * Math.abs(value - point) ** power;
    });
    for (const [k, value] of tailsOf(predictive, point).entries()) expect(value).toBeCloseTo(sums[k], 5);
  }
});

test("atoms are summed one by one, and one on the threshold lies on neither side", () => {
  const atoms = {
    start: Int32Array.of(0, 3),
    probability: Float64Array.of(0.5, 0.3, 0.2),
    first: Float64Array.of(0.1),
    step: Float64Array.of(0.2),
  };
  const predictive = tabulated(() => NaN, { atoms });
  expect(predictive.mean(0)).toBeCloseTo(0.24, 12);
  expect(predictive.sd(0) ** 2).toBeCloseTo(0.005 + 0.027 + 0.05 - 0.24 ** 2, 12);
  expect([0.025, 0.6, 0.975].map((p) => predictive.quantile(0, p).toFixed(9))).toEqual([
    "0.100000000",
    "0.300000000",
    "0.500000000",
  ]);
  for (const [k, value] of tailsOf(predictive, 0.3).entries())
    expect(value).toBeCloseTo([0.2, 0.04, 0.008, 0.5, 0.1, 0.02][k], 12);
});
