import { expect, test } from "vitest";
import { fitTarget } from "../../../../src/analysis/fitting.js";
import { prepareStudy } from "../../../../src/api/estimate.js";
import { estimate } from "../../../../src/index.js";
import { dot } from "../../../../src/numerics/dense.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { expectClose } from "../../../support/numbers.js";

const published = { area: "area", estimate: "y", se: "se", method: "hierarchical" };

test("where areas do not differ, an unsampled one's own mean is as uncertain as a mean of its few units", () => {
  const random = createRandom(3);
  const records = Array.from({ length: 12_000 }, (_, i) => ({ area: i % 2000, y: 6 * random.normal() }));
  const frame = Array.from({ length: 2001 }, (_, area) => ({ area, units: 9 }));
  const { areas, summary } = estimate(records, { area: "area", value: "y", frame, units: "units" });
  // That variance is 4, and none of it is the areas' effects.
  expect(summary.betweenVariance).toBeLessThan(1);
  expectClose([areas[2000].se], [6 / Math.sqrt(9)], 0.05);
});

test("an estimate whose variance rests on three people has a heavy tail, so a wild one moves little", () => {
  const random = createRandom(4);
  const meanSquare = (degrees) =>
    Array.from({ length: degrees }, () => random.normal() ** 2).reduce((a, b) => a + b) / degrees;
  const rows = Array.from({ length: 400 }, (_, area) => {
    const sd = 1 / Math.sqrt(meanSquare(4));
    return { area, n: 3, y: random.normal() + sd * random.normal(), se: sd * Math.sqrt(meanSquare(2)) };
  });
  const [ordinary, wild] = [0, 30].map((y) =>
    estimate(rows.with(0, { area: 0, n: 3, y, se: 1 }), { ...published, size: "n" }),
  );
  const { betweenVariance, coefficients } = wild.summary;
  expectClose([betweenVariance], [ordinary.summary.betweenVariance], 0.05);
  // Far out, Student's likelihood with d degrees of freedom shifts a prior by (d + 1)/y of its variance. Here d is 4 + 2.
  expectClose([wild.areas[0].estimate - coefficients[0].estimate], [(7 / 30) * betweenVariance], 0.25);
});

test("two unsampled areas share the error of the intercept", () => {
  const random = createRandom(5);
  const rows = Array.from({ length: 14 }, (_, area) => ({ area, y: area < 12 ? 2 * random.normal() : null, se: 1 }));
  const { areas, summary } = estimate(rows, published);
  const study = prepareStudy(rows, published);
  const { factors, loadings } = fitTarget(study, study.targets[0]).analysis.prediction.dependence;
  const correlation = dot(loadings.subarray(12 * factors, 13 * factors), loadings.subarray(13 * factors));
  expectClose([correlation * areas[12].se * areas[13].se], [summary.coefficients[0].se ** 2], 0.01);
});

/** Means of ten people in each of 300 areas, published with their standard errors. */
function publishedMeans(answerOf, trueMean) {
  const random = createRandom(6);
  const rows = Array.from({ length: 300 }, (_, area) => {
    const effect = random.normal();
    const values = Array.from({ length: 10 }, () => answerOf(effect, random.normal()));
    const y = values.reduce((a, b) => a + b) / 10;
    return {
      area,
      n: 10,
      y,
      se: Math.hypot(...values.map((value) => value - y)) / Math.sqrt(90),
      truth: trueMean(effect),
    };
  });
  const { areas, summary } = estimate(rows, { ...published, size: "n" });
  const covered = areas.filter(({ lower, upper }, i) => lower < rows[i].truth && rows[i].truth < upper).length;
  return { scale: summary.scale, coverage: covered / 300 };
}

test("published means are taken on the log scale where their errors grow with them, and only there", () => {
  const incomes = publishedMeans(
    (u, e) => Math.exp(0.3 * u + 0.9 * e),
    (u) => Math.exp(0.3 * u + 0.405),
  );
  const scores = publishedMeans(
    (u, e) => 50 + 8 * u + 15 * e,
    (u) => 50 + 8 * u,
  );
  expect([incomes.scale, scores.scale]).toEqual(["log", "identity"]);
  // On their own scale, about 70% of the incomes would be covered.
  expect(Math.min(incomes.coverage, scores.coverage)).toBeGreaterThan(0.91);
});

test("one answer with a slipped decimal point does not change the scale, or the other areas' estimates much", () => {
  const random = createRandom(7);
  const effects = Array.from({ length: 60 }, () => 4 * random.normal());
  const records = Array.from({ length: 480 }, (_, i) => ({
    area: i % 60,
    y: 50 + effects[i % 60] + 10 * random.normal(),
  }));
  const [clean, slipped] = [1, 10].map((factor) =>
    estimate(records.with(0, { area: 0, y: factor * records[0].y }), { area: "area", value: "y" }),
  );
  expect(slipped.summary.scale).toBe("identity");
  const moves = clean.areas
    .slice(1)
    .map(({ estimate, se }, i) => Math.abs(slipped.areas[i + 1].estimate - estimate) / se);
  expect(Math.max(...moves)).toBeLessThan(0.6);
});
