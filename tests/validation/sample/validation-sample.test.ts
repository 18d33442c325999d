import { expect, test } from "vitest";
import { validate } from "../../../src/api/validate.js";
import { validationSample } from "../../../src/api/validation-sample.js";
import { createRandom } from "../../../src/numerics/random.js";
import { stratifiedOrder } from "../../../src/validation/sample/draw.js";
import { areawise } from "../../support/command.js";
import { codesOf, csv } from "../examples.js";

const areas = Array.from({ length: 400 }, (_, i) => ({
  area: `a${i}`,
  n: i < 300 ? i % 10 : 200,
  region: i % 4 ? "large" : "small",
  estimate: 0.2,
  se: 0.05,
}));

test("draws thin areas, by seed and whatever the order of rows", () => {
  const drawn = validationSample(areas).areas;
  expect(drawn.every(({ n }) => n !== null && n < 10)).toBe(true);
  expect(new Set(drawn.map(({ area }) => area)).size).toBe(drawn.length);
  expect(validationSample(areas.toReversed()).areas).toEqual(drawn);
  expect(validationSample(areas, { seed: 2 }).areas).not.toEqual(drawn);
});

test("draws groups in proportion, and each area of a group equally often", () => {
  const { groups } = validationSample(areas, { group: "region", areas: 40 }).summary;
  expect(groups.map((group) => `${group.areas} of ${group.eligibleAreas}`)).toEqual(["30 of 300", "10 of 100"]);
  const counts = [0, 0, 0, 0, 0];
  for (let run = 0; run < 4000; run++)
    for (const area of stratifiedOrder([[0], [1, 2, 3, 4]], createRandom(1, run)).slice(0, 2)) counts[area]++;
  expect(counts[0]).toBe(4000);
  for (const count of counts.slice(1)) expect(Math.abs(count - 1000)).toBeLessThan(4 * Math.sqrt(750));
});

test("counts the interviews, and what they take from the main survey", () => {
  const { areas: drawn, summary } = validationSample(areas, { areas: 60 });
  // 0.2 × 0.8/(0.4 × 0.05²) in each area, of the survey's 21,350.
  expect([drawn[0].interviews, summary.interviews]).toEqual([160, 9600]);
  expect(summary.surveySeIncrease).toBeCloseTo(Math.sqrt(21_350 / 11_750) - 1, 12);
  expect(summary.chanceOfLowCoverage95).toBeCloseTo(0.0297, 4);
  const interviews = (more: object, options = {}) =>
    validationSample(
      areas.map((row) => ({ ...row, ...more })),
      options,
    ).areas[0].interviews;
  expect(interviews({}, { designEffect: 2 })).toBe(320);
  expect(interviews({ population: 160 })).toBe(80);
  expect(interviews({ population: 7 })).toBe(7);
  expect(interviews({ estimate: 20, se: 5 }, { percent: true })).toBe(160);
  expect(interviews({ estimate: 50, se: 1 }, { unitSd: 4 })).toBe(40);
  expect(interviews({ estimate: null, se: null }, { estimate: "20%", se: "5%" })).toBe(160);
});

test("the recommended size is the least that gives the power, and validate bears it out", { timeout: 60_000 }, () => {
  const { areas: drawn, summary } = validationSample(areas);
  expect(summary.power).toBeGreaterThanOrEqual(0.9);
  expect(codesOf(validationSample(areas, { areas: summary.areas - 1 }))).toContain("low-power");
  const random = createRandom(3);
  const estimates = drawn.map(({ area }) => ({ area, estimate: 0.2, se: 0.05 }));
  const runs = 600;
  let caught = 0;
  for (let run = 0; run < runs; run++) {
    // 95% intervals cover 80% when the errors are 1.96/1.2816 times the stated ones.
    const against = drawn.map(({ area, validationSe: se }) => ({
      area,
      se,
      estimate: 0.2 + Math.hypot((0.05 * 1.96) / 1.2816, se ?? NaN) * random.normal(),
    }));
    caught += Number(validate(estimates, { against }).summary.failed);
  }
  expect(Math.abs(caught / runs - summary.power)).toBeLessThan(3 * Math.sqrt(0.09 / runs));
});

test("says what it lacks", () => {
  const bare = validationSample(areas.map(({ area, n }) => ({ area, n })));
  expect([bare.summary.interviews, ...codesOf(bare)]).toEqual([null, "interviews-unknown"]);
  expect(bare.summary.areas).toBe(validationSample(areas).summary.areas);
  expect(validationSample(areas.slice(0, 20)).summary).toMatchObject({ areas: 20, areasNeeded: null });
  expect(codesOf(validationSample(areas, { effectiveAreas: 8 }))).toContain("loose-fit");
  expect(() => validationSample(areas.slice(300))).toThrow(/the fewest is 200. Raise `thin`/);
  expect(() => validationSample(areas, { areas: 301 })).toThrow(/300 areas are eligible/);
  expect(() => validationSample([{ area: "a" }])).toThrow(/`size`/);
});

test("the command", { timeout: 60_000 }, () => {
  const { stdout } = areawise("validation-sample - --areas 60 --rate --format table", { input: csv(areas) });
  expect(stdout).toMatch(/^Validate in 60 of the 300 eligible areas, with 9,600 interviews/);
});
