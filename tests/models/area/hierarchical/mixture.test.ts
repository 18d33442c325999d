import { expect, test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { Likelihood } from "../../../../src/models/area/hierarchical/likelihood.js";
import { findTilt } from "../../../../src/models/area/hierarchical/mixture.js";
import { createRandom } from "../../../../src/numerics/random.js";

const options = { area: "area", estimate: "y", se: "se" };
function country(distance: number) {
  const random = createRandom(5);
  return Array.from({ length: 80 }, (_, area) => ({
    area,
    se: 1,
    y: 10 + Math.SQRT2 * random.normal() + (area < 3 ? distance : 0),
  }));
}
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test("the mixture's likelihood and its derivatives are those of two normal densities", () => {
  const one = (value: number) => Float64Array.of(value);
  const likelihood = new Likelihood({
    scale: "identity",
    direct: one(3),
    precision: one(2),
    degrees: one(Infinity),
    offset: one(0),
  });
  const density = (mean: number, variance: number) =>
    Math.exp((-0.5 * (3 - mean) ** 2) / (variance + 0.5)) * Math.sqrt(0.5 / (variance + 0.5));
  const at = (mean: number) => Math.log(0.9 * density(mean, 1) + 0.1 * density(mean, 16));
  const tilt = { logMean: 0, slope: 0, curvature: 0 };
  findTilt(likelihood, 0, 0, 1, 16, 0.1, tilt);
  const h = 1e-4;
  expect(Object.values(tilt)).toEqual(
    [at(0), (at(h) - at(-h)) / (2 * h), (2 * at(0) - at(h) - at(-h)) / h ** 2].map((value) => expect.closeTo(value, 5)),
  );
});

test("areas that stand apart are flagged and left near their samples, and the others' intervals narrow", () => {
  const [normal, mixed] = [undefined, "mixture" as const].map((effects) =>
    estimate(country(12), { ...options, effects }),
  );
  expect(codes(normal)).toContain("heavy-tails");
  expect(mixed.areas.filter(({ note }) => note?.includes("stands apart")).map(({ area }) => area)).toEqual([
    "0",
    "1",
    "2",
  ]);
  expect(mixed.areas[0].standsApart).toBeGreaterThan(0.99);
  expect(mixed.areas[0].estimate).toBeGreaterThan(normal.areas[0].estimate + 0.5);
  const total = ({ areas }) => areas.slice(3).reduce((sofar, { se }) => sofar + se, 0);
  expect(total(mixed)).toBeLessThan(0.9 * total(normal));
});

test("normal areas draw no suggestion, and another model refuses the mixture", () => {
  expect(codes(estimate(country(0), options))).not.toContain("heavy-tails");
  expect(() => estimate(country(0), { ...options, method: "fay-herriot", effects: "mixture" })).toThrow(/cannot use/);
});
