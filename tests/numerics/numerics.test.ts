import { describe, expect, test } from "vitest";
import { cholesky, choleskySolve, makePositiveSemiDefinite, symmetricEigen } from "../../src/numerics/dense.js";
import * as distributions from "../../src/numerics/distributions.js";
import * as normal from "../../src/numerics/normal.js";
import { gaussHermite, gaussLegendre } from "../../src/numerics/quadrature.js";
import { createRandom } from "../../src/numerics/random.js";
import { findMinimum, findRoot, findRootBySecant, findRootNear } from "../../src/numerics/roots.js";
import { expectClose, gaussian, integrate, peerResults } from "../support/numbers.js";

test.each(Object.entries(peerResults("distributions")))("%s agrees with R", (name, cases) => {
  for (const row of cases) expectClose({ ...normal, ...distributions }[name](...row.slice(0, -1)), row.at(-1), 1e-9);
});

test.each([-30, -12.5, -11.5, -3, 0, 2, 9])("partial moments at %d agree with integration", (z) => {
  for (const power of [0, 1, 2]) {
    const reach = z < -2 ? 40 / -z : z + 12;
    expectClose(
      normal.normalPartialMoment(power, z),
      integrate((x) => x ** power * gaussian(x, z, 1), 0, reach, 20_000),
      1e-8,
    );
  }
});

test("Gauss rules integrate polynomials exactly", () => {
  const moment = ({ nodes, weights }, power) => nodes.reduce((total, x, i) => total + weights[i] * x ** power, 0);
  expectClose(
    [0, 5, 15].map((power) => moment(gaussLegendre(8), power)),
    [1, 1 / 6, 1 / 16],
    1e-13,
  );
  for (const count of [9, 41])
    expectClose(
      [0, 2, 8].map((power) => moment(gaussHermite(count), power)),
      [1, 1, 105],
      1e-11,
    );
});

test("roots are found for smooth, flat and broken functions", () => {
  expectClose(
    findRoot((x) => Math.cos(x) - x, 0, 1),
    0.7390851332151607,
    1e-12,
  );
  expectClose(
    findRoot((x) => (x - 1) ** 9, -5, 30),
    1,
    1e-10,
  );
  expectClose(
    findRootNear((x) => (x < 1234.5 ? -Infinity : 1), 0, 1),
    1234.5,
    1e-12,
  );
  expectClose(
    [0.9, 40].map((guess) => findRootBySecant((x) => x ** 3 + x - 2, guess, 0.1)),
    [1, 1],
    1e-5,
  );
  expect(findRootNear(() => -1, 0, 1)).toBe(Infinity);
  expectClose(
    findMinimum((x) => (x - 2) ** 2, -10, 10),
    2,
    1e-6,
  );
});

describe("dense algebra", () => {
  test("solves whatever the units, and gives a generalised solution when singular", () => {
    const [matrix, right] = [Float64Array.of(4e12, 2, 2, 3e-12), Float64Array.of(8e6, 8e-6)];
    expect(cholesky(matrix, 2)).toBe(2);
    choleskySolve(matrix, 2, right);
    expectClose(right, [1e-6, 2e6]);
    const [singular, consistent] = [Float64Array.of(1, 2, 2, 4), Float64Array.of(3, 6)];
    expect(cholesky(singular, 2)).toBe(1);
    choleskySolve(singular, 2, consistent);
    expectClose(consistent[0] + 2 * consistent[1], 3);
  });

  test("impossible correlations are repaired, and the variances kept", () => {
    const matrix = Float64Array.of(4, 1.8, -18, 1.8, 1, 9, -18, 9, 100);
    expect(makePositiveSemiDefinite(matrix, 3)).toBe(true);
    expectClose([matrix[0], matrix[4], matrix[8]], [4, 1, 100]);
    expect(Math.min(...symmetricEigen(matrix, 3).values)).toBeGreaterThan(-1e-12);
    expect(makePositiveSemiDefinite(Float64Array.of(1, 2, 2, 4), 2)).toBe(false);
  });
});

describe("random numbers", () => {
  test.each([
    [1, 0.3],
    [12, 0.02],
    [40, 0.97],
    [5000, 0.2],
  ])("binomial(%d, %d) has its distribution", (size, p) => {
    const random = createRandom(3);
    const draws = Array.from({ length: 20_000 }, () => random.binomial(size, p)).sort((a, b) => a - b);
    const gaps = draws.map((count, i) =>
      count === draws[i + 1] ? 0 : Math.abs((i + 1) / draws.length - distributions.binomialCdf(count, size, p)),
    );
    // Kolmogorov's 1% point.
    expect(Math.max(...gaps)).toBeLessThan(1.63 / Math.sqrt(draws.length));
  });

  test("neighbouring streams start independently", () => {
    const firsts = Array.from({ length: 10_000 }, (_, stream) => createRandom(1, stream).normal());
    const lagged = firsts.reduce((total, x, i) => total + x * (firsts[i + 1] ?? 0), 0) / firsts.length;
    expect(Math.abs(lagged)).toBeLessThan(0.03);
    expectClose(firsts.reduce((total, x) => total + x * x, 0) / firsts.length, 1, 0.05);
  });
});
