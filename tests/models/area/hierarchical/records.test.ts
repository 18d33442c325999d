import { describe, expect, test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { moderated } from "../../../../src/models/area/hierarchical/moderated-variances.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { filled, median, sum, tabulate } from "../../../../src/numerics/vectors.js";
import { varianceRatio } from "../../../../src/simulation/sampling/variates.js";

const mean = (values) => sum(values) / values.length;

/** Forty areas of `clusters` clusters with `members` units each. */
function country(random, { clusters = 1, members = 60, clusterSd = 0, value = (y) => y } = {}) {
  return Array.from({ length: 40 }, (_, area) => {
    const [effect, level] = [random.normal(), random.normal()];
    const groups = Array.from({ length: clusters }, (_, cluster) => {
      const shared = clusterSd * random.normal();
      return Array.from({ length: members }, () => {
        const x = level + 2 * random.normal();
        return { area, cluster: `${area}-${cluster}`, x, y: value(effect + shared + x + random.normal()) };
      });
    });
    const all = groups.flat();
    return {
      groups,
      frame: { area, units: all.length, x: mean(all.map(({ x }) => x)) },
      truth: mean(all.map(({ y }) => y)),
    };
  });
}

/** Coverage, the real over the stated MSE, the root MSE and the bias, over several countries. */
function study(shape, draw, options, countries = 12) {
  const errors = [];
  for (let seed = 0; seed < countries; seed++) {
    const random = createRandom(5, seed);
    const areas = country(random, shape);
    const records = areas.flatMap(({ groups }) => draw(groups, random));
    const result = estimate(records, {
      area: "area",
      value: "y",
      frame: areas.map(({ frame }) => frame),
      units: "units",
      ...options,
    });
    for (const [area, { estimate: value, se, lower, upper }] of result.areas.entries()) {
      const { truth } = areas[area];
      errors.push({ error: value - truth, se, covered: lower <= truth + 1e-9 && truth - 1e-9 <= upper });
    }
  }
  const squared = mean(errors.map(({ error }) => error ** 2));
  return {
    coverage: mean(errors.map(({ covered }) => Number(covered))),
    ratio: squared / mean(errors.map(({ se }) => se ** 2)),
    error: Math.sqrt(squared),
    bias: mean(errors.map(({ error }) => error)),
  };
}

function expectHonest({ coverage, ratio }, most = 0.98) {
  expect(coverage).toBeGreaterThan(0.92);
  expect(coverage).toBeLessThan(most);
  expect(ratio).toBeGreaterThan(0.75);
  expect(ratio).toBeLessThan(1.25);
}

const first = (count) => (groups) => groups[0].slice(0, count);

describe("intervals for the areas' own means are honest", () => {
  test("with many people in two clusters", () => {
    const twoOfMany = (groups) => groups.slice(0, 2).flat();
    expectHonest(study({ clusters: 12, members: 30, clusterSd: 1.5 }, twoOfMany, { cluster: "cluster" }));
  });

  test("with a rate in a few clusters", () => {
    const some = (groups) => groups.slice(0, 3).flatMap((group) => group.slice(0, 10));
    expectHonest(
      study({ clusters: 20, members: 20, clusterSd: 1.5, value: (y) => Number(y > 1) }, some, { cluster: "cluster" }),
    );
  });

  test("when most units were asked", () => expectHonest(study({}, first(54), {})));

  test("for a skewed outcome, which is modelled on the log scale", () => {
    const skewed = { members: 200, value: (y) => 1000 * Math.exp(y / 3) };
    expectHonest(study(skewed, first(8), { covariates: "x" }));
    const records = country(createRandom(1), skewed).flatMap(({ groups }) => first(8)(groups));
    expect(estimate(records, { area: "area", value: "y" }).summary.scale).toBe("log");
  });
});

test("the respondents' own covariates remove the error that an untypical sample brings", () => {
  const withOwn = study({}, first(4), { covariates: "x" });
  const without = study({}, (groups) => first(4)(groups).map(({ x, ...record }) => record), { covariates: "x" });
  expectHonest(withOwn);
  expectHonest(without);
  // With variances of 1 between areas and 1 or 5 within, four of sixty give root MSEs of 0.44 and 0.74.
  expect(withOwn.error).toBeCloseTo(0.44, 1);
  expect(without.error).toBeCloseTo(0.74, 1);
});

test("weights that are related to the outcome do not bias the estimates", () => {
  const byValue = (groups, random) =>
    groups[0].flatMap((unit) => {
      const chance = unit.y > 0 ? 0.18 : 0.06;
      return random.uniform() < chance ? [{ ...unit, w: 1 / chance }] : [];
    });
  expect(study({ members: 300 }, byValue, {}).bias).toBeGreaterThan(0.5);
  expect(Math.abs(study({ members: 300 }, byValue, { weight: "w" }).bias)).toBeLessThan(0.06);
});

describe("a covariate of the records is left to the frame, with a warning,", () => {
  const areas = country(createRandom(2));
  const records = areas.flatMap(({ groups }) => first(6)(groups));
  const options = { area: "area", value: "y", frame: areas.map(({ frame }) => frame), covariates: "x" };
  const ofFrameOnly = estimate(
    records.map(({ x, ...record }) => record),
    options,
  ).areas;

  test.each([
    ["if it is in other units", (record) => ({ ...record, x: 100 + 10 * record.x }), /do not agree/],
    ["if some respondents lack it", (record, i) => ({ ...record, x: i === 9 ? null : record.x }), /have no number/],
  ])("%s", (_, change, message) => {
    const { areas: found, warnings } = estimate(records.map(change), options);
    expect(warnings.find(({ code }) => code === "covariate-of-areas-only").message).toMatch(message);
    for (const [area, row] of found.entries()) expect(row.estimate).toBeCloseTo(ofFrameOnly[area].estimate, 6);
  });
});

test("the design gives the units where they are not named", () => {
  const records = country(createRandom(3), { value: (y) => Number(y > 0) }).flatMap(({ groups }) =>
    first(6)(groups).map((unit) => ({ ...unit, w: 10, all: 60 })),
  );
  const frame = Array.from({ length: 40 }, (_, area) => ({ area, units: 60 }));
  const named = estimate(records, { area: "area", value: "y", frame, units: "units" }).areas;
  for (const design of [{ weight: "w" }, { strata: "area", fpc: "all" }]) {
    const { areas, summary } = estimate(records, { area: "area", value: "y", ...design });
    expect(summary.assumptions).toMatch(design.weight ? /weights add up/ : /finite-population correction/);
    for (const [area, row] of areas.entries()) expect(row.se).toBeCloseTo(named[area].se, 6);
  }
});

describe("estimated variances", () => {
  const random = createRandom(4);

  test("that differ only by chance are pooled", () => {
    const { ratio, degrees } = moderated(
      tabulate(400, () => 3 * varianceRatio(random, 2)),
      filled(400, 2),
    );
    expect(Math.max(...ratio.map((value) => Math.abs(value / 3 - 1)))).toBeLessThan(0.5);
    expect(median(degrees)).toBeGreaterThan(20);
  });

  test("that truly differ get the degrees of freedom of their own distribution", () => {
    const observed = tabulate(2000, () => varianceRatio(random, 10) / varianceRatio(random, 6));
    const { ratio, degrees } = moderated(observed, filled(2000, 10));
    expect(degrees[0]).toBeCloseTo(16, 1);
    expect(ratio[0]).toBeCloseTo((6 + 10 * observed[0]) / 16, 1);
  });
});
