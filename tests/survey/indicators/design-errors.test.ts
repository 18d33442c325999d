import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { tableFrom } from "../../../src/io/table/memory.js";
import { estimatesFromRecords } from "../../../src/survey/direct/from-records.js";
import { column, expectClose } from "../../support/numbers.js";

// Both files are written by scripts/make-indicator-fixtures.R.
const rows = parse(readFileSync("tests/fixtures/indicators/households.csv"), { columns: true });
const expected = JSON.parse(readFileSync("tests/fixtures/indicators/expected.json", "utf8"));

const clustered = { weight: "weight", strata: "stratum", cluster: "cluster" };
const designs = {
  weighted: { weight: "weight" },
  stratified: { weight: "weight", strata: "stratum" },
  clustered,
  certainty: { ...clustered, fpc: "fpc", loneCluster: "certainty" },
  persons: { ...clustered, persons: "persons" },
  women: { ...clustered, where: "sex=f" },
  replicates: { weight: "weight", persons: "persons", replicates: "rep*", replicateType: "fay", fayRho: 0.5 },
};
const indicators = {
  total: { indicator: "total" },
  headcount: { indicator: "total", below: 900 },
  ratio: { indicator: "ratio", denominator: "wages" },
  gap: { indicator: "gap", below: 900 },
  severity: { indicator: "severity", below: "line" },
  ownLine: { below: "line" },
  gini: { indicator: "gini" },
  median: { indicator: "median" },
  quantile: { indicator: "quantile:0.25" },
  relativeRate: { below: "60%median" },
  relativeGap: { indicator: "gap", below: "60%median" },
};
const direct = (options, data = rows) =>
  estimate(data, { area: "area", value: "income", method: "direct", ...options });

describe.each(Object.keys(designs))("agrees with R's survey and laeken: %s", (design) => {
  test.each(Object.keys(indicators))("%s", (name) => {
    const result = direct({ ...designs[design], ...indicators[name] });
    expectClose(column(result, "direct"), expected.designs[design][name].direct);
    expectClose(column(result, "directSe"), expected.designs[design][name].directSe, 1e-6);
  });
});

test.each([
  ["total", { ...clustered, by: "sex", indicator: ["total"] }],
  ["ratio", { ...clustered, by: "sex", indicator: ["ratio"], denominator: "wages" }],
  ["twoRatios", { ...designs.stratified, value: ["income", "food"], indicator: ["ratio"], denominator: "persons" }],
])("the covariances of components agree with R's: %s", (name, options) => {
  const data = rows.map((row) => (row.income === "" ? { ...row, food: "" } : row));
  const found = estimatesFromRecords(tableFrom(data, "the data"), { area: "area", value: ["income"], ...options });
  expectClose(
    found.columns.map((one) => one.estimate[0]),
    expected.joint[name].direct,
  );
  expectClose(found.covariances.subarray(0, 4), expected.joint[name].covariances, 1e-8);
});

describe.each(["stratified", "clustered", "replicates"])("in a %s design", (design) => {
  const figures = (areas) => areas.flatMap((row) => [row.direct, row.directSe]);

  test.each(Object.keys(indicators))("a subpopulation's %s is that of the same domain chosen by `where`", (name) => {
    const options = { ...designs[design], ...indicators[name] };
    const men = direct({ ...options, by: "sex", value: "food,income" }).areas.filter(
      (row) => row.component === "income:m",
    );
    expectClose(figures(men), figures(direct({ ...options, where: "sex=m" }).areas));
  });

  test("several indicators in one run are what each is alone", () => {
    const options = { ...designs[design], by: "sex" };
    const needs = { rate: { below: "60%median" }, gap: { below: "60%median" }, ratio: { denominator: "wages" } };
    const names = ["rate", "mean", "gap", "ratio", "gini", "quantile:0.9"];
    const { areas } = direct({ ...options, ...needs.gap, ...needs.ratio, indicator: names });
    for (const indicator of names) {
      const own = areas.filter((row) => row.component.startsWith(`${indicator}:`));
      expectClose(figures(own), figures(direct({ ...options, ...needs[indicator], indicator }).areas));
    }
  });

  test("the rate above a relative line has the error of the rate below it", () => {
    const [below, above] = ["below", "above"].map((side) => direct({ ...designs[design], [side]: "60%median" }));
    expectClose(
      column(above, "direct"),
      column(below, "direct").map((rate) => 1 - rate),
    );
    expectClose(column(above, "directSe"), column(below, "directSe"), 1e-8);
  });
});

test("the order and number of the batches change nothing", () => {
  const many = Array.from({ length: 60 }, (_, copy) =>
    rows.map((row) => ({ ...row, cluster: `${copy}-${row.cluster}` })),
  ).flat();
  const options = { ...clustered, indicator: "rate,gini,median", below: "120%median", above: "line" };
  const [forward, backward] = [many, [...many].reverse()].map((data) => direct(options, data));
  expectClose(column(forward, "direct"), column(direct(options), "direct"));
  expectClose(column(forward, "directSe"), column(backward, "directSe"), 1e-8);
});

test("a ratio that is the same in every record has a variance of 0, not rounding error", () => {
  const data = rows.map((row) => ({ ...row, part: row.food * 0.3 }));
  const result = direct({ weight: "weight", value: "part", indicator: "ratio", denominator: "food" }, data);
  expect(column(result, "directSe")).toEqual([0, 0, 0]);
});

test.each(["total", "gini", "median"])("an area in one cluster has no design error of its %s", (indicator) => {
  const data = rows.map((row) => (row.cluster === "2" ? { ...row, area: "D" } : row));
  for (const design of [clustered, designs.replicates])
    expect(direct({ ...design, indicator }, data).areas[3]).toMatchObject({ area: "D", directSe: null });
});
