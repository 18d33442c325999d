import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { estimate } from "../../src/api/estimate.js";
import { validate } from "../../src/api/validate.js";
import { areawise, folderWith } from "../support/command.js";
import { codesOf, csv, example } from "./examples.js";

const { estimates, against } = example();
const scaled = (rows: typeof against, factor: number) =>
  rows.map((row) => ({ ...row, estimate: row.estimate * factor, se: row.se * factor }));

describe("the verdict", () => {
  test.each([
    [{}, "passed", /rules out/],
    [{ bias: 1 }, "biased", /too high by 1 on average/],
    [{ scatter: 2 }, "understated-error", /about 2 times as large/],
    [{ bias: -2, scatter: 2 }, "biased-and-understated", /too low by 2 .*Even without that bias/],
    [{ localSe: 5, scatter: 2 }, "inconclusive", /cannot rule out/],
    [{ areas: 8 }, "inconclusive", /at least 10 areas/],
    [{ areas: 1, bias: 9 }, "inconclusive", /at least 10 areas/],
  ])("%j is %s", (fault, verdict, words) => {
    const files = example(fault);
    const result = validate(files.estimates, { against: files.against });
    expect(result.summary.verdict).toBe(verdict);
    expect(result.summary.explanation.join(" ")).toMatch(words);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  test("does not fail a large sample for an error that the fitted mean accounts for", () => {
    const files = example({ areas: 2000, bias: 0.15 });
    const verdictWith = (effectiveAreas: number) =>
      validate(files.estimates, { against: files.against, effectiveAreas }).summary.verdict;
    expect([verdictWith(100), verdictWith(1e5)]).toEqual(["passed", "biased"]);
  });

  test("fails for groups whose biases cancel, wherever their column is", () => {
    const files = example({ scatter: 0.6 });
    const tilted = files.against.map((row, i) => ({ ...row, estimate: row.estimate + (i % 2 ? 0.85 : -0.85) }));
    const bare = estimates.map(({ region, ...row }) => row);
    expect(validate(estimates, { against: tilted }).summary.verdict).toBe("passed");
    const { summary } = validate(estimates, { against: tilted, group: "region" });
    expect(summary.verdict).toBe("biased");
    expect(summary.explanation.join(" ")).toMatch(/In "even", the estimates are too high/);
    expect(validate(bare, { against: tilted, group: "region", frame: estimates.toReversed() }).summary).toEqual(
      summary,
    );
    const labelled = tilted.map((row, i) => ({ ...row, region: estimates[i].region }));
    expect(validate(bare, { against: labelled, group: "region" }).summary).toEqual(summary);
    expect(() => validate(bare, { against, group: "region" })).toThrow(/add `frame: FILE`/);
  });

  test("is no pass against shrunken values, or the estimates themselves", () => {
    const shrunken = validate(estimates, { against: against.map((row) => ({ ...row, shrinkage: 0.3 })) });
    expect([shrunken.summary.verdict, ...codesOf(shrunken)]).toEqual(["inconclusive", "validation-not-direct"]);
    const itself = validate(estimates, { against: estimates });
    expect([itself.summary.verdict, itself.summary.mseRatio]).toEqual(["inconclusive", null]);
    expect(codesOf(itself)).toContain("validation-not-independent");
  });
});

describe("the files", () => {
  test("warn of few areas, noise, zeros, gaps and strays", () => {
    const odd = [
      { area: "a0", estimate: 0, se: 3 },
      { area: "a1", estimate: 0.1, se: 3 },
      { area: "a2", estimate: null, se: null },
      { area: "zz", estimate: 1, se: 3 },
    ];
    const result = validate(estimates, { against: odd, againstPercent: false });
    expect(Object.fromEntries(result.warnings.map(({ code, areas }) => [code, areas]))).toEqual({
      "unmatched-areas": ["zz"],
      "no-validation-value": ["a2"],
      "few-areas": [],
      "noisy-validation": [],
      "zero-values": ["a0"],
      "values-near-zero": ["a1"],
    });
    expect(result.summary.relativeBias).toBeCloseTo((estimates[1].estimate - 0.1) / 0.1, 9);
  });

  test("errors name the file's own flags", () => {
    expect(() => validate(estimates, {})).toThrow(/`against: FILE`/);
    expect(() => validate(estimates, { against: [{ area: "x9", estimate: 1, se: 1 }] })).toThrow(/"x9".*"a0"/);
    expect(() => validate(estimates, { against, againstSe: "`se`" })).toThrow(/"`se`", which `againstSe` names/);
    expect(() => validate(estimates, { against: [{ area: "a0", y: 1 }] })).toThrow(/`againstValue`/);
    expect(() => validate(estimates, { against, againstMoe: "se" })).toThrow(/`againstMoe` needs `againstMoeLevel`/);
    expect(() => validate(estimates, { against, power: 90 })).toThrow(/% sign/);
    expect(() => validate(estimates, { against, candidate: estimates as never })).toThrow(/a list of tables/);
  });

  test("percentages against proportions are refused, with a cure that works", () => {
    const { mseRatio } = validate(estimates, { against }).summary;
    const proportions = scaled(against, 0.01);
    expect(() => validate(estimates, { against: proportions })).toThrow(/give `percent` `againstPercent: false`/);
    expect(() => validate(scaled(estimates, 0.01), { against })).toThrow(/give `againstPercent`/);
    for (const { summary } of [
      validate(estimates, { against: proportions, percent: true, againstPercent: false }),
      validate(scaled(estimates, 0.01), { against, againstPercent: true }),
    ])
      expect(summary.mseRatio).toBeCloseTo(mseRatio ?? NaN, 9);
  });

  test("a model's percentage may be below 0", () => {
    const negative = [{ ...estimates[0], estimate: -0.3 }, ...estimates.slice(1)];
    expect(validate(negative, { against, percent: true }).areas[0].estimate).toBe(-0.3);
  });

  test("records: equal answers, complete counts and the correction for a small population", () => {
    const answers = (area: string, size: number, yes: number, n: number) =>
      Array.from({ length: n }, (_, i) => ({ area, size, yes: Number(i < yes) }));
    const records = [...answers("a", 40, 5, 20), ...answers("b", 40, 0, 20), ...answers("c", 6, 0, 6)];
    const rates = ["a", "b", "c"].map((area) => ({ area, estimate: 0.2, se: 0.1 }));
    const { areas, merged } = validate(rates, {
      against: records,
      againstValue: "yes",
      againstFpc: "size",
      merge: true,
    });
    const variances = [(0.5 * 0.25 * 0.75) / 19, (0.5 * (1 / 22) * (21 / 22)) / 20, 0];
    for (const [i, variance] of variances.entries()) expect(areas[i].validationSe ** 2).toBeCloseTo(variance, 12);
    // A Beta(3, 12) prior has that mean and SE; 20 of 40 are worth 40 drawn with replacement.
    expect(merged?.[1].estimate).toBeCloseTo(3 / (15 + 40), 12);
    expect(merged?.[2]).toMatchObject({ estimate: 0, se: 0, validationWeight: 1 });
  });

  test("two results of estimate need no options, and components go by name", () => {
    const split = (women: object[], men: object[]) => [
      ...women.map((row) => ({ ...row, sex: "women" })),
      ...men.map((row) => ({ ...row, sex: "men" })),
    ];
    const options = { area: "area", estimate: "estimate", se: "se", by: "sex", method: "direct" } as const;
    const ours = estimate(split(estimates, estimates), options).areas;
    const theirs = estimate(split(example({ bias: 2 }).against, against), options).areas.toReversed();
    const { areas, summary } = validate(ours, { against: theirs });
    expect(areas).toHaveLength(120);
    expect(summary.verdict).toBe("biased");
    expect(summary.components?.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual([
      "men passed",
      "women biased",
    ]);
    expect(() => validate(ours, { against })).toThrow(/Pick one component with `where`/);
    expect(validate(ours, { against, where: "component=men" }).summary.verdict).toBe("passed");
  });
});

describe("afterwards", () => {
  test("candidates are scored on the areas that all estimate", () => {
    const shifted = estimates.slice(1).map((row) => ({ ...row, estimate: row.estimate + 2 }));
    const result = validate(estimates, { against, candidate: [shifted] });
    const [own, other] = result.summary.candidates ?? [];
    expect([own.areas, own.behindBest, own.verdict, other.verdict]).toEqual([59, 0, "passed", "biased"]);
    expect(other.behindBest).toBeCloseTo((4 + 4 * (own.bias?.estimate ?? NaN)) / (2 * 1.25), 9);
    expect(codesOf(result)).toEqual(["candidates-differ"]);
  });

  test("merged estimates are weighted by precision, marked, and get no second pass", () => {
    const result = validate(estimates, { against: against.slice(1), merge: true });
    const { merged = [] } = result;
    expect(merged[0]).toMatchObject({ estimate: 16, se: 1, validationWeight: 0, independentlyValidated: false });
    expect(merged[1].estimate).toBeCloseTo(0.2 * estimates[1].estimate + 0.8 * against[1].estimate, 12);
    expect(merged[1].se).toBeCloseTo(Math.sqrt(1 / 5), 12);
    expect(codesOf(result)).toContain("no-longer-validated");
    expect(validate(merged, { against }).summary.verdict).toBe("inconclusive");
  });
});

describe("the command", { timeout: 60_000 }, () => {
  test("--strict exits with 3 on a failure, after writing a result that can be run again", () => {
    const cwd = folderWith({
      "e.csv": csv(estimates),
      "ok.csv": csv(against),
      "no.csv": csv(example({ bias: 2 }).against),
    });
    expect(areawise("validate e.csv --against ok.csv --strict", { cwd }).status).toBe(0);
    const failing =
      "validate e.csv --against no.csv --candidate ok.csv --group region --strict --out r.json --out r.xlsx";
    expect(areawise(failing, { cwd }).status).toBe(3);
    const again = areawise("validate --config r.json --format json", { cwd });
    expect([again.status, again.stdout]).toEqual([0, readFileSync(`${cwd}/r.json`, "utf8")]);
  });

  test("the demo's estimates, from CSV or JSON, against its check", () => {
    const folder = folderWith();
    areawise(["demo", "--out", `${folder}/e.csv`, "--out", `${folder}/e.json`]);
    const flags = "--against demo/check.csv --against-area county --against-value score --against-below 600";
    const [fromCsv, fromJson] = ["csv", "json"].map((ending) =>
      areawise([
        "validate",
        `${folder}/e.${ending}`,
        ...`${flags} --against-fpc county_schools --format table`.split(" "),
      ]),
    );
    expect(fromCsv).toEqual(fromJson);
    expect(fromCsv.stdout).toMatch(/Mariposa .* 5 +0\.0% +0\.0%/);
    expect(fromCsv.stdout).toMatch(/Verdict: /);
  });
});
