import { test } from "vitest";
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
  const { areas } = estimate(records, { area: "area", value: "y", frame, units: "units" });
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
