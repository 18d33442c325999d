import fc from "fast-check";
import { expect, test } from "vitest";
import { ascending, CellFinder, countAtMost, nthSmallest } from "../../src/numerics/order.js";

const value = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.double({ min: 1e-9, max: 1e9, noNaN: true }));

test("searching and ordering agree with a plain sort", () => {
  const agrees = fc.property(fc.array(value, { minLength: 1, maxLength: 300, size: "max" }), value, (given, sought) => {
    const values = Float64Array.from(given);
    const sorted = values.slice().sort();
    expect(countAtMost(sorted, sought)).toBe(given.filter((one) => one <= sought).length);
    const place = given.length >> 2;
    const moved = values.slice();
    expect(nthSmallest(moved, place)).toBe(sorted[place]);
    expect(moved.slice(0, place).sort()).toEqual(sorted.slice(0, place));
    const positions = [...given.keys()];
    expect([...ascending(values, positions)]).toEqual(positions.toSorted((a, b) => given[a] - given[b]));
    const grid = Float64Array.from(new Set([-6, ...sorted, 2e9]));
    expect(new CellFinder(grid).cellOf(sought)).toBe(grid.findLastIndex((point) => point <= sought));
  });
  fc.assert(agrees, { seed: 1 });
});
