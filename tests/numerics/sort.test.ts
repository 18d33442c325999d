import { expect, test } from "vitest";
import { createRandom } from "../../src/numerics/random.js";
import { ascendingOrder } from "../../src/numerics/sort.js";

test("orders numbers of every sign and size as comparing them does, and leaves out the missing", () => {
  const random = createRandom(1);
  const drawn = Array.from({ length: 3000 }, () => random.normal() * 10 ** (random.below(40) - 20));
  const close = drawn.slice(0, 300).map((value) => value * (1 + 1e-13));
  const values = Float64Array.from([9, ...drawn, ...close, NaN, 0, 5, 5, Infinity, -Infinity, 5e-324]).subarray(1);
  expect(Array.from(ascendingOrder(values), (at) => values[at])).toEqual(
    [...values].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b),
  );
});
