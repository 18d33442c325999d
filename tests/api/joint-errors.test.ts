import { describe, expect, test } from "vitest";
import { prepareDecision } from "../../src/api/decide.js";
import { decide, estimate } from "../../src/index.js";
import { cholesky, choleskyInverse, quadraticForm } from "../../src/numerics/dense.js";
import { createRandom } from "../../src/numerics/random.js";
import { column, expectClose, refusal } from "../support/numbers.js";

const random = createRandom(8);

describe("a group's standard error is that of the exact joint posterior", () => {
  const AREAS = 144;
  const neighbours = Array.from({ length: AREAS }, (_, i) =>
    [i % 12 < 11 && i + 1, i < 132 && i + 12].filter(Boolean).map((to) => ({ from: i, to })),
  ).flat();
  const rows = Array.from({ length: AREAS }, (_, i) => {
    const x = random.normal();
    const y = x + 2 * Math.sin(i / 24) + 1.5 * Math.cos((i % 12) / 2) + 1.3 * random.normal();
    return {
      area: i,
      x,
      y: i % 3 === 0 ? null : y,
      se: 1,
      people: 1 + (i % 5),
      band: Math.floor(i / 36),
      scattered: i % 5,
    };
  });
  const options = { area: "area", estimate: "y", se: "se", covariates: "x", population: "people", group: "band" };

  /** Inverts the joint precision of the areas' values and the two coefficients, which have a flat prior. */
  function exactSe({ areas }, variance, correlation) {
    const size = AREAS + 2;
    const precision = new Float64Array(size * size);
    for (const { area, y } of rows) {
      const near = neighbours.flatMap(({ from, to }) => (from === area ? [to] : to === area ? [from] : []));
      const shock = new Float64Array(size);
      for (const [other, weight] of [[area, 1], ...near.map((one) => [one, -correlation / near.length])]) {
        shock[other] += weight;
        shock[AREAS] -= weight;
        shock[AREAS + 1] -= weight * rows[other].x;
      }
      const used = [area, ...near, AREAS, AREAS + 1];
      for (const j of used) for (const k of used) precision[j * size + k] += (shock[j] * shock[k]) / variance;
      if (y !== null) precision[area * size + area] += 1;
    }
    cholesky(precision, size);
    const weights = Float64Array.from({ length: size }, (_, i) => (areas.includes(String(i)) ? rows[i].people : 0));
    return Math.sqrt(quadraticForm(choleskyInverse(precision, size), size, weights)) / weights.reduce((a, b) => a + b);
  }

  test("for Fay–Herriot with a known variance", () => {
    const { groups } = estimate(rows, { ...options, method: "fay-herriot", betweenVariance: 0.3, group: "scattered" });
    expectClose(
      groups.map(({ se }) => se),
      groups.map((group) => exactSe(group, 0.3, 0)),
      1e-9,
    );
  });

  test("for the spatial model, but for the little that its estimated parameters add", () => {
    const { groups, summary } = estimate(rows, { ...options, method: "spatial", neighbours });
    expect(summary.spatialCorrelation).toBeGreaterThan(0.6);
    expectClose(
      groups.map(({ se }) => se),
      groups.map((group) => exactSe(group, summary.betweenVariance, summary.spatialCorrelation)),
      0.04,
    );
  });
});

test("groups' intervals cover where their areas are alike in a way that the model does not know", () => {
  const covered = Array.from({ length: 12 }, () => {
    const effects = Array.from({ length: 20 }, () => random.normal());
    const rows = Array.from({ length: 300 }, (_, area) => {
      const truth = effects[area % 20] + 0.7 * random.normal();
      return {
        area,
        truth,
        y: area < 220 ? truth + 1.2 * random.normal() : null,
        se: 1.2,
        people: 1,
        province: area % 20,
      };
    });
    const { groups, warnings } = estimate(rows, {
      area: "area",
      estimate: "y",
      se: "se",
      method: "fay-herriot",
      population: "people",
      group: "province",
    });
    expect(warnings.map(({ code }) => code)).toContain("group-effect");
    return groups.map(({ areas, lower, upper }) => {
      const truth = areas.reduce((total, area) => total + rows[area].truth, 0) / areas.length;
      return truth >= lower && truth <= upper;
    });
  }).flat();
  // Of 240 intervals, 228 are expected to cover, with a standard deviation of 3.4.
  expect(Math.abs(covered.filter(Boolean).length - 228)).toBeLessThan(10);
});

const records = Array.from({ length: 480 }, (_, i) => {
  const area = i % 12;
  const a = area / 4 + 3 * random.normal();
  return {
    area: `A${area}`,
    province: `P${area % 3}`,
    sex: i % 24 < 12 ? "f" : "m",
    a,
    b: 0.6 * a + (area % 5) + 2 * random.normal(),
    w: 5,
  };
});
const frame = records.slice(0, 12).map(({ area }, i) => ({ area, people: 200 + i }));

describe("a group column in the records", () => {
  const options = { area: "area", value: "a", frame, population: "people", group: "province", method: "fay-herriot" };
  const changed = (row, province) => records.with(row, { ...records[row], province });

  test("gives what it would in the frame, even with a gap", () => {
    const inFrame = frame.map((row, i) => ({ ...row, province: records[i].province }));
    expect(estimate(changed(0, ""), options).groups).toEqual(estimate(records, { ...options, frame: inFrame }).groups);
  });

  test.each([
    ["an area in two groups", changed(25, "P0"), {}, /row 26.*"A1" in a second group: on row 2 it is in "P1"/],
    [
      "an area in none",
      records.map((row) => (row.area === "A3" ? { ...row, province: "" } : row)),
      {},
      /"A3" names no group/,
    ],
    ["an unsampled area", records, { frame: [...frame, { area: "B", people: 9 }] }, /"B" has no records/],
  ])("refuses %s", (_, data, given, message) => {
    expect(refusal(() => estimate(data, { ...options, ...given })).message).toMatch(message);
  });

  test("sums totals, and needs no populations for them", () => {
    const result = estimate(records, {
      area: "area",
      value: "a",
      weight: "w",
      indicator: "total",
      method: "direct",
      group: "province",
    });
    expectClose(
      result.groups[0].estimate,
      records.reduce((total, row) => total + (row.province === "P0" ? row.w * row.a : 0), 0),
    );
  });
});

describe("more interviews for a contrast", () => {
  const judged = { area: "area", target: "gap", threshold: 0, penalty: 2, resurvey: 30, method: "composite" };

  /** The pooled variance within cells of the same size. */
  function withinVariance(rows, cellOf, value) {
    const cells = [...new Set(rows.map(cellOf))].map((cell) => rows.filter((row) => cellOf(row) === cell).map(value));
    const squares = (values) =>
      values.reduce((sum, x) => sum + x * x, 0) - values.reduce((sum, x) => sum + x) ** 2 / values.length;
    return cells.reduce((total, values) => total + squares(values), 0) / (rows.length - cells.length);
  }

  test.each([
    [
      { value: "a,b", contrast: "gap=a-b" },
      withinVariance(
        records,
        (row) => row.area,
        (row) => row.a - row.b,
      ),
    ],
    [
      { value: "a", by: "sex", contrast: "gap=f-m" },
      2 *
        withinVariance(
          records,
          (row) => row.area + row.sex,
          (row) => row.a,
        ),
    ],
  ])("are valued from the records' own variance: %o", (given, variance) => {
    expectClose(prepareDecision(records, { ...judged, ...given }).basis.unitVariance, variance, 1e-6);
    expect(Math.max(...column(decide(records, { ...judged, ...given }), "resurveyValue"))).toBeGreaterThan(0);
  });
});
