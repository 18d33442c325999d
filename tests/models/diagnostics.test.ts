import { describe, expect, it } from "vitest";
import { neighboursFromPairs } from "../../src/models/area/spatial/neighbours.js";
import { regressionOnEstimates, waldTest } from "../../src/models/diagnostics/agreement.js";
import { diagnose } from "../../src/models/diagnostics/diagnose.js";
import { moransI } from "../../src/models/diagnostics/moran.js";
import { normalityTest } from "../../src/models/diagnostics/normality.js";
import { normalCdf, normalQuantile } from "../../src/numerics/normal.js";
import { filled, tabulate } from "../../src/numerics/vectors.js";
import { describeDiagnostics } from "../../src/report/words/diagnostics.js";
import r from "../fixtures/diagnostics/checks.json" with { type: "json" };

const column = (values) => Float64Array.from(values);
const [direct, estimate, variance, mse] = [r.direct, r.estimate, r.variance, r.mse].map(column);
const withMissing = (values, last = NaN) => column([...values, last]);

function expectFields(actual, expected) {
  for (const [name, value] of Object.entries(expected)) expect(actual[name] / value, name).toBeCloseTo(1, 9);
}

describe("agreement", () => {
  it("matches R's lm, with and without weights, and skips missing areas", () => {
    expectFields(regressionOnEstimates(withMissing(direct), withMissing(estimate, 3)), r.unweighted);
    expectFields(regressionOnEstimates(direct, estimate, variance), r.weighted);
  });

  it("keeps its digits near 1e9", () => {
    const [y, x] = [direct, estimate].map((values) => values.map((value) => value + 1e9));
    expect(regressionOnEstimates(y, x).slope).toBeCloseTo(r.unweighted.slope, 6);
  });

  it("is null with two areas or equal estimates, and content with perfect agreement", () => {
    expect(regressionOnEstimates(column([1, 2]), column([2, 3]))).toBeNull();
    expect(regressionOnEstimates(direct, filled(30, 0.1))).toBeNull();
    expect(regressionOnEstimates(direct, direct)).toMatchObject({ intercept: 0, slope: 1, pValue: 1 });
  });

  it("gives R's Wald test", () => {
    const test = waldTest(withMissing(direct), withMissing(variance, 1), withMissing(estimate, 1), withMissing(mse, 1));
    expectFields(test, r.wald);
    expect(waldTest(column([NaN]), column([1]), column([1]), column([1]))).toBeNull();
  });
});

it("gives R's moments and the K² of SciPy's normaltest", () => {
  const test = normalityTest(withMissing(direct.map((value, area) => value - estimate[area])));
  expectFields(test, { ...r.moments, statistic: 2.58904205872, pValue: 0.27402908479 });
  expect(normalityTest(direct.subarray(0, 7))).toBeNull();
  expect(normalityTest(filled(20, 0.1))).toBeNull();
});

describe("Moran's I", () => {
  const around = [[1, 2], [0, 2], [0, 1, 3], [2, 4, 5], [3], [3]];
  const values = [3, 1, 2, 9, 7, 15];
  const orders = (items) =>
    items.length < 2
      ? [items]
      : items.flatMap((item, i) => orders(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
  const statisticOf = (x) => {
    const z = x.map((value) => value - 37 / 6);
    const lag = (i) => around[i].reduce((total, j) => total + z[j], 0) / around[i].length;
    return z.reduce((total, value, i) => total + value * lag(i), 0) / z.reduce((total, value) => total + value ** 2, 0);
  };

  it("has the mean and variance of all relabellings, leaving out missing areas and islands", () => {
    const all = orders(values).map(statisticOf);
    const expected = all.reduce((total, value) => total + value) / 720;
    const sd = Math.sqrt(all.reduce((total, value) => total + (value - expected) ** 2, 0) / 720);
    const statistic = statisticOf(values);
    const neighbours = neighboursFromPairs(9, [0, 0, 1, 2, 3, 3, 5, 6], [1, 2, 2, 3, 4, 5, 6, 7]);
    const pValue = 2 * normalCdf(-Math.abs(statistic - expected) / sd);
    expectFields(moransI(column([...values, NaN, 50, 60]), neighbours), { statistic, expected, pValue });
  });

  it("is null where every area borders every other", () => {
    expect(moransI(column([1, 2, 3, 5]), neighboursFromPairs(4, [0, 0, 0, 1, 1, 2], [1, 2, 3, 2, 3, 3]))).toBeNull();
  });
});

describe("diagnose", () => {
  const run = (residuals, neighbours?) => {
    const count = residuals.length;
    const sample = { estimate: residuals.map((z) => 10 + z), variance: filled(count, 1) };
    const fit = { estimate: residuals.map((z) => 10.5 + (z || 0) / 2), mse: filled(count, 0.25), summary: {} };
    const areas = Array.from(residuals, (_, area) => `A${area}`);
    return diagnose({ areas, sample, directVariance: sample.variance, fit, residuals, neighbours });
  };

  it("allows for the number of areas in naming outliers", () => {
    const few = run(column([3, 0.5, -1, NaN]));
    expect(few.diagnostics.outlierLimit).toBeCloseTo(2.3877379, 6);
    expect(few.diagnostics.outliers).toEqual([{ area: "A0", residual: 3 }]);
    expect(few.notices).toMatchObject([{ code: "outlying-areas", areas: [0] }]);
    expect(few.diagnostics.cv.direct).toEqual({ under10: 2, from10To20: 1, from20To30: 0, from30: 0, unavailable: 1 });
    expect(describeDiagnostics(few.diagnostics)[0]).toContain("in 4 areas, against 3 with");
    expect(run(tabulate(1000, (i) => normalQuantile((i + 0.5) / 1000))).notices).toEqual([]);
  });

  it("warns of a spatial pattern", () => {
    const chain = neighboursFromPairs(
      50,
      tabulate(49, (i) => i),
      tabulate(49, (i) => i + 1),
    );
    expect(
      run(
        tabulate(50, (i) => Math.sin(i / 4)),
        chain,
      ).notices,
    ).toMatchObject([{ code: "spatial-pattern" }]);
  });

  it.each([[[NaN]], [[0]], [[0, 0, 0, 0, 0, 0, 0, 0, 0]]])("gives plain JSON for %j", (residuals) => {
    const { diagnostics } = run(column(residuals), neighboursFromPairs(residuals.length, [], []));
    expect(JSON.parse(JSON.stringify(diagnostics))).toEqual(diagnostics);
    expect(describeDiagnostics(diagnostics).at(-1)).toContain("cannot vouch for unsampled");
  });
});
