import { describe, expect, it } from "vitest";
import { binomialFamily, normalFamily } from "../../../src/models/area/nonparametric/family.js";
import { gridFor } from "../../../src/models/area/nonparametric/mixture.js";
import { MOST_NONPARAMETRIC_AREAS, nonparametric } from "../../../src/models/area/nonparametric/model.js";
import { designOf } from "../../../src/models/design.js";
import { fitAndPredict, residualsOf } from "../../../src/models/fit.js";
import { createRandom } from "../../../src/numerics/random.js";
import { filled, sum, tabulate } from "../../../src/numerics/vectors.js";
import { GridPredictive } from "../../../src/predictive/grid.js";
import { logistic } from "../../../src/predictive/links.js";
import { emptyTails } from "../../../src/predictive/predictive.js";

const column = (values) => Float64Array.from(values);
const normal = (y, v) => ({
  estimate: column(y),
  variance: column(v),
  size: undefined,
  rateScale: undefined,
  binomial: false,
});
const counts = (count, size) => ({
  estimate: column(count).map((yes, i) => (100 * yes) / size[i]),
  variance: column(size).map((n) => 2500 / n),
  size: column(size),
  rateScale: 100,
  binomial: true,
});
const fitOf = (sample) =>
  fitAndPredict(nonparametric, { sample, design: designOf(sample.estimate.length) }, { seed: 1 });
const twoGroups = (random) => (random.uniform() < 0.3 ? 3 : 0) + 0.5 * random.normal();

function survey(random, areas, binomial, effect = twoGroups) {
  const size = tabulate(areas, (i) => 10 + ((37 * i) % 90));
  const truth = tabulate(areas, () => (binomial ? 100 * logistic(0.6 * effect(random) - 2) : effect(random)));
  const sample = binomial
    ? counts(
        truth.map((rate, i) => random.binomial(size[i], rate / 100)),
        size,
      )
    : normal(
        truth.map((value, i) => value + Math.sqrt(30 / size[i]) * random.normal()),
        size.map((n) => 30 / n),
      );
  return { truth, sample };
}

function likelihood({ estimate, variance, size, binomial }, i, value) {
  if (!binomial) return Math.exp((-0.5 * (estimate[i] - value) ** 2) / variance[i]);
  const p = estimate[i] / 100;
  return (value / 100) ** (p * size[i]) * (1 - value / 100) ** ((1 - p) * size[i]);
}

describe.each([false, true])("the nonparametric model, binomial: %s", (binomial) => {
  const shapes = [twoGroups, () => 0, (random) => Math.exp(random.normal()), (random) => 3 * random.normal()];

  it.each([3, 25, 400])("is optimal and gives posterior means, with %d areas", (areas) => {
    shapes.forEach((shape, seed) => {
      const { sample } = survey(createRandom(seed), areas, binomial, shape);
      const { summary: parameters, estimate } = fitOf(sample);
      const joint = (i) =>
        parameters.support.map(({ value, probability }) => probability * likelihood(sample, i, value));
      const density = tabulate(areas, (i) => sum(joint(i)));
      const ratio = (value) => sum(density.map((f, i) => likelihood(sample, i, value) / f)) / areas;
      const all = Array.from(estimate, (_, i) => i);
      const family = binomial ? binomialFamily(sample, sample.size, all) : normalFamily(sample, all);
      const points = gridFor(family).points.map(family.valueOf);
      expect(Math.max(...points.map(ratio))).toBeLessThan(1 + 1e-6);
      for (const { value } of parameters.support) expect(ratio(value)).toBeCloseTo(1, 4);
      expect(sum(parameters.support.map(({ probability }) => probability))).toBeCloseTo(1, 12);
      for (const i of all) {
        const mean = sum(joint(i).map((weight, k) => weight * parameters.support[k].value)) / density[i];
        expect(estimate[i]).toBeCloseTo(mean, 9);
      }
    });
  });

  it("has honest MSEs, intervals and residuals", () => {
    const random = createRandom(5);
    const totals = { claimed: 0, real: 0, covered: 0, residual: 0 };
    for (let replication = 0; replication < 40; replication++) {
      const { truth, sample } = survey(random, 200, binomial);
      const { estimate, mse, predictive, fitted } = fitOf(sample);
      const residuals = () => nonparametric.residuals(fitted.parameters, fitted.input);
      totals.claimed += sum(mse);
      totals.real += sum(truth.map((value, i) => (value - estimate[i]) ** 2));
      totals.covered += truth.filter(
        (value, i) => predictive.quantile(i, 0.025) < value && value < predictive.quantile(i, 0.975),
      ).length;
      totals.residual += sum(residuals().map((z) => z * z));
    }
    expect(Math.abs(totals.claimed / totals.real - 1)).toBeLessThan(0.1);
    expect(Math.abs(totals.covered / 8000 - 0.95)).toBeLessThan(0.02);
    expect(Math.abs(totals.residual / 8000 - 1)).toBeLessThan(0.2);
  });

  it("predicts unsampled areas, keeps exact ones, and draws surveys like the first", () => {
    const { sample } = survey(createRandom(6), 300, binomial);
    sample.estimate[0] = NaN;
    sample.variance[1] = 0;
    const fit = fitOf(sample);
    expect([fit.estimate[0], fit.shrinkage[0], residualsOf(fit)[0]]).toEqual([fit.summary.mean, 1, NaN]);
    expect(Math.abs(fit.mse[0] / fit.summary.betweenVariance - 1)).toBeLessThan(0.15);
    expect([fit.estimate[1], fit.mse[1], fit.shrinkage[1]]).toEqual([sample.estimate[1], 0, 0]);
    expect(fit.predictive.quantile(1, 0.1)).toBeCloseTo(sample.estimate[1], 10);
    const { truth, sample: again } = nonparametric.draw(fit.fitted.parameters, fit.fitted.input)(createRandom(1));
    expect([again.estimate[0], again.estimate[1]]).toEqual([NaN, truth[1]]);
    expect(Math.abs(sum(truth) / 300 - fit.summary.mean)).toBeLessThan(4 * Math.sqrt(fit.mse[0] / 300));
  });
});

it("integrates a small count over a normal effect", () => {
  const family = binomialFamily(counts([0, 1, 7], [30, 5, 10]), column([30, 5, 10]), [0, 1, 2]);
  const z = tabulate(1601, (k) => k / 100 - 8);
  for (const i of [0, 1, 2]) {
    const exact =
      sum(z.map((x) => Math.exp(family.logLikelihood(i, -3 + 0.8 * x) - 0.5 * x * x))) / (100 * Math.sqrt(2 * Math.PI));
    expect(Math.abs(family.logMarginal(i, -3, 0.64) - Math.log(exact))).toBeLessThan(1e-3);
  }
});

describe("awkward data", () => {
  const { sample } = survey(createRandom(7), 100, false);
  const plain = fitOf(sample);

  it("leaves a far outlier its own estimate and variance, and the others theirs", () => {
    const fit = fitOf(normal([...sample.estimate, 1e6], [...sample.variance, 4]));
    expect(Math.abs(fit.estimate[100] - 1e6)).toBeLessThan(0.5);
    expect(fit.mse[100] / 4).toBeCloseTo(1, 1);
    for (let i = 0; i < 100; i++) expect(Math.abs(fit.estimate[i] - plain.estimate[i])).toBeLessThan(0.03);
  });

  it.each([
    [1e-8, 0],
    [1e8, 0],
    [1, 1e9],
  ])("does not depend on units: times %d plus %d", (times, plus) => {
    const fit = fitOf(
      normal(
        sample.estimate.map((y) => y * times + plus),
        sample.variance.map((v) => v * times ** 2),
      ),
    );
    for (let i = 0; i < 100; i++) {
      expect((fit.estimate[i] - plus) / times).toBeCloseTo(plain.estimate[i], 4);
      expect(fit.mse[i] / times ** 2).toBeCloseTo(plain.mse[i], 3);
    }
  });

  it("does not round precise areas to the grid", () => {
    const y = tabulate(500, (i) => 1.02 ** i);
    const fit = fitOf(normal(y, filled(500, 1e-6)));
    expect(fit.notices).toMatchObject([{ code: "finer-than-grid" }]);
    for (let i = 0; i < 500; i++) {
      expect(Math.abs(fit.estimate[i] - y[i])).toBeLessThan(1e-4);
      expect(fit.mse[i] / 1e-6).toBeCloseTo(1, 1);
    }
  });

  it.each([
    ["equal values", normal(filled(20, 5), filled(20, 1))],
    ["no cases", counts(filled(20, 0), filled(20, 30))],
    ["all cases", counts(filled(20, 30), filled(20, 30))],
  ])("claims no certainty from %s", (_, flat) => {
    const fit = fitOf(flat);
    expect(fit.notices).toMatchObject([{ code: "zero-between-variance" }]);
    expect(Math.abs(fit.estimate[0] - flat.estimate[0])).toBeLessThan(0.5);
    expect(fit.mse[0]).toBeGreaterThan(flat.variance[0] / 1e4);
    expect(fit.mse[0]).toBeLessThan(flat.variance[0]);
  });

  it("refuses too few areas and too many", () => {
    const many = filled(MOST_NONPARAMETRIC_AREAS + 1, 1);
    expect(() => fitOf(normal([1, 2], [1, 1]))).toThrow(/at least 3/);
    expect(() => fitOf(counts([0, 1, 1, 0], [1, 1, 1, 1]))).toThrow(/one respondent/);
    expect(() => fitOf(normal(many, many))).toThrow(/at most 100,000 areas/);
  });
});

describe("GridPredictive", () => {
  const uniform = (link) =>
    new GridPredictive({
      kind: "grid",
      link,
      scale: 100,
      cells: 8,
      start: column([-1]),
      width: column([0.25]),
      mass: filled(8, 1 / 8),
    });

  it("has the moments and tails of a uniform distribution", () => {
    const predictive = uniform("identity");
    const tails = emptyTails();
    expect(predictive.mean(0)).toBeCloseTo(0, 14);
    expect(predictive.sd(0) ** 2).toBeCloseTo(1 / 3, 14);
    expect(predictive.quantile(0, 0.3)).toBeCloseTo(-0.4, 14);
    expect(predictive.widened(column([3])).quantile(0, 0.3)).toBeCloseTo(-1.2, 14);
    for (const point of [-0.6, 0, 0.35]) {
      predictive.tails(0, point, tails);
      for (const k of [0, 1, 2]) {
        expect(tails.above[k]).toBeCloseTo((1 - point) ** (k + 1) / (2 * k + 2), 14);
        expect(tails.below[k]).toBeCloseTo((1 + point) ** (k + 1) / (2 * k + 2), 14);
      }
    }
    predictive.tails(0, 2, tails);
    expect([...tails.above, tails.below[0]]).toEqual([0, 0, 0, 1]);
  });

  it("integrates on the logit scale", () => {
    const predictive = uniform("logit");
    const tails = emptyTails();
    const point = 100 * logistic(0.3);
    const excess = (100 * (Math.log1p(Math.E) - Math.log1p(Math.exp(0.3))) - 0.7 * point) / 2;
    let visited = 0;
    predictive.tails(0, point, tails);
    predictive.nodes(0, point, (value, probability) => {
      visited += probability * Math.max(0, value - point);
    });
    expect(predictive.mean(0)).toBeCloseTo(50, 9);
    expect(tails.above[0]).toBeCloseTo(0.35, 12);
    expect(tails.above[1]).toBeCloseTo(excess, 7);
    expect(visited).toBeCloseTo(excess, 7);
  });
});
