import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { estimate } from "../../src/api/estimate.js";
import { readTable } from "../../src/api/read.js";
import { simulate } from "../../src/api/simulate.js";
import { createRandom } from "../../src/numerics/random.js";
import { country, judged, total } from "./country.js";

const rows = country();
const quick = { ...judged, compare: "direct", replications: 5 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const countryOf = (scenario, scenarioSeed = 1) =>
  simulate({ scenario, scenarioSeed, compare: "direct", replications: 0 });
const span = (areas, field) => [Math.min, Math.max].map((pick) => pick(...areas.map((area) => area[field])));

describe.each([1, 2, 3, 4, 5])("the scenarios have their papers' summaries, with seed %d", (seed) => {
  test("unemployment", () => {
    const { areas, summary } = countryOf("unemployment", seed);
    expect(summary).toMatchObject({ areas: 60, areasInNeed: 22, sampleSize: 17_500, threshold: 20 });
    expect([span(areas, "truth"), span(areas, "population"), span(areas, "n")]).toEqual([
      [7.9, 26.3],
      [0.3, 2.3],
      [113, 567],
    ]);
    expect(summary.people).toBeCloseTo(58.9, 1);
    expect(summary.mean).toBeCloseTo(16.8, 2);
    expect(Math.abs(summary.betweenVariance - 27.05)).toBeLessThan(1);
    expect(Math.abs(summary.trueNeed - 64.55)).toBeLessThan(2);
  });

  test("illiteracy", () => {
    const { areas, summary } = countryOf("illiteracy", seed);
    expect(summary).toMatchObject({ areas: 72, areasInNeed: 15, sampleSize: 20_000, threshold: 25 });
    expect([span(areas, "truth"), span(areas, "population"), span(areas, "n")]).toEqual([
      [2, 29],
      [0.05, 1.8],
      [21, 1030],
    ]);
    expect(total(areas, ({ truth, population }) => truth * population) / summary.people).toBeCloseTo(18, 1);
  });

  test("activity", () => {
    const { areas, summary } = countryOf("activity", seed);
    const sizes = areas.map(({ n }) => n).sort((a, b) => a - b);
    expect(summary).toMatchObject({ areas: 278, sampleSize: 19_343, direction: "below" });
    expect(summary.mean).toBeCloseTo(75.5, 2);
    expect(summary.betweenVariance).toBeCloseTo(19.7, 1);
    expect(sizes[0]).toBe(1);
    expect(Math.abs(sizes[139] - 21)).toBeLessThanOrEqual(1);
    expect(sizes[277] / 19_343).toBeCloseTo(0.065, 2);
  });
});

describe("scenarios", () => {
  test("are redrawn by their own seed, and by no other", () => {
    const truths = (options) =>
      simulate({ scenario: "unemployment", replications: 0, ...options }).areas.map(({ truth }) => truth);
    expect(truths({ seed: 9 })).toEqual(truths({}));
    expect(truths({ scenarioSeed: 9 })).not.toEqual(truths({}));
  });

  test.each([1, 2, 3])("bear out the 2015 paper's finding in country %d", (scenarioSeed) => {
    const options = { scenario: "unemployment", scenarioSeed, compare: "policy,direct,composite", replications: 500 };
    const [policy, direct, composite] = simulate(options).results.map(({ estimateLoss }) => estimateLoss);
    expect(policy).toBeLessThan(direct / 2);
    expect(direct).toBeLessThan(composite);
    expect(simulate({ ...options, auxiliary: "previous" }).results[2].estimateLoss).toBeLessThan(composite);
  });

  test("random sample sizes add to the direct estimator's variance", () => {
    const { areas } = simulate({ scenario: "illiteracy", compare: "direct", replications: 20_000 });
    const { truth, n, mse } = areas.find((area) => area.n === 21);
    // E(1/n) is about (1 + 1/n + 2/n²)/n for a Poisson size.
    expect(Math.abs(mse / ((truth * (100 - truth)) / n) - 1.052)).toBeLessThan(0.04);
  });

  test("the Lahiri–Rao ones have their own result, and refuse what they cannot use", () => {
    const result = simulate({ scenario: "lahiri-rao-4", replications: 3 });
    expect(result.provenance.options).toEqual({ scenario: "lahiri-rao-4", seed: 1, replications: 3 });
    expect(codes(result)).toContain("values-near-zero");
    expect(() => simulate({ scenario: "lahiri-rao-1", penalty: 5 })).toThrow(/Leave `penalty` out/);
    expect(() => simulate(rows, { scenario: "lahiri-rao-1" })).toThrow(/Leave the file out/);
    expect(() => simulate({ scenario: "lahiri-rao-1", replications: 0 })).toThrow(/at least 1/);
  });
});

describe("a table of true values", () => {
  test("may be the output of estimate, with a warning", () => {
    const survey = rows.map((row) => ({ ...row, count: Math.round((row.truth * row.n) / 100) }));
    const { areas } = estimate(survey, { area: "area", count: "count", size: "n", percent: true });
    const result = simulate(areas, { ...quick, truth: "estimate", frame: rows, compare: "auto", covariates: "x" });
    expect(codes(result)).toEqual(["shrunken-truth"]);
    expect(result.areas.map(({ truth, n, population }) => [truth, n, population])).toEqual(
      areas.map((row, i) => [row.estimate, row.n, rows[i].people]),
    );
  });

  test("may be the output of estimate on means with no sample sizes", () => {
    const { areas } = estimate(rows, { area: "area", estimate: "truth", se: "earlierSe" });
    const { summary, results } = simulate(areas, {
      truth: "estimate",
      se: "directSe",
      threshold: 20,
      penalty: 5,
      compare: "direct",
    });
    expect(summary).toMatchObject({ sampleSize: null, unit: null, people: null });
    expect(results[0].coverage).toBeCloseTo(0.95, 2);
  });

  test("of means has intervals that cover as Student's t says", () => {
    const options = { ...judged, percent: false, spread: 6, compare: "direct" };
    const [{ mse, coverage }] = simulate(
      country(24, () => 5),
      options,
    ).results;
    expect(mse / (36 / 5)).toBeCloseTo(1, 1);
    // 2 * pt(1.959964, 4) - 1
    expect(coverage).toBeCloseTo(0.8784, 2);
  });

  test("may have unsampled areas, where direct estimation misses every need", () => {
    const gaps = rows.map((row) => (row.truth > 23 ? { ...row, n: 0 } : row));
    const result = simulate(gaps, { ...quick, compare: "direct,composite" });
    const unsampled = result.areas.filter(({ n }) => n === 0);
    expect(result.warnings[0].areas).toHaveLength(unsampled.length / 2);
    expect(unsampled[0]).toMatchObject({
      wrongAction: 1,
      mse: null,
      estimateLoss: expect.closeTo(unsampled[0].regret, 9),
    });
    expect(unsampled[1].mse).toBeGreaterThan(0);
  });

  test("gives each contender what it can take", () => {
    const options = { ...quick, compare: "direct,composite,logit,policy,auto", covariates: "x", auxiliary: "earlier" };
    expect(
      simulate(rows, options).summary.contenders.map(({ covariates, auxiliaries }) =>
        [...covariates, ...auxiliaries].join(),
      ),
    ).toEqual(["", "earlier", "x", "earlier", "x"]);
  });

  test("warns of rounded sizes, a threshold beyond the data and areas with no truth", () => {
    const frame = [...rows.map(({ area }) => ({ area })), { area: "Z" }];
    const result = simulate(
      rows.map((row) => ({ ...row, n: row.n + 0.4 })),
      { ...quick, threshold: 0.2, frame },
    );
    expect(codes(result)).toEqual(["no-true-value", "sizes-rounded", "threshold-outside-data"]);
  });
});

describe("subsampling records", async () => {
  const schools = await readTable(readFileSync("demo/schools.csv"));
  const outcome = { area: "county", value: "score", below: 600 };
  const options = {
    ...outcome,
    threshold: "35%",
    penalty: 10,
    compare: "direct,composite",
    fraction: 0.5,
    replications: 20,
  };

  test.each([{}, { weight: "weight" }, { where: "type=elementary" }])(
    "takes the file's own means as the truth: %o",
    (more) => {
      const truths = simulate(schools, { ...options, ...more, compare: "direct" }).areas;
      const direct = estimate(schools, { ...outcome, ...more, method: "direct" }).areas;
      expect(truths.map(({ area, truth }) => [area, truth])).toEqual(
        direct.map((row) => [row.area, expect.closeTo(row.direct, 12)]),
      );
    },
  );

  test("lets other subpopulations and outcomes lend strength to the target", () => {
    const { areas, summary } = simulate(schools, {
      ...options,
      value: "previous_score,score",
      by: "type",
      target: "score:high",
    });
    const direct = estimate(schools, { ...outcome, where: "type=high", method: "direct" }).areas;
    expect(areas.filter(({ rule }) => rule === "direct").map(({ truth }) => truth)).toEqual(
      direct.map((row) => expect.closeTo(row.direct, 12)),
    );
    expect(summary.contenders[1].auxiliaries).toHaveLength(5);
  });

  const records = ["a", "b"].flatMap((area, k) => Array.from({ length: 20 }, (_, i) => ({ area, y: i + 5 * k })));
  const plain = { value: "y", threshold: 12, penalty: 1, compare: "direct", replications: 3000 };

  test("draws without replacement", () => {
    const frame = [
      { area: "a", take: 15 },
      { area: "b", take: 20 },
    ];
    const [a, b] = simulate(records, { ...plain, frame, size: "take" }).areas;
    // (1 − n/N)S²/n, where the numbers 0 to 19 have S² = 35.
    expect(a.mse / ((0.25 * 35) / 15)).toBeCloseTo(1, 1);
    expect(b.mse).toBeCloseTo(0, 12);
    expect(() => simulate(records, { ...plain, frame: [frame[0], { area: "b", take: 21 }], size: "take" })).toThrow(
      /more than the area's 20 records/,
    );
  });

  test("gives the model the respondents' own covariates, as estimate does", () => {
    const random = createRandom(5);
    const frame = Array.from({ length: 15 }, (_, area) => ({ area, weight: random.normal(), take: 8 }));
    const people = frame.flatMap(({ area, weight: mean }) =>
      Array.from({ length: 8 }, () => {
        const weight = mean + random.normal();
        return { area, weight, y: 10 + 2 * weight + 0.5 * random.normal() };
      }),
    );
    const model = { area: "area", value: "y", frame, covariates: "weight" };
    const fitted = estimate(people, model);
    expect(fitted.summary.assumptions).toMatch(/each respondent's own .?weight/);
    // Every record is taken, so the one sample is the file itself.
    const { areas } = simulate(people, { ...plain, ...model, size: "take", compare: "auto", replications: 1 });
    expect(areas.map(({ truth, bias }) => truth + bias)).toEqual(
      fitted.areas.map((row) => expect.closeTo(row.estimate, 6)),
    );
  });

  test("takes each record with the given chance", () => {
    const [a] = simulate(records, { ...plain, fraction: 0.75 }).areas;
    // S²{E(1/n) − 1/N} over n ~ binomial(20, 0.75): 35 * (sum(dbinom(1:20, 20, 0.75) / 1:20) - 1/20)
    expect(Math.abs(a.mse / 0.6259 - 1)).toBeLessThan(0.12);
    expect(a.n).toBe(15);
  });
});

test.each([
  [undefined, {}, /Give a file .* or a built-in country/],
  [rows, { scenario: "activity" }, /cannot go with a file/],
  [null, { scenario: "activty" }, /lahiri-rao-4/],
  [null, { scenario: "activity", size: "n" }, /`scenario` cannot go with `size`/],
  [null, { scenario: "activity", auxiliary: "previous" }, /"majority" in this scenario/],
  [null, { scenario: "activity", threshold: "line" }, /a scenario has no columns/],
  [rows, { penalty: 10 }, /Give `threshold`/],
  [rows, { threshold: 20 }, /Give `penalty`/],
  [rows, { ...quick, percent: false }, /row 1.*is not a rate from 0 to 1.*`percent`/],
  [rows, { ...quick, truth: "rate" }, /"rate"/],
  [rows.map(({ truth, ...row }) => row), quick, /`truth: COL`/],
  [rows.map(({ n, ...row }) => row), quick, /`size: COL`/],
  [rows.map((row) => ({ ...row, n: 0 })), quick, /No area has a sample size above 0/],
  [[...rows, { ...rows[0], area: "Z", n: -3 }], quick, /"Z" is no sample size/],
  [[...rows, { ...rows[0], area: "Z", truth: null }], quick, /"Z" gives no true value/],
  [[...rows, rows[0]], quick, /is repeated/],
  [rows, { ...quick, compare: "polcy" }, /METHOD:RULE/],
  [rows, { ...quick, compare: "policy:direct" }, /METHOD:RULE/],
  [rows, { ...quick, compare: "direct,direct" }, /each given once/],
  [rows, { ...quick, compare: "spatial" }, /`neighbours: FILE`/],
  [rows, { ...quick, covariates: "x" }, /Nothing in `compare` direct can use `covariates`/],
  [rows, { ...quick, compare: "logit", variances: "pooled" }, /can use `variances`/],
  [rows, { ...quick, penalty: "5,0" }, /`penalty` cannot be "0"/],
  [rows, { ...quick, provision: "equal" }, /`provision` needs `budget`/],
  [rows, { ...quick, population: undefined, budget: 5 }, /`budget` needs `population`/],
  [rows, { ...quick, fraction: 0.1 }, /`fraction` needs `value`/],
  [rows, { ...quick, spread: 0 }, /`spread` cannot be 0/],
  [rows, { ...quick, replications: 1e9 }, /at most 10000000/],
  [rows, { ...quick, replications: 0, compare: "auto" }, /auto has none here/],
  [rows, { ...quick, loss: "exponential", lossScale: 1e-4 }, /larger `lossScale`/],
  [rows, { ...quick, penalty: Array.from({ length: 50_000 }, (_, i) => i + 1) }, /the limit is 1,000,000/],
])("refusal %# names the cure", (data, options, message) => {
  expect(() => simulate(data, options)).toThrow(
    expect.objectContaining({ name: "AreawiseError", message: expect.stringMatching(message) }),
  );
});
