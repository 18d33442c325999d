import { expect, test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { binomialFamily } from "../../../../src/models/area/nonparametric/family.js";
import { expectClose, gaussian, integrate } from "../../../support/numbers.js";

const logistic = (x) => 1 / (1 + Math.exp(-x));

test.each([
  [0, 5, -2, 0.5],
  [1, 3, 0.5, 1],
  [2, 10, -1, 0.3],
  [11, 12, 1, 1],
])(
  "the marginal likelihood of %d in %d is much nearer to integration than Laplace's first term",
  (count, size, centre, variance) => {
    const sample = { estimate: [count / size], variance: [0.01], rateScale: 1, binomial: true };
    const family = binomialFamily(sample, [size], [0]);
    const likelihood = (p) => p ** count * (1 - p) ** (size - count);
    const joint = (x) =>
      (likelihood(logistic(x)) / likelihood(count / size)) * gaussian(x, centre, Math.sqrt(variance));
    const exact = Math.log(integrate(joint, -12, 12));
    const mode = Array.from({ length: 8001 }, (_, step) => step / 1000 - 4).reduce((best, x) =>
      joint(x) > joint(best) ? x : best,
    );
    const laplace = Math.log(
      joint(mode) * Math.sqrt((2 * Math.PI) / (1 / variance + size * logistic(mode) * logistic(-mode))),
    );
    expect(Math.abs(family.logMarginal(0, centre, variance) - exact)).toBeLessThan(Math.abs(laplace - exact) / 3);
  },
);

test("a fully counted area keeps its percentage, with no interval around it", () => {
  const records = [3, 9, 5, 12, 7].flatMap((yes, area) =>
    Array.from({ length: 20 }, (_, i) => ({ area, yes: Number(i < yes), fraction: area === 0 ? 1 : 0.01 })),
  );
  const [counted] = estimate(records, {
    area: "area",
    value: "yes",
    strata: "area",
    fpc: "fraction",
    percent: true,
    method: "nonparametric",
  }).areas;
  expectClose([counted.estimate, counted.lower, counted.upper, counted.se], [15, 15, 15, 0]);
});
