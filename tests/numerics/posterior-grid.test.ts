import { expect, test } from "vitest";
import { findPeak, posteriorGrid } from "../../src/numerics/posterior-grid.js";
import { sum } from "../../src/numerics/vectors.js";

test("a skewed, correlated posterior is integrated to its known moments", () => {
  // exp(t) is gamma with shape 3 and rate 20, and u is normal about t with a standard deviation of 0.1.
  const logDensity = ([t, u]) => 3 * t - 20 * Math.exp(t) - 50 * (u - t) ** 2;
  const peak = findPeak(logDensity, Float64Array.of(1, 0), Float64Array.of(0.4, 0.4));
  const points = posteriorGrid((at) => ({ logDensity: logDensity(at) }), peak, [11, 11]);
  const mean = (of) => sum(points.map(({ at, weight }) => weight * of(at)));
  expect(mean(([t]) => Math.exp(t))).toBeCloseTo(3 / 20, 3);
  expect(mean(([t]) => Math.exp(2 * t))).toBeCloseTo(12 / 400, 3);
  expect(mean(([t, u]) => (u - t) ** 2)).toBeCloseTo(0.01, 3);
});
