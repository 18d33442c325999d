import { describe, expect, it } from "vitest";
import { autoregressive, lattice, withIslands } from "../../../bench/maps.js";
import { spatial } from "../../../src/models/area/spatial/model.js";
import { neighboursFromPairs } from "../../../src/models/area/spatial/neighbours.js";
import { MOST_SPATIAL_AREAS } from "../../../src/models/area/spatial/requirements.js";
import { designOf } from "../../../src/models/design.js";
import { fitAndPredict, residualsOf } from "../../../src/models/fit.js";
import { createRandom } from "../../../src/numerics/random.js";
import { filled, sum, tabulate } from "../../../src/numerics/vectors.js";
import cases from "../../fixtures/spatial/dense.json" with { type: "json" };

const column = (values) => Float64Array.from(values, (value) => value ?? NaN);
const sampleOf = (estimate, variance) => ({
  estimate,
  variance,
  size: undefined,
  rateScale: undefined,
  binomial: false,
});
const inputOf = ({ x, y, v, from, to }) => ({
  sample: sampleOf(column(y), column(v)),
  design: designOf(y.length, [{ name: "x", numbers: column(x) }]),
  neighbours: neighboursFromPairs(y.length, from, to),
});
const fitOf = (data, settings = {}) => fitAndPredict(spatial, inputOf(data), { seed: 1, ...settings });
const named = (name) => cases.find((data) => data.name === name);
const codes = (fit) => fit.notices.map(({ code }) => code);

function expectClose(actual, expected, tolerance = 1e-5) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, i) => {
    if (value === null) expect(actual[i]).toBeNaN();
    else expect(Math.abs(actual[i] - value)).toBeLessThan(tolerance * (0.1 + Math.abs(value)));
  });
}

describe("the spatial model", () => {
  it.each(cases)("matches the dense formulas: $name", (data) => {
    const fit = fitOf(data, { fit: data.method });
    const fields = ["betweenVariance", "spatialCorrelation", "logLikelihood"];
    expectClose(
      fields.map((name) => fit.summary[name]),
      fields.map((name) => data[name]),
    );
    expectClose(
      fit.summary.coefficients.map(({ estimate }) => estimate),
      data.coefficients,
    );
    expectClose(
      fit.summary.coefficients.map(({ se }) => se),
      data.se,
    );
    for (const name of ["estimate", "mse", "shrinkage"]) expectClose(fit[name], data[name]);
    expectClose(residualsOf(fit), data.residuals, 1e-4);
  });

  it("says where it departs from the usual", () => {
    expect(codes(fitOf(named("REML")))).toEqual([]);
    expect(fitOf(named("islands and unsampled areas")).notices).toMatchObject([
      { code: "islands", areas: [49, 50, 51] },
    ]);
    expect(codes(fitOf(named("upper bound")))).toEqual(["uncertain-spatial-correlation"]);
    expect(codes(fitOf(named("no variance"), { fit: "reml" }))).toEqual(["zero-between-variance"]);
    const rescued = fitOf(named("no variance"));
    expect(codes(rescued)).toContain("adjusted-fit");
    expect(rescued.summary.betweenVariance).toBeGreaterThan(0);
  });

  it.each([
    [1e-8, 0],
    [1e8, 0],
    [1, 1e9],
  ])("does not depend on units: times %d plus %d", (times, plus) => {
    const data = named("REML");
    const fit = fitOf({ ...data, y: data.y.map((y) => y * times + plus), v: data.v.map((v) => v * times ** 2) });
    expectClose(
      fit.estimate.map((value) => (value - plus) / times),
      data.estimate,
    );
    expectClose(
      fit.mse.map((value) => value / times ** 2),
      data.mse,
    );
  });

  it("keeps an exact value, and copes with equal ones", () => {
    const data = named("REML");
    const fit = fitOf({ ...data, v: data.v.with(3, 0) });
    expect([fit.estimate[3], fit.mse[3], fit.shrinkage[3]]).toEqual([data.y[3], 0, 0]);
    const flat = fitOf({ ...data, y: data.y.map(() => 4) });
    expectClose(
      flat.estimate,
      data.y.map(() => 4),
    );
    expect(flat.mse.every((mse) => mse > 0 && mse < 1)).toBe(true);
  });

  it("works on the log scale", () => {
    const data = named("REML");
    const y = data.y.map((value) => Math.exp(value / 10));
    const fit = fitOf({ ...data, y, v: data.v.map((v, i) => (v * y[i] ** 2) / 100) }, { transform: "log" });
    expectClose(
      fit.estimate,
      data.estimate.map((mean, i) => Math.exp(mean / 10 + data.mse[i] / 200)),
    );
  });

  it("draws effects whose shocks, u − ρWu, are independent with variance σ²", () => {
    const data = named("islands and unsampled areas");
    const { start, index } = inputOf(data).neighbours;
    const fit = fitOf(data);
    const random = createRandom(1);
    let squares = 0;
    for (let draw = 0; draw < 400; draw++) {
      const { truth, sample } = spatial.draw(fit.fitted.parameters, fit.fitted.input)(random);
      expect(sample.estimate.filter(Number.isNaN)).toHaveLength(12);
      const u = truth.map((value, i) => value - data.coefficients[0] - data.coefficients[1] * data.x[i]);
      const lag = (i) =>
        sum(Array.from(index.subarray(start[i], start[i + 1]), (j) => u[j] / (start[i + 1] - start[i])));
      squares += sum(u.map((value, i) => (value - data.spatialCorrelation * lag(i)) ** 2));
    }
    expect(Math.abs(squares / (400 * 52 * data.betweenVariance) - 1)).toBeLessThan(0.03);
  });

  it("refuses what it cannot fit", () => {
    const random = createRandom(2);
    const attempt = (areas, from, to) => () => {
      const sample = sampleOf(tabulate(areas, random.normal), filled(areas, 1));
      fitAndPredict(
        spatial,
        { sample, design: designOf(areas), neighbours: from && neighboursFromPairs(areas, from, to) },
        { seed: 1 },
      );
    };
    const anywhere = () => tabulate(15_000, () => random.below(5000));
    expect(attempt(MOST_SPATIAL_AREAS + 1, [0], [1])).toThrow(/at most 100,000 areas/);
    expect(attempt(5000, anywhere(), anywhere())).toThrow(/fill in/);
    expect(
      attempt(
        5000,
        filled(5000, 0),
        tabulate(5000, (i) => i),
      ),
    ).toThrow(/fill in/);
    expect(attempt(20, undefined, undefined)).toThrow(/`neighbours` or `map`/);
    expect(attempt(20, [], [])).toThrow(/No sampled area has a neighbour/);
    expect(attempt(3, [0], [1])).toThrow(/at least 4/);
  });
});

// Unsampled islands change nothing in the model, so they put a map with exact answers through the methods for large ones.
describe("a map of more than 10,000 areas", () => {
  const bothWays = (input, settings) =>
    [input, withIslands(input, 10_001)].map((one) => fitAndPredict(spatial, one, { seed: 1, ...settings }));
  const greatest = (values, gap) => Math.max(...values.map((value, area) => Math.abs(gap(value, area)) || 0));

  it.each(["reml", "ml", "adjusted"])("gives the exact answers to within what is stated: %s", (fit) => {
    const [areas, random] = [900, createRandom(3)];
    const neighbours = lattice(areas);
    const x = tabulate(areas, random.normal);
    const variance = tabulate(areas, (area) => (area % 9 === 4 ? NaN : Math.exp(random.normal())));
    const effects = autoregressive(neighbours, 0.7, tabulate(areas, random.normal));
    const y = effects.map((u, area) => x[area] + u + Math.sqrt(variance[area]) * random.normal());
    const design = designOf(areas, [{ name: "x", numbers: x }]);
    const [exact, large] = bothWays({ sample: sampleOf(y, variance), design, neighbours }, { fit });
    expect(large.summary.logLikelihood).toBeCloseTo(exact.summary.logLikelihood, 2);
    expect(
      greatest(exact.estimate, (value, area) => (large.estimate[area] - value) / Math.sqrt(exact.mse[area])),
    ).toBeLessThan(0.002);
    expect(greatest(exact.mse, (mse, area) => large.mse[area] / mse - 1)).toBeLessThan(0.002);
    const residuals = residualsOf(large);
    expect(greatest(residualsOf(exact), (value, area) => residuals[area] - value)).toBeLessThan(0.005);
  });

  it.each(["REML", "upper bound"])("says how rough its MSEs are where few areas are sampled: %s", (name) => {
    const [exact, large] = bothWays(inputOf(named(name)), { fit: named(name).method });
    expect(large.summary.spatialCorrelation).toBeCloseTo(exact.summary.spatialCorrelation, 2);
    const stated = large.notices.find(({ code }) => code === "approximate-mse").message.match(/([\d.]+)%/)[1] / 100;
    expect(stated).toBeLessThan(0.1);
    expect(greatest(exact.mse, (mse, area) => large.mse[area] / mse - 1)).toBeLessThan(stated);
  });
});
