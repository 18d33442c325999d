import { test } from "vitest";
import { gaussHermite, gaussLegendre } from "../../src/numerics/quadrature.js";
import { expectClose } from "../support/numbers.js";

test("Gauss rules integrate polynomials exactly", () => {
  const moment = ({ nodes, weights }, power) => nodes.reduce((total, x, i) => total + weights[i] * x ** power, 0);
  expectClose(
    [0, 5, 15].map((power) => moment(gaussLegendre(8), power)),
    [1, 1 / 6, 1 / 16],
    1e-13,
  );
  for (const count of [5, 6, 9, 21, 41])
    expectClose(
      [0, 2, 8].map((power) => moment(gaussHermite(count), power)),
      [1, 1, 105],
      1e-11,
    );
});
