// Each test repeats the bootstrap's own random draws, and works the rest from the formulas.
import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { column, expectClose } from "../../support/numbers.js";

const y = [3.1, 7.9, 5.2, 1.4, 6.6, 4.8, 9.3];
const v = [1, 2.5, 0.4, 3, 1.5, 0.8, 4];
const table = { area: y.map((_, i) => i), y, v };
const options = { area: "area", estimate: "y", variance: "v" };
const bootstrap = { mse: "bootstrap", resamples: 40, seed: 5 };
const resampled = (work) => Array.from({ length: 40 }, (_, resample) => work(createRandom(5, resample)));
const mean = (values) => values.reduce((total, value) => total + value) / values.length;

test("the composite estimator's MSE gains the variance of its estimate over resampled areas", () => {
  const betweenVariance = (areas) => Math.max(0, mean(areas.map((i) => (y[i] - 5) ** 2 - v[i])));
  const fitted = betweenVariance(table.area);
  const variances = resampled((random) => betweenVariance(y.map(() => random.below(y.length))));
  const se = y.map((_, i) => {
    const estimates = variances.map((between) => 5 + (between / (between + v[i])) * (y[i] - 5));
    const variance = (mean(estimates.map((value) => (value - mean(estimates)) ** 2)) * 40) / 39;
    return Math.sqrt((fitted * v[i]) / (fitted + v[i]) + variance);
  });
  expectClose(column(estimate(table, { ...options, ...bootstrap, method: "composite", mean: 5 }), "se"), se);
});

test("a model's MSE is raised by the factor by which it falls short in surveys drawn from the fit", () => {
  const model = { ...options, method: "fay-herriot", fit: "reml" };
  const { areas, summary } = estimate(table, model);
  const surveys = resampled((random) => {
    const truth = y.map(() => summary.mean + Math.sqrt(summary.betweenVariance) * random.normal());
    const drawn = truth.map((value, i) => value + Math.sqrt(v[i]) * random.normal());
    return { truth, again: estimate({ ...table, y: drawn }, model).areas };
  });
  const factors = y.map(
    (_, i) =>
      mean(surveys.map(({ truth, again }) => (again[i].estimate - truth[i]) ** 2)) /
      mean(surveys.map(({ again }) => again[i].se ** 2)),
  );
  expect(factors.some((factor) => factor > 1) && factors.some((factor) => factor < 1)).toBe(true);
  const se = areas.map((area, i) => area.se * Math.sqrt(Math.max(1, factors[i])));
  const result = estimate(table, { ...model, ...bootstrap });
  expectClose(column(result, "se"), se);
  expectClose(
    column(result, "upper"),
    areas.map((area, i) => area.estimate + 1.959963984540054 * se[i]),
  );
});
