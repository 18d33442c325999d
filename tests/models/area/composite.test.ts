import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { compositeShrinkage } from "../../../src/models/area/composite/moments.js";
import { createRandom } from "../../../src/numerics/random.js";
import { pooledRateVariance } from "../../../src/survey/direct/variances.js";
import { column, expectClose, peerRows, warningCodes } from "../../support/numbers.js";

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const composite = (rows, options) => estimate(rows, { area: "area", method: "composite", ...options });
const expectTo3Decimals = (got, want) => expectClose(got, want, 5.1e-10, 1e6);

describe("Longford (1999)", () => {
  const y = [59, 42.1];
  const hackney = {
    area: ["Hackney", "Hackney"],
    sex: ["men", "women"],
    y,
    v: y.map((rate, i) => (rate * (100 - rate)) / [39, 57][i]),
  };

  test("Hackney, one at a time and jointly", () => {
    const result = composite(hackney, {
      by: "sex",
      estimate: "y",
      variance: "v",
      mean: [63.2, 56.3],
      betweenVariance: [21.6, 21, 21, 24.6],
    });
    expectTo3Decimals(column(result, "univariateEstimate"), [62.115, 51.114]);
    expectTo3Decimals(
      result.areas.map(({ se, gain }) => se / Math.sqrt(1 - gain)),
      [4.003, 3.952],
    );
    expectTo3Decimals(column(result, "estimate"), [58.818, 51.154]);
    expectTo3Decimals(column(result, "se"), [3.48, 3.648]);
    expectClose(result.summary.correlations.matrix[0][1], 21 / Math.sqrt(21.6 * 24.6));
  });

  test("Gateshead", () => {
    const variance = pooledRateVariance(75.5 * 24.5, 9);
    const b = compositeShrinkage({ meanVariance: 0.65 ** 2, betweenVariance: 19.7 }, variance, 0);
    expectTo3Decimals(
      [Math.sqrt(variance), 66.7 + b * (75.5 - 66.7), Math.sqrt(variance * (1 - b))],
      [15.196, 74.795, 4.302],
    );
  });
});

test("the composite column of Longford (2015), Table 1", () => {
  const y = [20, 20.07, 21.43, 18.88, 17.87];
  const v = y.map((rate, i) => (rate * (100 - rate)) / [175, 304, 154, 392, 207][i]);
  const result = composite(
    { area: [2, 9, 13, 19, 20], y, v },
    { estimate: "y", variance: "v", mean: 16.468, betweenVariance: 28.34 },
  );
  expectClose(column(result, "estimate"), [19.14, 19.5, 20.05, 18.59, 17.59], 3e-4);
});

test("counts use the binomial moment formulas, and an unsampled area gets the mean", () => {
  const rows = peerRows("areas").map(({ area, n, count }) => ({ area, n: Number(n), count: Number(count) }));
  const [n, areas] = [total(rows.map((row) => row.n)), rows.length];
  const mean = total(rows.map((row) => row.count)) / n;
  const k = total(rows.map((row) => row.n ** 2)) / n;
  const between =
    (total(rows.map((row) => row.n * (row.count / row.n - mean) ** 2)) - (areas - 1) * mean * (1 - mean)) /
    (n - k - areas + 1);
  const meanVariance = (mean * (1 - mean) + between * (k - 1)) / n;
  const result = composite([...rows, { area: "new", n: 0, count: 0 }], {
    count: "count",
    size: "n",
    variances: "pooled",
  });
  expectClose([result.summary.mean, result.summary.betweenVariance], [mean, between]);
  rows.forEach((row, i) => {
    const [v, q] = [(mean * (1 - mean)) / (row.n - 0.99), row.n / n];
    const b = Math.min(1, (v * (1 - q)) / (v * (1 - 2 * q) + meanVariance + between));
    expectClose([result.areas[i].shrinkage, result.areas[i].se ** 2], [b, v * (1 - b * (1 - q))]);
  });
  expectClose([result.areas[areas].estimate, result.areas[areas].se ** 2], [mean, between + meanVariance]);
});

/** Areas with unit variance, a direct estimate with unit error, and an auxiliary with the given correlation. */
function country(areas, correlation, seed = 1) {
  const random = createRandom(seed);
  return Array.from({ length: areas }, (_, area) => {
    const truth = random.normal();
    const other = 5 + 3 * (correlation * truth + Math.sqrt(1 - correlation ** 2) * random.normal());
    return { area, truth, y: truth + random.normal(), se: 1, other, x: other + 0.3 * random.normal(), xSe: 0.3 };
  });
}
const squaredError = (result, rows) =>
  total(result.areas.map((row, i) => (row.estimate - rows[i].truth) ** 2)) / rows.length;
const given = { estimate: "y", se: "se" };

test("a strong auxiliary lowers the real error as much as it claims, and a useless one does no harm", () => {
  const [strong, useless] = [country(4000, 0.9), country(4000, 0)];
  const helped = composite(strong, { ...given, auxiliary: "x:xSe" });
  expect(squaredError(helped, strong)).toBeLessThan(0.4 * squaredError(composite(strong, given), strong));
  expectClose(helped.areas[0].se ** 2, squaredError(helped, strong), 0.15);
  expect(squaredError(composite(useless, { ...given, auxiliary: "x:xSe" }), useless)).toBeLessThan(
    1.005 * squaredError(composite(useless, given), useless),
  );
});

test("an exact auxiliary, in any units, gives the regression's prediction to an unsampled area", () => {
  const rows = country(300, 0.6).map((row, i) => (i === 0 ? { ...row, y: null } : row));
  const regression = estimate(rows, { area: "area", ...given, covariates: "other", method: "fay-herriot" }).areas[0]
    .estimate;
  for (const unit of [1e-6, 1, 1e6]) {
    const result = composite(
      rows.map((row) => ({ ...row, other: row.other * unit })),
      { ...given, auxiliary: "other" },
    );
    expectClose(result.areas[0].estimate, regression, 1e-8);
  }
});

test("an area that lacks the auxiliary is shrunk as it would be alone", () => {
  const rows = country(50, 0.8).map((row, i) => (i === 3 ? { ...row, x: null } : row));
  const joint = composite(rows, { ...given, auxiliary: "x:xSe" });
  const alone = composite(rows, given).areas[3];
  expectClose(
    [joint.areas[3].estimate, joint.areas[3].se, joint.areas[3].conditionalSe],
    [alone.estimate, alone.se, alone.conditionalSe],
  );
  expect(warningCodes(joint)).toContain("missing-auxiliary");
});

test("a contrast is the contrast of the estimates, with the posterior's standard error", () => {
  const rows = { area: ["a", "a", "b"], age: ["16-24", "25+", "25+"], y: [3, 1, 2], v: [2, 1, 1] };
  const result = composite(rows, {
    by: "age",
    estimate: "y",
    variance: "v",
    mean: [0, 0],
    betweenVariance: [4, 3, 3, 4],
    contrast: "gap=16-24-25+",
  });
  const [young, old, gap, lacking] = result.areas;
  expectClose(gap.estimate, young.estimate - old.estimate);
  // (Σ⁻¹ + V⁻¹)⁻¹ is [22 6; 6 15]/21.
  expectClose([young.se ** 2, old.se ** 2, gap.se ** 2], [22 / 21, 15 / 21, 25 / 21]);
  expectClose([lacking.estimate, lacking.se ** 2], [(3 / 5) * 2, 4 - 9 / 5]);
});

test("shrinkage is flagged where the squared deviation passes 2σ² + v", () => {
  const rows = { area: ["near", "far"], y: [Math.sqrt(9.9), Math.sqrt(10.1)], se: [1, 1] };
  // The deviation's square is estimated by y² − v.
  const result = composite(rows, { ...given, mean: 0, betweenVariance: 4 });
  expect(column(result, "note")).toEqual([null, "far from the mean: shrinkage may do harm"]);
  expectClose(result.areas[1].conditionalSe ** 2, 0.8 ** 2 + 0.2 ** 2 * 9.1);
});

test("a negative variance becomes 0, and an impossible correlation is repaired, each with a warning", () => {
  const flat = composite({ area: [1, 2, 3], y: [1, 1.1, 0.9], se: [1, 1, 1] }, given);
  expect(flat.summary.betweenVariance).toBe(0);
  expect(warningCodes(flat)).toContain("zero-between-variance");
  const twin = composite(
    country(30, 0).map((row) => ({ ...row, x: row.y })),
    { ...given, auxiliary: "x" },
  );
  expectClose(twin.summary.correlations.matrix[0][1], 1);
  expect(warningCodes(twin)).toContain("between-matrix-repaired");
});

test("the bootstrap adds the delta method's variance, by seed and whatever the order of rows", () => {
  const rows = country(200, 0.8);
  const plain = composite(rows, given);
  const resampled = composite(rows, { ...given, mse: "bootstrap", resamples: 2000 });
  const sum = plain.summary.betweenVariance + 1;
  const deviations = rows.map(({ y }) => y - plain.summary.mean);
  const varianceOfVariance = total(deviations.map((d) => (d * d - sum) ** 2)) / rows.length ** 2;
  expectClose(
    resampled.areas[0].se ** 2 - plain.areas[0].se ** 2,
    (deviations[0] ** 2 * varianceOfVariance) / sum ** 4,
    0.25,
  );
  const joint = { ...given, auxiliary: "x:xSe", mse: "bootstrap", resamples: 50 };
  expect(composite(rows.toReversed(), joint).areas.toReversed()).toEqual(composite(rows, joint).areas);
  expect(composite(rows, { ...joint, seed: 2 }).areas[0].se).not.toBe(composite(rows, joint).areas[0].se);
});
