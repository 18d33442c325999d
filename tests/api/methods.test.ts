import { expect, test } from "vitest";
import { decide, estimate } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";
import { column, expectClose, peerRows, refusal } from "../support/numbers.js";

const rows = peerRows("areas");
const table = { area: "area", estimate: "y", variance: "v" };
const counts = { area: "area", count: "count", size: "n" };
const ring = rows.map(({ area }, i) => ({ from: area, to: rows[(i + 1) % rows.length].area }));

test.each([
  ["hierarchical", table],
  ["hierarchical", counts],
  ["hierarchical", { ...counts, covariates: "x" }],
  ["fay-herriot", { ...table, defaults: "0.1" }],
  ["fay-herriot", { ...counts, transform: "arcsine" }],
  ["fay-herriot", { ...counts, variances: "pooled" }],
  ["logit", { ...counts, defaults: "0.1" }],
  ["logit", { ...counts, covariates: "x", defaults: "0.1" }],
  ["composite", { ...table, auxiliary: "x" }],
  ["composite", { ...table, mean: 11 }],
  ["spatial", { ...table, neighbours: ring, defaults: "0.1" }],
])("auto picks %s, says why, and gives that method's result", (method, options) => {
  const { areas, summary } = estimate(rows, options);
  expect(summary.method).toBe(method);
  expect(summary.methodReason).not.toBe("it was asked for");
  expect(areas).toEqual(estimate(rows, { ...options, method }).areas);
});

test("with the defaults of 0.1, a map alone leads to the spatial model only where neighbours are alike", () => {
  const random = createRandom(5);
  const cells = Array.from({ length: 100 }, (_, i) => ({
    area: `c${i}`,
    x: i % 10,
    y: Math.floor(i / 10),
    noise: 2 * random.normal(),
    se: 1,
  }));
  const square = ({ x, y }) => [
    [
      [x, y],
      [x + 1, y],
      [x + 1, y + 1],
      [x, y + 1],
      [x, y],
    ],
  ];
  const map = {
    type: "FeatureCollection",
    features: cells.map((cell) => ({
      type: "Feature",
      properties: { code: cell.area },
      geometry: { type: "Polygon", coordinates: square(cell) },
    })),
  };
  const data = cells.map((cell) => ({ ...cell, smooth: cell.x + cell.noise }));
  const [rough, smooth] = ["noise", "smooth"].map(
    (values) => estimate(data, { area: "area", estimate: values, se: "se", map, defaults: "0.1" }).summary,
  );
  expect([rough.method, smooth.method]).toEqual(["fay-herriot", "spatial"]);
  expect(rough.diagnostics.moransI.pValue).toBeGreaterThan(0.01);
});

test("rows and columns give the same result, which is plain JSON", () => {
  const columns = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
  const options = { ...counts, threshold: "30%", penalty: "2..8", population: "n", budget: 5 };
  const result = decide(rows, options);
  expect(decide({ ...columns, n: Float64Array.from(columns.n) }, options)).toEqual(result);
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  expect(decide(rows, result.provenance.options)).toEqual(result);
});

test("--percent scales every figure and no decision", () => {
  const [proportions, percentages] = [false, true].map((percent) =>
    decide(rows, { ...counts, percent, covariates: "x", threshold: "30%", penalty: 5 }),
  );
  for (const field of ["direct", "estimate", "se", "lower", "policyEstimate"]) {
    expectClose(
      column(percentages, field),
      column(proportions, field).map((value) => 100 * value),
      1e-7,
    );
  }
  expectClose(column(percentages, "breakEvenPenalty"), column(proportions, "breakEvenPenalty"), 1e-6);
});

test("with subpopulations, decide takes the one named, sharpened by the rest", () => {
  const records = peerRows("records");
  const options = { area: "area", value: "income", by: "sex", weight: "w", contrast: "gap=f-m" };
  const policy = { threshold: 0, penalty: 3 };
  expect(refusal(() => decide(records, { ...options, ...policy })).message).toMatch(/"f", "m", "gap".*`target: NAME`/);
  const gaps = estimate(records, options).areas.filter(({ component }) => component === "gap");
  for (const rule of ["auto", "policy"])
    expect(decide(records, { ...options, ...policy, rule, target: "gap" }).areas).toMatchObject(
      gaps.map(({ note, ...row }) => row),
    );
});
