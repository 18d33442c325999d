import { describe, expect, test } from "vitest";
import { estimate } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";
import fixture from "../fixtures/borrowing.json" with { type: "json" };

const { rows, ...expected } = fixture.noisy;
const options = { area: "area", estimate: "y", se: "se", covariates: "x:xSe" };

test("Fay–Herriot gives Ybarra and Lohr's estimates and jackknife errors", () => {
  const { areas } = estimate(rows, { ...options, method: "fay-herriot" });
  expect(areas).toMatchObject(
    expected.se.map((se, i) => ({ se: expect.closeTo(se, 4), estimate: expect.closeTo(expected.estimate[i], 6) })),
  );
});

test("a name may hold a colon, with or without a standard error", () => {
  const renamed = rows.map(({ x, xSe, ...row }) => ({ ...row, "a:b": x, "c:d": xSe }));
  expect(estimate(renamed, { ...options, covariates: "a:b:c:d" }).areas).toEqual(estimate(rows, options).areas);
  expect(estimate(renamed, { ...options, covariates: "a:b" }).areas).toEqual(
    estimate(rows, { ...options, covariates: "x" }).areas,
  );
});

describe.each(["fay-herriot", "hierarchical"] as const)("%s", (method) => {
  test("the slope is not flattened by the covariate's error", () => {
    const random = createRandom(2);
    const many = Array.from({ length: 1500 }, (_, area) => {
      const [x, xSe] = [random.normal(), area % 2 ? 1 : 0.3];
      return { area, x: x + xSe * random.normal(), xSe, y: 2 * x + random.normal(), se: 0.7 };
    });
    const { summary } = estimate(many, { ...options, method });
    expect(Math.abs(summary.coefficients[1].estimate - 2)).toBeLessThan(0.15);
    expect(Math.abs(summary.betweenVariance - 0.51)).toBeLessThan(0.3);
  });

  test.each([
    [{ xSe: -1 }, /negative standard error/],
    [{ xSe: null }, /without a standard error/],
    [{ xSe: 5 }, /slope cannot be estimated/],
  ])("%j is refused", (change, message) => {
    const bad = rows.map((row, i) => (i === 0 ? row : { ...row, ...change }));
    expect(() => estimate(bad, { ...options, method })).toThrow(message);
  });
});

test("a model that cannot use the errors refuses them", () => {
  expect(() => estimate(rows, { ...options, method: "nonparametric" })).toThrow(/cannot use/);
});
