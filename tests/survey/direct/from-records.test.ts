import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { column, expectClose, peerResults, peerRows, refusal, warningCodes } from "../../support/numbers.js";

const all = peerRows("records");
const full = all.filter(({ stratum }) => stratum < 5);
const survey = peerResults("survey");
const direct = (rows, options) => estimate(rows, { area: "area", value: "income", method: "direct", ...options });
const clustered = { weight: "w", strata: "stratum", cluster: "cluster" };
const unclustered = { weight: "w", strata: "stratum", fpc: "fraction" };

function expectAsInR(areas, name) {
  expectClose(column({ areas }, "direct"), survey[name].direct);
  expectClose(column({ areas }, "directSe"), survey[name].se);
}

describe("agrees with R's survey", () => {
  test.each([
    ["simple", {}],
    ["stratified", unclustered],
    ["clustered", clustered],
    ["finite", { ...clustered, fpc: "clusters" }],
    ["rate", { ...clustered, value: "poor" }],
    ["rate", { ...clustered, below: 48 }],
    ["rate", { ...clustered, value: "poor", equals: 1 }],
    ["patchy", { ...clustered, value: "patchy" }],
    ["domain", { ...clustered, where: "sex=f" }],
    ["domain", { ...clustered, where: "sex!=M" }],
  ])("%s: %j", (name, options) => expectAsInR(direct(full, options).areas, name));

  test.each(["centre", "certainty", "average"])("a stratum of one cluster: %s", (loneCluster) => {
    const result = direct(all, { ...clustered, loneCluster });
    expectAsInR(result.areas, loneCluster);
    expect(warningCodes(result)).toContain("single-cluster-stratum");
  });

  test.each([
    ["jk1", { replicates: "jk1_*", replicateType: "jk1" }],
    ["jk1", { replicates: "jk1_*", replicateScale: 0.75 }],
    ["brr", { replicates: "brr*", replicateType: "brr" }],
    ["fay", { replicates: "fay_*", replicateType: "fay", fayRho: 0.3 }],
    ["bootstrap", { replicates: "bootstrap_*", replicateType: "bootstrap" }],
    ["acs", { replicates: "fay_*", replicateType: "acs" }],
  ])("replicate weights: %s", (name, options) =>
    expectAsInR(direct(peerRows("replicates"), { weight: "w", ...options }).areas, name),
  );

  test.each([
    ["outcomes", { ...unclustered, value: "income,spend", contrast: "gap=income-spend" }],
    ["clusteredOutcomes", { ...clustered, value: "income,spend", contrast: "gap=income-spend" }],
    ["sexes", { ...clustered, by: "sex", contrast: "gap=f-m" }],
  ])("a contrast with its sampling covariance: %s", (name, options) => {
    expectAsInR(
      direct(full, options).areas.filter(({ component }) => component === "gap"),
      name,
    );
  });
});

test("a stratum of one cluster is centred by default, and refused on request", () => {
  expectAsInR(direct(all, clustered).areas, "centre");
  expect(refusal(() => direct(all, { ...clustered, loneCluster: "fail" }))).toMatchObject({
    code: "single-cluster-stratum",
    message: expect.stringContaining('"5"'),
  });
});

test("an area within one cluster has no design variance, under either way of finding it", () => {
  const moved = (rows) => rows.map((row, i) => (i < 10 ? { ...row, area: "E" } : row));
  const linearised = direct(moved(full), clustered).areas.at(-1);
  expect(linearised).toMatchObject({ area: "E", n: 10, directSe: null, note: "pooled variance used" });
  expect(linearised.se).toBeGreaterThan(1);
  const replicated = direct(moved(peerRows("replicates")), { weight: "w", replicates: "jk1_*", replicateType: "jk1" });
  expect(replicated.areas.at(-1).directSe).toBeNull();
});

test("values near 1e9 keep their variance", () => {
  const shifted = full.map((row) => ({ ...row, income: 1e9 + Number(row.income) }));
  expectClose(column(direct(shifted, unclustered), "directSe"), survey.stratified.se, 1e-7);
});

test("the effective size is Kish's, and falls by the design effect of clusters", () => {
  const weighted = direct(
    [1, 1, 2, 4].map((w, i) => ({ area: "a", w, income: i })),
    { weight: "w" },
  );
  expectClose(weighted.areas[0].effectiveN, 64 / 22);
  // Ten answers to a cluster, with an intra-cluster correlation of 0.2: the design effect is 1 + 9 × 0.2.
  const random = createRandom(4);
  const rows = Array.from({ length: 3000 }, (_, cluster) => {
    const effect = 0.5 * random.normal();
    return Array.from({ length: 10 }, () => ({ area: cluster % 600, cluster, income: effect + random.normal() }));
  }).flat();
  expectClose(direct(rows, { cluster: "cluster" }).areas[0].effectiveN, 50 / 2.8, 0.05);
});

test("an area counted in full has no sampling error, and no model moves it", () => {
  const rows = full.map((row) => ({ ...row, fraction: row.area === "A" ? 1 : 0.1 }));
  const [counted, sampled] = estimate(rows, { area: "area", value: "income", strata: "area", fpc: "fraction" }).areas;
  expect(counted).toMatchObject({ directSe: 0, se: 0, estimate: counted.direct });
  expect(sampled.shrinkage).toBeGreaterThan(0);
});

test("records with no outcome or area, and missing codes, are counted in warnings", () => {
  const rows = [
    ["a", 1],
    ["a", 0],
    ["a", 99],
    [null, 1],
    ["b", null],
  ].map(([area, income]) => ({ area, income }));
  const result = direct(rows, { missing: "99" });
  expect(result.areas).toMatchObject([
    { n: 2, direct: 0.5 },
    { area: "b", n: 0, direct: null },
  ]);
  expect(warningCodes(result)).toEqual(expect.arrayContaining(["records-without-area", "missing-outcomes"]));
});

test("an answer of don't know that --equals counts as a no draws a warning with the cure", () => {
  const rows = ["Yes", "No", "Don't know", "Yes"].map((income) => ({ area: "a", income }));
  const counted = direct(rows, { equals: "Yes" });
  expect(counted.areas[0]).toMatchObject({ n: 4, direct: 0.5 });
  expect(counted.warnings.find(({ code }) => code === "non-answers-counted").message).toMatch(/`missing` "Don't know"/);
  const leftOut = direct(rows, { equals: "Yes", missing: "Don't know" });
  expect(leftOut.areas[0]).toMatchObject({ n: 3, direct: 2 / 3 });
  expect(warningCodes(leftOut)).not.toContain("non-answers-counted");
});

test("the full weight is not taken for a replicate, though it shares their prefix", () => {
  const rows = peerRows("replicates").map((row) => ({
    area: row.area,
    income: row.income,
    PWGTP: row.w,
    ...Object.fromEntries([1, 2, 3, 4].map((r) => [`PWGTP${r}`, row[`jk1_${r}`]])),
  }));
  expectAsInR(direct(rows, { weight: "PWGTP", replicates: "PWGTP*", replicateType: "jk1" }).areas, "jk1");
});

test("rounding never takes an effective size past the number of respondents", () => {
  const rows = Array.from({ length: 200 }, (_, area) => ({ area, income: area % 7, w: 1 + area / 7 }));
  expect(new Set(direct(rows, { weight: "w" }).areas.map(({ effectiveN }) => effectiveN))).toEqual(new Set([1]));
});
