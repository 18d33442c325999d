import { describe, expect, test } from "vitest";
import { decide } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";
import { column, expectClose, gaussian, integrate, peerRows, refusal, warningCodes } from "../support/numbers.js";

const Z_AT_10 = 0.7158121113;
const RULES = ["auto", "policy", "posterior", "hedged", "plug-in"];
const LOSSES = [
  { loss: "constant" },
  { loss: "linear" },
  { loss: "quadratic" },
  { loss: "exponential", lossScale: 4 },
  { loss: "quadratic", needlessLoss: "linear", lossScale: 2 },
];
const table = { area: "area", estimate: "y", se: "se", threshold: 20, penalty: 10 };

function country(seed) {
  const random = createRandom(51, seed);
  return Array.from({ length: 25 }, (_, i) => {
    const [x, se] = [random.normal(), 0.5 + 3 * random.uniform()];
    const truth = 18 + 2 * x + 2 * random.normal();
    const neighbour = `a${(i + 1) % 25}`;
    return {
      area: `a${i}`,
      neighbour,
      x,
      se,
      y: i === 7 ? null : truth + se * random.normal(),
      earlier: truth + random.normal(),
      earlierSe: 1,
    };
  });
}

describe.each([
  ["direct", { method: "direct" }],
  ["composite", { method: "composite" }],
  ["multivariate", { auxiliary: "earlier:earlierSe" }],
  ["Fay–Herriot", { covariates: "x", method: "fay-herriot" }],
  ["hierarchical", { covariates: "x" }],
  ["spatial", { neighbours: country(0) }],
  ["nonparametric", { method: "nonparametric" }],
])("%s", (_, model) => {
  const cases = RULES.flatMap((rule, r) =>
    LOSSES.map((loss, l) => ({
      rows: country(5 * r + l),
      options: { ...table, ...model, ...loss, rule, penalty: "5..20" },
    })),
  );
  const verdicts = ({ areas }) => areas.map(({ action, impasse }) => [action, impasse]);
  const scaled = ({ rows, options }, unit, more) =>
    decide(
      rows.map((row) => ({
        ...row,
        y: row.y && row.y * unit,
        se: row.se * Math.abs(unit),
        earlier: row.earlier * unit,
        earlierSe: Math.abs(unit),
      })),
      { ...options, threshold: 20 * unit, lossScale: options.lossScale && options.lossScale * Math.abs(unit), ...more },
    );

  test("the order of rows does not matter", () => {
    for (const { rows, options } of cases)
      expect(decide(rows.toReversed(), options).areas.toReversed()).toEqual(decide(rows, options).areas);
  });

  test("units from 1e-6 to 1e6 change no decision", () => {
    for (const one of cases)
      for (const unit of [1e-6, 1e6]) expect(verdicts(scaled(one, unit))).toEqual(verdicts(scaled(one, 1)));
  });

  test("below mirrors above", () => {
    for (const one of cases) {
      const [above, below] = [scaled(one, 1), scaled(one, -1, { direction: "below" })];
      expect(verdicts(below)).toEqual(verdicts(above));
      expectClose(column(below, "probability"), column(above, "probability"), 1e-5, 1);
      expectClose(
        column(below, "policyEstimate").map((value) => value && -value),
        column(above, "policyEstimate"),
        1e-5,
      );
    }
  });

  test("a larger penalty never removes an area, and an impasse is where the ends of the range disagree", () => {
    for (const { rows, options } of cases) {
      const acts = [0.1, 1, 5, 10, 20, 300].map((penalty) =>
        column(decide(rows, { ...options, penalty }), "action").map((action) => action === "intervene"),
      );
      for (let step = 1; step < acts.length; step++)
        expect(acts[step - 1].every((act, i) => !act || acts[step][i])).toBe(true);
      const ranged = decide(rows, options);
      expect(verdicts(ranged)).toEqual(
        acts[3].map((act, i) => [act ? "intervene" : "none", acts[4][i] !== acts[2][i]]),
      );
      for (const { action, policyEstimate } of ranged.areas) {
        if (policyEstimate !== null && Math.abs(policyEstimate - 20) > 1e-6)
          expect(policyEstimate > 20).toBe(action === "intervene");
      }
    }
  });
});

test("the order of respondents' records does not matter", () => {
  const records = peerRows("records");
  const options = {
    area: "area",
    value: "poor",
    weight: "w",
    strata: "stratum",
    cluster: "cluster",
    threshold: "45%",
    penalty: "2..8",
  };
  const [forwards, backwards] = [records, records.toReversed()].map((rows) => decide(rows, options));
  for (const field of ["directSe", "estimate", "breakEvenPenalty"])
    expectClose(column(backwards, field), column(forwards, field), 1e-6);
});

describe("for one area with a known country", () => {
  const one = { area: ["a", "unsampled"], y: [18, null], se: [2, null] };
  const known = { ...table, mean: 16, betweenVariance: 12 };
  const regrets = (mean, sd) =>
    [60, -20].map((end) => Math.abs(integrate((x) => (x - 20) ** 2 * gaussian(x, mean, sd), 20, end)));

  test("the policy rule follows its formulas, and hands an unsampled area to the posterior rule", () => {
    const [area, unsampled] = decide(one, { ...known, rule: "policy" }).areas;
    const b = (4 * (1 + Z_AT_10 ** 2) - 4 * Z_AT_10 * 2) / (4 + 12 + (Z_AT_10 * 2 - 4) ** 2);
    const [miss, needless] = regrets(18, 2);
    expectClose(
      [area.policyEstimate, area.breakEvenPenalty],
      [20 + (1 - b) * (18 + Z_AT_10 * 2 - 20), needless / miss],
      1e-8,
    );
    expect(unsampled).toMatchObject({ policyEstimate: null, note: expect.stringContaining("posterior rule") });
    expect(unsampled.breakEvenPenalty).toBe(decide(one, { ...known, rule: "posterior" }).areas[1].breakEvenPenalty);
  });

  test("the posterior rule weighs the two expected regrets", () => {
    const [area] = decide(one, { ...known, rule: "posterior" }).areas;
    const [miss, needless] = regrets(17.5, Math.sqrt(3));
    expectClose(
      [area.breakEvenPenalty, area.expectedRegret, area.policyEstimate],
      [needless / miss, 10 * miss, 17.5 + Z_AT_10 * Math.sqrt(3)],
      1e-8,
    );
    expectClose(
      area.probability,
      integrate((x) => gaussian(x, 17.5, Math.sqrt(3)), 20, 60),
      1e-8,
    );
  });

  test("the hedged rule is a third of the way from the policy rule to the posterior rule", () => {
    const [policy, posterior, hedged] = ["policy", "posterior", "auto"].map(
      (rule) => decide(one, { ...known, rule }).areas[0].breakEvenPenalty,
    );
    expectClose(hedged, policy ** (2 / 3) * posterior ** (1 / 3));
  });

  test("the regret that a new sample removes agrees with integration over its outcomes", () => {
    const [area] = decide({ ...one, n: [25, 0] }, { ...known, size: "n", resurvey: 50 }).areas;
    const best = (mean, sd) => Math.min(10 * regrets(mean, sd)[0], regrets(mean, sd)[1]);
    // One interview has variance 100, so fifty have 2, and the posterior variance falls from 3 to 1.2.
    const after = integrate((mean) => gaussian(mean, 17.5, Math.sqrt(1.8)) * best(mean, Math.sqrt(1.2)), 10, 25, 1200);
    expectClose(area.resurveyValue, best(17.5, Math.sqrt(3)) - after, 1e-3);
    expect(area.resurveyRank).toBe(2);
  });
});

test("an estimate equal to the threshold leads to no action, however it was rounded", () => {
  const tie = { area: ["a", "b"], y: [0.1 + 0.2, 0.31], se: [0.1, 0.1] };
  for (const rule of ["plug-in", "policy", "posterior"]) {
    expect(column(decide(tie, { ...table, method: "direct", rule, threshold: "30%", penalty: 1 }), "action")).toEqual([
      "none",
      "intervene",
    ]);
  }
});

test("the posterior rule uses the logit model's own skewed distribution", () => {
  const rare = { area: [1, 2, 3, 4, 5, 6], count: [0, 9, 1, 0, 14, 2], n: [8, 60, 90, 70, 50, 40] };
  const options = { area: "area", count: "count", size: "n", rule: "posterior", loss: "constant", penalty: 39 };
  const [{ upper, estimate, se, policyEstimate }] = decide(rare, { ...options, threshold: 0.1 }).areas;
  expectClose(
    [policyEstimate, decide(rare, { ...options, threshold: upper }).areas[0].probability],
    [upper, 0.025],
    1e-5,
  );
  expect(upper).toBeGreaterThan(estimate + 2.2 * se);
});

test("thresholds and penalties by area are each area's own", () => {
  const rows = country(1).map((row, i) => ({ ...row, line: i % 2 ? 17 : 21, weight: i % 2 ? 2 : 30 }));
  const byArea = decide(rows, { ...table, threshold: "line", penalty: "weight" }).areas;
  const fixed = [
    decide(rows, { ...table, threshold: 21, penalty: 30 }),
    decide(rows, { ...table, threshold: 17, penalty: 2 }),
  ];
  for (const [i, area] of byArea.entries())
    expect(area).toEqual({ ...fixed[i % 2].areas[i], threshold: rows[i].line, penalty: rows[i].weight });
});

test("a loss function of the user's own gives what the named loss does, in both directions", () => {
  for (const [direction, sign] of [
    ["above", 1],
    ["below", -1],
  ]) {
    const loss = ({ action, value, threshold }) => {
      const gap = sign * (value - threshold);
      return action === "none" ? 10 * Math.max(0, gap) ** 2 : Math.min(0, gap) ** 2;
    };
    const named = decide(country(2), { ...table, direction, rule: "posterior" });
    const own = decide(country(2), { ...table, direction, penalty: undefined, loss });
    expect(column(own, "action")).toEqual(column(named, "action"));
    expectClose(column(own, "expectedRegret"), column(named, "expectedRegret"), 1e-8, 1e-6);
  }
  expect(refusal(() => decide(country(2), { ...table, loss: () => NaN })).code).toBe("invalid-option");
  expect(refusal(() => decide(country(2), { ...table, loss: () => 0, rule: "policy" })).code).toBe(
    "unsupported-combination",
  );
});

test("auto trusts a model whose covariates explain much, and hedges one whose covariates do not", () => {
  const rows = country(3).map((row, i) => ({ ...row, noise: i % 2 }));
  expect(
    ["earlier", "noise", undefined].map((covariates) => decide(rows, { ...table, covariates }).summary.rule),
  ).toEqual(["posterior", "hedged", "hedged"]);
  expect(warningCodes(decide(rows, { ...table, covariates: "x", rule: "policy" }))).toContain("rule-uses-sample-only");
});

test("a threshold outside all the data draws a warning with the likely slip", () => {
  const { warnings } = decide(country(1), { ...table, threshold: "20%" });
  expect(warnings.find(({ code }) => code === "threshold-outside-data").message).toContain("add `percent`");
  const withZero = [...country(1), { area: "zero", y: 0, se: 0.1 }];
  const hintOf = (options) =>
    decide(withZero, { ...table, ...options }).warnings.find(({ code }) => code === "threshold-outside-data")?.message;
  expect(hintOf({ threshold: "20%" })).toContain("add `percent`");
  expect(hintOf({ threshold: 0.2, percent: true })).toContain("write 20%");
  expect(hintOf({ threshold: "20%", percent: true })).toBeUndefined();
  const records = [..."AABBCCDD"].map((area, i) => ({ area, income: 900 + 37 * i ** 2 }));
  const ofMeans = decide(records, { area: "area", value: "income", threshold: "20%", penalty: 5 });
  expect(ofMeans.warnings.at(-1).message).toMatch(/share of respondents.*add `below/);
});
