import { describe, expect, test } from "vitest";
import { decideOn, prepareDecision } from "../../src/api/decide.js";
import { decideText } from "../../src/cli/views/decide.js";
import { decide, estimate } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";
import { reportFrom, reportText } from "../../src/report/page/encoding.js";
import { reportOf, restoredBasis } from "../../src/report/page/report.js";
import { sheetsOf } from "../../src/report/sheets.js";
import { withheldReport } from "../../src/report/withholding/withhold.js";
import { column, expectClose, refusal, warningCodes } from "../support/numbers.js";

const random = createRandom(5);
const rows = Array.from({ length: 24 }, (_, i) => {
  const x = random.normal();
  const n = i >= 21 ? 0 : i < 2 ? 3 : 15 + 7 * i;
  const yes = random.binomial(n, 1 / (1 + Math.exp(1 - 0.4 * x - 0.5 * random.normal())));
  return {
    area: `A${i + 10}`,
    yes,
    n,
    x,
    people: 500 + 90 * i,
    province: `P${i % 4}`,
    coast: i < 8 ? "yes" : "no",
    all: "all",
  };
});
const counts = { area: "area", count: "yes", size: "n", population: "people" };
const pairs = rows.slice(1).map(({ area }, i) => ({ from: rows[i].area, to: area }));
const models = {
  composite: { method: "composite" },
  "composite with an auxiliary": { method: "composite", auxiliary: "x" },
  "Fay–Herriot": { method: "fay-herriot", covariates: "x" },
  "transformed and benchmarked": { method: "fay-herriot", transform: "logit", benchmark: 0.3 },
  "logit, bootstrapped": { method: "logit", covariates: "x", mse: "bootstrap", resamples: 20 },
  spatial: { method: "spatial", neighbours: pairs },
  nonparametric: { method: "nonparametric" },
  auto: {},
};
const selected = (result) => result.areas.filter(({ action }) => action === "intervene");

describe.each(Object.entries(models))("%s", (_, model) => {
  const result = estimate(rows, { ...counts, ...model, group: "province,area,all" });

  test("ranks every area, within its interval", () => {
    expect(column(result, "rank").sort((a, b) => a - b)).toEqual(rows.map((_, i) => i + 1));
    expect(result.areas.every(({ rank, rankLower, rankUpper }) => rankLower <= rank && rank <= rankUpper)).toBe(true);
  });

  test("a group is its areas' weighted mean, and a group of one is that area", () => {
    for (const group of result.groups) {
      const members = result.areas.filter(({ area }) => group.areas.includes(area));
      const total = (term) => members.reduce((sum, row) => sum + term(row, row.population / group.population), 0);
      expectClose(
        group.estimate,
        total((row, weight) => weight * row.estimate),
      );
      expect(group.se).toBeLessThanOrEqual(total((row, weight) => weight * row.se) * (1 + 1e-7));
      if (group.by === "area")
        expectClose([group.se, group.lower, group.upper], [members[0].se, members[0].lower, members[0].upper], 1e-7, 1);
      if (group.by === "all")
        expect(group.se).toBeGreaterThan(1.02 * Math.sqrt(total((row, weight) => (weight * row.se) ** 2)));
    }
  });

  test("selects the areas most likely to be among the neediest", () => {
    const decided = decide(rows, { ...counts, ...model, top: 6 });
    const chances = column(decided, "probability").sort((a, b) => b - a);
    expect(
      selected(decided)
        .map(({ probability }) => probability)
        .sort((a, b) => b - a),
    ).toEqual(chances.slice(0, 6));
    expectClose(
      chances.reduce((a, b) => a + b),
      6,
      1e-6,
    );
  });
});

describe("the K neediest", () => {
  const options = { ...counts, method: "logit", covariates: "x" };

  test("need no threshold or penalty, and the summary says so", () => {
    const result = decide(rows, { ...options, top: 5 });
    expect(result.summary).toMatchObject({
      top: 5,
      interventions: 5,
      rule: "posterior",
      threshold: null,
      penalty: null,
    });
    expect(result.summary).toMatchObject({ penaltyRange: null, areasBeyond: null, impasses: 0, budget: null });
    for (const { action, probability, expectedRegret, breakEvenPenalty, policyEstimate } of result.areas) {
      expect([breakEvenPenalty, policyEstimate]).toEqual([null, null]);
      expectClose(expectedRegret, action === "none" ? probability : 1 - probability);
    }
    expect(decideText(result, 200)).toContain("Chance is that of being among the 5 highest.");
  });

  test("do not depend on the seed or the order of the rows", () => {
    const codes = (data, seed) =>
      selected(decide(data, { ...options, top: 5, seed }))
        .map(({ area }) => area)
        .sort();
    for (const seed of [2, 3, 4]) expect(codes(rows.toReversed(), seed)).toEqual(codes(rows, 1));
  });

  test("below are those above for the other answer", () => {
    const below = decide(rows, { ...options, top: 5, direction: "below" });
    const above = decide(
      rows.map((row) => ({ ...row, yes: row.n - row.yes })),
      { ...options, top: 5 },
    );
    expect(column(below, "action")).toEqual(column(above, "action"));
    expectClose(column(below, "probability"), column(above, "probability"), 0.01, 1);
    for (const field of ["rank", "rankLower", "rankUpper"])
      expectClose(column(below, field), column(above, field), 1 / 24, 24);
  });

  test("by the plug-in rule are the highest estimates", () => {
    const result = decide(rows, { ...options, top: 7, rule: "plug-in" });
    const cutOff = column(result, "estimate").sort((a, b) => b - a)[6];
    expect(selected(result)).toEqual(result.areas.filter((row) => row.estimate >= cutOff));
  });

  test("warn of a tie for the last places", () => {
    const tied = [9, 5, 5, 5, 1].map((y, i) => ({ area: `A${i}`, y, se: 1 }));
    const result = decide(tied, { area: "area", estimate: "y", se: "se", method: "direct", top: 2 });
    expect(column(result, "action")).toEqual(["intervene", "intervene", "none", "none", "none"]);
    expect(result.warnings.find(({ code }) => code === "tie-for-last-place").areas).toEqual(["A1", "A2", "A3"]);
  });

  test("leave out the areas without an estimate", () => {
    const result = decide(rows, { ...counts, method: "direct", top: 21, direction: "below", group: "coast" });
    expect(result.areas.slice(21)).toMatchObject(Array(3).fill({ action: "none", rank: null, probability: null }));
    expect(Math.max(...column(result, "rank"))).toBe(21);
    expect(result.groups).toMatchObject([{ group: "no", estimate: null, se: null }, { estimate: expect.any(Number) }]);
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["not-assessed", "group-not-estimated"]));
  });

  test.each([
    [{ top: 25 }, /only 24 areas/],
    [{ top: 22, method: "direct" }, /only 21 of the 24 areas/],
    [{ top: 0 }, /whole number/],
    [{ top: 3, penalty: 5 }, /cannot go with/],
    [{ top: 3, loss: "linear" }, /cannot go with/],
    [{ top: 3, rule: "policy" }, /need a threshold/],
  ])("refuse %o", (given, message) => {
    expect(refusal(() => decide(rows, { ...counts, ...given })).message).toMatch(message);
  });
});

test("the number of areas beyond the threshold is the sum of their chances, with or without top", () => {
  const { areas, summary } = decide(rows, { ...counts, threshold: 0.4, penalty: 5 });
  const { areasBeyond, areasBeyondLower, areasBeyondUpper } = summary;
  expectClose(
    areasBeyond,
    areas.reduce((total, { probability }) => total + probability, 0),
  );
  expect(areasBeyondLower < areasBeyond && areasBeyond < areasBeyondUpper).toBe(true);
  const withTop = decide(rows, { ...counts, threshold: 0.4, top: 3 }).summary;
  expect(withTop).toMatchObject({ areasBeyond, areasBeyondLower, areasBeyondUpper, threshold: 0.4, interventions: 3 });
});

describe("groups", () => {
  test("equal the figures that their areas were benchmarked to", () => {
    const withFigures = rows.map((row, i) => ({ ...row, figure: 0.25 + 0.03 * (i % 4) }));
    const { groups } = estimate(withFigures, {
      ...counts,
      group: "province",
      benchmark: "figure",
      benchmarkBy: "province",
    });
    expectClose(
      groups.map((group) => group.estimate),
      [0.25, 0.28, 0.31, 0.34],
    );
  });

  test("have a row for each component, and a sheet of their own", () => {
    const bySex = rows
      .slice(2, 21)
      .flatMap((row) => ["f", "m"].map((sex) => ({ ...row, sex, yes: row.yes + Number(sex === "f") })));
    const result = estimate(bySex, { ...counts, by: "sex", group: "coast" });
    expect(result.groups.map(({ group, component }) => group + component)).toEqual(["nof", "nom", "yesf", "yesm"]);
    expect(
      result.areas
        .filter(({ rank }) => rank === 1)
        .map(({ component }) => component)
        .sort(),
    ).toEqual(["f", "m"]);
    expect(sheetsOf(result)[1]).toMatchObject({ name: "Groups", rows: [{ areas: 13 }, {}, {}, { areas: 6 }] });
  });

  test.each([
    ["no populations", rows, { population: undefined }, /needs .*population/],
    ["a missing population", rows.with(3, { ...rows[3], people: null }), {}, /A13.*population unknown/],
    ["an area with no group", rows.with(3, { ...rows[3], province: "" }), {}, /A13.*names no group/],
    ["an area in two groups", rows, { frame: [...rows, { ...rows[3], province: "P0" }] }, /A13.*repeated/],
  ])("refuse %s", (_, data, given, message) => {
    expect(refusal(() => estimate(data, { ...counts, group: "province", ...given })).message).toMatch(message);
  });
});

describe("a report", () => {
  const reportFor = (options) => {
    const { basis, judgements } = prepareDecision(rows, options);
    return { judgements, report: reportOf(decideOn(basis, judgements), basis) };
  };

  test("decides again, with another K or a threshold, as the library does", () => {
    const options = { ...counts, ...models.spatial, group: "province", direction: "below" };
    const { report, judgements } = reportFor({ ...options, top: 3 });
    const read = reportFrom(reportText(report));
    expect(read.result).toEqual(report.result);
    for (const change of [{ top: 9 }, { top: undefined, threshold: 0.2, penalty: 3 }])
      expect(decideOn(restoredBasis(read.basis), { ...judgements, ...change })).toEqual(
        decide(rows, { ...options, ...change }),
      );
  });

  test.each([{ top: 4 }, { threshold: 0.3, penalty: 5 }])("gives no hidden estimate away, with %o", (judgement) => {
    const sampled = { ...counts, method: "direct", group: "coast,province", where: "n!=0" };
    const { report } = reportFor({ ...sampled, ...judgement });
    for (const { result, basis, withheld } of [report, reportOf(estimate(rows, sampled))].map((one) =>
      withheldReport(one, 5),
    )) {
      expect(withheld.estimates).toEqual(["A10", "A11"]);
      for (const { areas, groups } of [result, ...(basis ? [{ areas: basis.rows, groups: basis.groups }] : [])]) {
        expect(areas.slice(0, 2)).toMatchObject(Array(2).fill({ rank: null, rankLower: null, rankUpper: null }));
        expect(
          areas
            .slice(2)
            .map(({ rank }) => rank)
            .sort((a, b) => a - b),
        ).toEqual(rows.slice(2, 21).map((_, i) => i + 1));
        expect(groups.filter((group) => group.estimate === null).map(({ group }) => group)).toEqual([
          "yes",
          "P0",
          "P1",
        ]);
      }
      if (!basis) continue;
      expect(result.summary.areasBeyond).toBeNull();
      const shownRegret = result.areas.reduce((total, row) => total + row.expectedRegret * row.population, 0);
      expectClose(result.summary.expectedRegret, shownRegret);
      if (judgement.top) expect(new Set(column(result, "probability"))).toEqual(new Set([null]));
    }
  });

  test("drops the loadings of small areas", () => {
    const { report } = reportFor({ ...counts, ...models["Fay–Herriot"], top: 4 });
    const [before, after] = [report, withheldReport(report, 5)].map(({ basis }) => basis.evidence.dependence);
    expect([...after.loadings]).toEqual([...before.loadings].fill(0, 0, 2 * before.factors));
    expect(before.loadings[0]).not.toBe(0);
  });
});
