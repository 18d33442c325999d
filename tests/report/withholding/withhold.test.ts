import { describe, expect, test } from "vitest";
import type { DecideResult } from "../../../src/analysis/results/decide-result.js";
import type { AreaEstimate } from "../../../src/analysis/results/estimate-result.js";
import { decideOn, prepareDecision } from "../../../src/api/decide.js";
import { estimate } from "../../../src/api/estimate.js";
import { simulate } from "../../../src/api/simulate.js";
import { validate } from "../../../src/api/validate.js";
import { createRandom } from "../../../src/numerics/random.js";
import { reportFrom, reportText } from "../../../src/report/page/encoding.js";
import { type Report, reportOf, restoredBasis } from "../../../src/report/page/report.js";
import { withheldReport } from "../../../src/report/withholding/withhold.js";

const SIZES = [2, 3, 4, ...Array.from({ length: 27 }, (_, i) => 24 + 3 * i)];
const RENUMBERED = { rank: expect.any(Number), rankLower: expect.any(Number), rankUpper: expect.any(Number) };
const SMALL = ["A0", "A1", "A2"];

/** Uneven weights give every direct figure digits of its own, by which it can be found in a text. */
function survey(seed = 1) {
  const random = createRandom(seed);
  return SIZES.flatMap((size, area) =>
    Array.from({ length: size }, (_, person) => {
      const rate = 0.15 + 0.5 * ((area * 0.618) % 1);
      return {
        area: `A${area}`,
        sex: person % 2 ? "f" : "m",
        w: 1 + random.uniform(),
        poor: area < 3 ? Number(person === 0) : Number(random.uniform() < rate),
        income: 100 * rate + 30 * random.uniform() + (area === 1 ? 400 : 0),
      };
    }),
  );
}

const frame = SIZES.map((_, area) => ({ area: `A${area}`, people: 1000 + 37 * area, x: (area * 0.618) % 1 }));
const base = { area: "area", weight: "w", frame, population: "people", penalty: "5..20" };
const rate = { ...base, value: "poor", threshold: "35%", unitCost: 1 };
const mean = { ...base, value: "income", threshold: 60, budget: 1e5, provision: "proportional" };

function numbersIn(text: string): number[] {
  return (text.match(/-?\d+\.\d+(e-?\d+)?/g) ?? []).map(Number);
}

/** The secrets that stand in a text, to nine digits. Round ones, which anything might equal, are not sought. */
function found(secrets: unknown[], text: string): unknown[] {
  const present = new Set(numbersIn(text).map((value) => Math.abs(value).toPrecision(9)));
  return secrets.filter(
    (value) =>
      typeof value === "number" &&
      Number(value.toPrecision(6)) !== value &&
      present.has(Math.abs(value).toPrecision(9)),
  );
}

function decided(options) {
  const { basis, judgements } = prepareDecision(survey(), options);
  const result = decideOn(basis, judgements);
  const whole = reportOf(result, basis);
  const text = reportText(withheldReport(whole, 5));
  return { basis, judgements, result, whole, text, report: reportFrom(text) as Report<DecideResult> };
}

describe("a decision's report", () => {
  const cases = {
    "logit, posterior": { ...rate, method: "logit", covariates: "x", rule: "posterior" },
    "logit, hedged and benchmarked": { ...rate, method: "logit", benchmark: "40%" },
    "composite, policy": { ...rate, method: "composite", rule: "policy", variances: "direct" },
    nonparametric: { ...rate, method: "nonparametric" },
    "Fay–Herriot with an outlier": { ...mean, method: "fay-herriot", variances: "direct" },
    "two outcomes": { ...mean, value: "income,poor", rule: "policy" },
    direct: { ...mean, method: "direct", rule: "plug-in" },
  };

  test.each(Object.entries(cases))("with %s holds no direct figure of a small area", (_, options) => {
    const { basis, result, whole, text, report } = decided(options);
    const { sample, multivariate, predictive } = basis.evidence;
    const latent = predictive.data.kind === "affine" ? predictive.data.inner : predictive.data;
    const secrets = SMALL.flatMap((code) => {
      const area = basis.rows.findIndex((row) => row.area === code);
      const row = result.areas.find((one) => one.area === code);
      const usesSample = result.summary.rule !== "posterior";
      return [
        ...[
          row.direct,
          row.directSe,
          row.residual,
          row.shrinkage,
          row.policyEstimate,
          row.conditionalSe,
          row.univariateEstimate,
        ],
        ...(usesSample ? [row.breakEvenPenalty, row.award] : []),
        ...[sample, ...(multivariate?.components.samples ?? [])].flatMap((one) => [
          one.estimate[area],
          one.variance[area],
        ]),
        latent.kind === "latent" ? latent.sample?.count[area] : undefined,
      ];
    });
    expect(found(secrets, reportText(whole)).length).toBeGreaterThanOrEqual(9);
    expect(found(secrets, text)).toEqual([]);
    expect(report.withheld.areas).toEqual(SMALL);
    for (const [place, row] of result.areas.entries()) {
      const kept = SMALL.includes(row.area)
        ? { action: row.action, impasse: row.impasse, note: "direct figures withheld" }
        : { ...row, ...(report.withheld.estimates.length > 0 && RENUMBERED) };
      expect(report.result.areas[place]).toMatchObject(kept);
    }
  });

  test.each(Object.entries(cases))("with %s still decides the other areas exactly", (_, options) => {
    const { basis, judgements, report } = decided(options);
    const changed = { ...judgements, penalty: "2..3", loss: "linear" as const };
    const others = ({ areas }) =>
      areas
        .filter(({ area }) => !SMALL.includes(area))
        .map(({ action, breakEvenPenalty, probability }) => [action, breakEvenPenalty, probability]);
    expect(others(decideOn(restoredBasis(report.basis), changed))).toEqual(others(decideOn(basis, changed)));
  });

  test("approximates a withheld area's chance of need to within two points", () => {
    const { basis, judgements, report } = decided({ ...rate, method: "logit", rule: "posterior" });
    for (const threshold of [0.2, 0.35, 0.5]) {
      const [exact, approximate] = [basis, restoredBasis(report.basis)].map(
        (one) => decideOn(one, { ...judgements, threshold }).areas,
      );
      for (const [place, { probability }] of exact.entries())
        expect(Math.abs(approximate[place].probability - probability)).toBeLessThan(0.02);
    }
  });

  test("does not name a small area as an outlier, or give the range of the direct estimates", () => {
    const { result, text, report } = decided({ ...mean, method: "fay-herriot", threshold: 9000 });
    expect(result.summary.diagnostics.outliers.map(({ area }) => area)).toEqual(["A1"]);
    expect(report.result.summary.diagnostics.outliers).toEqual([{ area: "(withheld)", residual: NaN }]);
    expect(report.result.warnings.find(({ code }) => code === "outlying-areas").areas).toEqual([]);
    expect(JSON.stringify(result.warnings)).toContain("which run from");
    expect(text).not.toContain("which run from");
  });

  test("withholds another subpopulation's small sample where the target's is large", () => {
    const records = survey().filter(({ area, sex }, row) => area !== "A9" || sex === "f" || row % 17 === 0);
    const { basis, judgements } = prepareDecision(records, { ...mean, by: "sex", target: "f" });
    const area = basis.rows.findIndex((row) => row.area === "A9");
    const secrets = basis.evidence.multivariate.components.samples
      .map((one) => one.estimate[area])
      .filter((value) => value !== basis.rows[area].direct);
    const whole = reportOf(decideOn(basis, judgements), basis);
    expect(found(secrets, reportText(whole))).toHaveLength(1);
    expect(found(secrets, reportText(withheldReport(whole, 5)))).toEqual([]);
  });

  test("is read back as it was written", () => {
    const { whole } = decided({ ...rate, method: "logit", resurvey: 10 });
    expect(reportFrom(reportText(whole))).toEqual(whole);
    expect(() => reportFrom('{"reportVersion":2}')).toThrow("version 2");
  });
});

test("estimates withhold each small subpopulation, and a contrast that holds one", () => {
  const result = estimate(survey(), { area: "area", weight: "w", value: "income", by: "sex", contrast: "gap=f-m" });
  const small = result.areas.filter(({ area }) => SMALL.includes(area));
  const text = reportText(withheldReport(reportOf(result), 5));
  expect(small).toHaveLength(9);
  expect(
    found(
      small.flatMap((row) => [row.direct, row.directSe, row.univariateEstimate]),
      text,
    ),
  ).toEqual([]);
  expect(reportFrom(text).result.areas.filter((row: AreaEstimate) => row.direct === null)).toHaveLength(9);
});

test("a validation withholds small local samples, and what was merged from them", () => {
  const { areas } = estimate(survey(), { area: "area", weight: "w", value: "income" });
  const result = validate(areas, { against: survey(2), againstValue: "income", againstWeight: "w", merge: true });
  const secrets = [
    ...result.areas
      .filter(({ area }) => SMALL.includes(area))
      .flatMap((row) => [row.validation, row.validationSe, row.difference, row.tDiff]),
    ...result.merged.filter(({ area }) => SMALL.includes(area)).map((row) => row.estimate),
  ];
  expect(found(secrets, reportText(reportOf(result)))).toHaveLength(15);
  expect(found(secrets, reportText(withheldReport(reportOf(result), 5)))).toEqual([]);
});

test("withholding is refused where it cannot be done", () => {
  const rows = [1, 4, 2, 8].map((y, area) => ({ area: `A${area}`, y, se: 1 }));
  expect(() => withheldReport(reportOf(estimate(rows, { area: "area", estimate: "y", se: "se" })), 5)).toThrow(
    "`size: COL`",
  );
  expect(() => withheldReport(reportOf(simulate({ scenario: "unemployment", replications: 0 })), 5)).toThrow(
    "does not apply to simulate",
  );
});
