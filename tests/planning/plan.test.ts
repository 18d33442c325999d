import { describe, expect, test } from "vitest";
import { plan } from "../../src/api/plan.js";
import { simulate } from "../../src/api/simulate.js";
import { allocateSample, allocateWithin } from "../../src/simulation/sampling/allocation.js";
import { country, judged, total } from "../simulation/country.js";

const rows = country();
const money = { ...judged, budget: 90, unitCost: 1, interviewCost: 0.001 };
const quick = { rule: "policy", provision: "proportional" };
const options = { ...money, ...quick, replications: 200 };

test("a sample is shared in whole interviews, with at least two in each area", () => {
  expect([...allocateSample(100, Float64Array.of(1, 3, 6))]).toEqual([10, 30, 60]);
  expect([...allocateSample(10, Float64Array.of(1, 1, 1))]).toEqual([4, 3, 3]);
  expect([...allocateSample(104, Float64Array.of(0, 1e-6, 1, 3))]).toEqual([2, 2, 25, 75]);
  expect([...allocateSample(6, Float64Array.of(1, 50, 900))]).toEqual([2, 2, 2]);
});

test("what a full area cannot take goes to the others", () => {
  const weights = Float64Array.of(1, 1, 1, 1, 0);
  expect([...allocateWithin(100, weights, Float64Array.of(1, 10, 31, 500, 9))]).toEqual([1, 10, 31, 56, 2]);
  expect([...allocateWithin(548, weights, Float64Array.of(0, 10, 31, 500, 9))]).toEqual([0, 10, 31, 500, 7]);
});

test("no area is given more interviews than it has people, where the populations are counts", () => {
  const schools = [3, 8, 40, 300, 1, 90].map((population, k) => ({ area: `c${k}`, truth: 14 + 3 * k, population }));
  const given = { ...options, budget: 900, replications: 5, allocation: "equal", population: "population" };
  const { areas, warnings } = plan(schools, { ...given, sampleSizes: 200 });
  expect(areas.map(({ n }) => n)).toEqual([3, 8, 40, 74, 1, 74]);
  expect(warnings.find(({ code }) => code === "sample-limited-by-units").message).toMatch(/in thousands/);
  expect(plan(schools, given).results.at(-1).sampleSize).toBe(440);
  expect(plan(schools, { ...given, sampleSizes: [100, 5000] }).results.map(({ sampleSize }) => sampleSize)).toEqual([
    100, 442,
  ]);
  const stated = plan(
    schools.map((row) => ({ ...row, units: row.population, population: 0.5 })),
    { ...given, sampleSizes: 200, units: "units" },
  );
  expect(stated.areas.map(({ n }) => n)).toEqual([3, 8, 40, 74, 1, 74]);
  const inThousands = schools.map((row) => ({ ...row, population: row.population + 0.5 }));
  expect(plan(inThousands, { ...given, sampleSizes: 600 }).areas.map(({ n }) => n)).toEqual(new Array(6).fill(100));
});

describe("a plan", () => {
  const { results, summary, areas, warnings, provenance } = plan(rows, { ...options, fixedCost: 5 });
  const { best } = summary;

  test("spends the whole budget in every split", () => {
    expect(results).toHaveLength(48);
    for (const { sampleSize, surveyCost, programmeBudget, granted } of results) {
      expect(surveyCost).toBeCloseTo(sampleSize / 1000, 10);
      expect(5 + surveyCost + programmeBudget).toBeCloseTo(90, 10);
      expect(granted).toBeLessThanOrEqual(programmeBudget * (1 + 1e-12));
    }
  });

  test("finds the least loss, inside its ranges", () => {
    expect(best.expectedLoss).toBe(Math.min(...results.map(({ expectedLoss }) => expectedLoss)));
    expect(summary.allocations.map(({ allocation }) => allocation).sort()).toEqual([
      "equal",
      "power:0.5",
      "proportional",
    ]);
    expect(summary.allocations[0]).toEqual(best);
    for (const [least, greatest] of [summary.plausibleSizes, summary.nearBestSizes]) {
      expect(least).toBeLessThan(best.sampleSize);
      expect(greatest).toBeGreaterThan(best.sampleSize);
    }
    expect(warnings).toEqual([]);
    expect(plan(rows, provenance.options).summary).toEqual(summary);
  });

  test("has the loss that simulate finds for its sample sizes and budget", () => {
    const sized = rows.map((row, i) => ({ ...row, n: areas[i].n }));
    const funds = { budget: best.programmeBudget, provision: "proportional" };
    const [same] = simulate(sized, { ...judged, ...funds, compare: "policy", replications: 200 }).results;
    expect(total(areas, ({ n }) => n)).toBe(best.sampleSize);
    expect(best.expectedLoss).toBeCloseTo(same.provisions[0].budgetLoss, 9);
    expect(best.regret).toBeCloseTo(same.regret, 9);
    expect(total(areas, ({ expectedLoss }) => expectedLoss)).toBeCloseTo(best.expectedLoss, 9);
  });

  test("is near the best of a fine search with other samples", () => {
    const sampleSizes = Array.from({ length: 40 }, (_, i) => 1000 * (i + 1));
    const fine = plan(rows, {
      ...options,
      fixedCost: 5,
      sampleSizes,
      allocation: best.allocation,
      seed: 2,
      replications: 1000,
    });
    expect(fine.summary.best.sampleSize).toBeGreaterThan(summary.plausibleSizes[0]);
    expect(fine.summary.best.sampleSize).toBeLessThan(summary.plausibleSizes[1]);
  });

  test("shares random numbers between sizes, so a difference has under half the error that separate samples would give", () => {
    const next = results[results.indexOf(best) - 1];
    expect(next.excessLossSe).toBeLessThan(Math.hypot(next.expectedLossSe, best.expectedLossSe) / 2);
  });
});

describe("with no rule or provision named", () => {
  const given = { ...money, budget: 30, sampleSizes: 2400, allocation: "equal", replications: 20 };

  test("a plan is for the model, the rule and the provision that decide takes", () => {
    const { summary } = plan(rows, given);
    expect(summary.provision).toBe("capped");
    expect(summary.contender.choices[0].method).toBe("hierarchical");
    const sized = rows.map((row) => ({ ...row, n: 100 }));
    const budget = summary.best.programmeBudget;
    const [same] = simulate(sized, { ...judged, unitCost: 1, budget, compare: "auto", replications: 20 }).results;
    expect(same.asked.mean).toBeGreaterThan(budget);
    expect(summary.best.expectedLoss).toBeCloseTo(same.provisions[0].budgetLoss, 9);
  });

  test("the defaults of 0.1 are the policy rule and proportional awards", () => {
    expect(plan(rows, { ...given, defaults: "0.1" }).results).toEqual(plan(rows, { ...given, ...quick }).results);
  });
});

test("dearer interviews call for fewer", () => {
  const sizeAt = (interviewCost) =>
    plan({ ...quick, scenario: "unemployment", budget: 70, interviewCost, replications: 50 }).summary.best.sampleSize;
  expect(sizeAt(0.002)).toBeLessThan(sizeAt(0.0002) / 2);
});

test("an allocation follows its power of population, or the present sizes", () => {
  const sizes = (allocation, total) =>
    plan(rows, { ...options, allocation, sampleSizes: total, replications: 2 }).areas.map(({ n }) => n);
  expect(sizes("power:2", 2 * total(rows, ({ people }) => people ** 2))).toEqual(
    rows.map(({ people }) => 2 * people ** 2),
  );
  expect(sizes("equal", 240)).toEqual(rows.map(() => 10));
  expect(sizes("current", 2 * total(rows, ({ n }) => n))).toEqual(rows.map(({ n }) => 2 * n));
});

test("a known standard error shrinks with the root of the sample size", () => {
  const means = { ...options, percent: false, rule: "direct", allocation: "equal", sampleSizes: 2400 };
  const withSe = rows.map((row) => ({ ...row, se: 30 / Math.sqrt(row.n) }));
  expect(plan(withSe, { ...means, se: "se" }).summary.best.expectedLoss).toBeCloseTo(
    plan(rows, { ...means, spread: 30 }).summary.best.expectedLoss,
    8,
  );
});

test("a best size at the edge of those tried draws a warning", () => {
  expect(plan(rows, { ...options, sampleSizes: "100,200" }).warnings[0]).toMatchObject({ code: "best-at-edge" });
});

test.each([
  [{ interviewCost: undefined }, /Give `budget`.*`interviewCost`/],
  [{ population: undefined }, /needs `population`/],
  [{ interviewCost: 10 }, /24 areas need at least 48 interviews, and the budget pays for 9/],
  [{ fixedCost: 100 }, /pays for 0/],
  [{ sampleSizes: "1000,100000" }, /cannot have 100000/],
  [{ allocation: "power:-1" }, /power:0.5/],
  [{ rule: "direct,policy" }, /METHOD:RULE/],
  [{ size: "n" }, /`size` applies only with `allocation: "current"`/],
  [{ cost: "price", unitCost: undefined, provision: "equal" }, /`provision: "optimal"`/],
])("%o is refused", (more, message) => {
  expect(() => plan(rows, { ...options, ...more })).toThrow(message);
});
