import { expect, test } from "vitest";
import { tabledExp, tabledLog, tabledSoftPlus } from "../../src/numerics/tabled.js";
import { copyOf, zeros } from "../../src/numerics/vectors.js";

const points = Array.from({ length: 20_001 }, (_, k) => (k - 10_000) * 0.00987);
const worst = (errorAt) => Math.max(...points.map((x) => Math.abs(errorAt(x))));

test("the tabled functions agree with Math's, inside their tables and beyond", () => {
  expect(worst((x) => tabledExp(x) / Math.exp(x) - 1)).toBeLessThan(2e-12);
  expect(worst((x) => tabledLog(Math.exp(x)) - x)).toBeLessThan(1e-13);
  expect(worst((x) => tabledSoftPlus(x) / Math.log1p(Math.exp(x)) - 1)).toBeLessThan(3e-11);
  expect(tabledLog(1 + 1e-9) / Math.log(1 + 1e-9)).toBeCloseTo(1, 12);
});

test("they pass on what is not a finite number", () => {
  expect([NaN, -Infinity, Infinity].map(tabledExp)).toEqual([NaN, 0, Infinity]);
  expect([NaN, -1, 0, Infinity].map(tabledLog)).toEqual([NaN, NaN, -Infinity, Infinity]);
  expect([NaN, -Infinity, Infinity].map(tabledSoftPlus)).toEqual([NaN, 0, Infinity]);
});

test("columns that are cut from one buffer start at zero and never overlap", () => {
  const columns = Array.from({ length: 700 }, (_, length) => {
    const column = zeros(length);
    expect(column).toEqual(new Float64Array(length));
    return column.fill(length);
  });
  for (const column of columns) expect(copyOf(column).every((value) => value === column.length)).toBe(true);
});
