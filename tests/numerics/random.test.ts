import { describe, expect, test } from "vitest";
import * as distributions from "../../src/numerics/distributions.js";
import { createRandom } from "../../src/numerics/random.js";
import { expectClose } from "../support/numbers.js";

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
