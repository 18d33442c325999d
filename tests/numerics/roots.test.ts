import { expect, test } from "vitest";
import { findMinimum, findRoot, findRootBySecant, findRootNear } from "../../src/numerics/roots.js";
import { expectClose } from "../support/numbers.js";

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
