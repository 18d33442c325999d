import { expect, test } from "vitest";
import { Likelihood } from "../../../../src/models/area/hierarchical/likelihood.js";

const misfits = {
  identity: (y, x) => (y - x) ** 2 / 2,
  logit: (y, x) => Math.log1p(Math.exp(x)) - y * x + (y > 0 && y < 1 ? y * Math.log(y) + (1 - y) * Math.log(1 - y) : 0),
  log: (y, x) => y * Math.exp(-x) + x - 1 - Math.log(y),
};

/** The worst errors of `update` against a long sum: in the log of the mass, in standard deviations, and in the variance. */
function worstErrors(scale, estimates, variances) {
  const worst = [0, 0, 0];
  for (const n of [1, 5, 30, 300, 1e5]) {
    for (const y of estimates) {
      const [direct, precision, degrees, offset] = [y, n, Infinity, 0.2].map((value) => Float64Array.of(value));
      const likelihood = new Likelihood({ scale, direct, precision, degrees, offset });
      for (const [mean, variance] of [-3, -1, 1].flatMap((centre) => variances.map((one) => [centre, one]))) {
        const found = { logMean: 0, mean: 0, variance: 0 };
        likelihood.update(0, mean, variance, found);
        const sd = Math.sqrt(found.variance);
        const sums = [0, 0, 0];
        for (let z = -14; z < 14; z += 0.1) {
          const x = found.mean + z * sd;
          const height = Math.exp(-n * misfits[scale](y, x + 0.2) - (x - mean) ** 2 / variance / 2 - found.logMean);
          for (const j of [0, 1, 2]) sums[j] += (0.1 * sd * height * z ** j) / Math.sqrt(2 * Math.PI * variance);
        }
        const errors = [Math.log(sums[0]), sums[1] / sums[0], sums[2] / sums[0] - 1];
        for (const j of [0, 1, 2]) worst[j] = Math.max(worst[j], Math.abs(errors[j]));
      }
    }
  }
  return worst;
}

test.each([
  ["logit", [0, 0.02, 0.3, 0.5, 1]],
  ["log", [0.3, 1, 3]],
])("on the %s scale a sample updates a normal prior as numerical integration does", (scale, estimates) => {
  // Narrow priors take the series, and wide ones the quadrature.
  expect(Math.max(...worstErrors(scale, estimates, [0.001, 0.03, 0.1]))).toBeLessThan(2e-5);
  expect(Math.max(...worstErrors(scale, estimates, [0.2, 0.45]))).toBeLessThan(4e-4);
  expect(Math.max(...worstErrors(scale, estimates, [0.7, 1.4, 3]))).toBeLessThan(3e-3);
});

test.each([
  ["identity", [0, 0.7, 1.5, 2.5, 4, 10, 300]],
  ["logit", [0.02, 0.5, 0.8, 1]],
  ["log", [0.01, 1, 3, 8, 200]],
])("on the %s scale a heavy-tailed sample does so too, however far it lies from the prior", (scale, estimates) => {
  const worst = [0, 0, 0];
  const cases = [1, 10, 100].flatMap((n) => [4, 8, 30, 500].flatMap((d) => [0.02, 0.3].map((v) => [n, d, v])));
  for (const y of estimates) {
    for (const [n, d, variance] of cases) {
      const [direct, precision, degrees, offset] = [y, n, d, 0].map((value) => Float64Array.of(value));
      const found = { logMean: 0, mean: 0, variance: 0 };
      new Likelihood({ scale, direct, precision, degrees, offset }).update(0, 0, variance, found);
      const sums = [0, 0, 0];
      for (let x = -8; x < 14; x += 0.01) {
        const own = (-(d + 1) / 2) * Math.log1p((2 * n * misfits[scale](y, x)) / d);
        const height =
          (0.01 * Math.exp(own - x ** 2 / variance / 2 - found.logMean)) / Math.sqrt(2 * Math.PI * variance);
        for (const j of [0, 1, 2]) sums[j] += height * ((x - found.mean) / Math.sqrt(found.variance)) ** j;
      }
      const errors = [Math.log(sums[0]), sums[1] / sums[0], sums[2] / sums[0] - 1];
      for (const j of [0, 1, 2]) worst[j] = Math.max(worst[j], Math.abs(errors[j]));
    }
  }
  expect(Math.max(worst[0], worst[1])).toBeLessThan(0.01);
  // With 4 degrees of freedom and a precise sample, a little of the variance lies beyond the last node.
  expect(worst[2]).toBeLessThan(0.03);
});
