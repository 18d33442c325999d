import { describe, expect, test } from "vitest";
import { cholesky, choleskySolve, makePositiveSemiDefinite, symmetricEigen } from "../../src/numerics/dense.js";
import { expectClose } from "../support/numbers.js";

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
