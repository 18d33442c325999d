import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import {
  column,
  expectClose,
  gaussian,
  integrate,
  peerResults,
  peerRows,
  warningCodes,
} from "../../support/numbers.js";

const rows = peerRows("areas");
const metafor = peerResults("models");
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const fitted = (data, options) =>
  estimate(data, { area: "area", estimate: "y", variance: "v", method: "fay-herriot", ...options });

describe.each(["reml", "ml", "moment"])("%s agrees with metafor", (fit) => {
  const result = fitted(rows, { fit, covariates: "x,region" });
  const { summary } = result;
  const expected = metafor[fit];

  test("in its parameters and estimates", () => {
    expectClose(summary.betweenVariance, expected.betweenVariance, 1e-8);
    expect(summary.coefficients.map(({ name }) => name)).toEqual(["(intercept)", "x", "region=north", "region=west"]);
    expectClose(
      summary.coefficients.map((term) => term.estimate),
      expected.coefficients,
      1e-8,
    );
    expectClose(
      summary.coefficients.map(({ se }) => se),
      expected.coefficientSe,
      1e-8,
    );
    expectClose(column(result, "estimate"), expected.estimate, 1e-8);
    expectClose(
      [summary.logLikelihood, summary.aic, summary.bic],
      [expected.logLikelihood, expected.aic, expected.bic],
      1e-8,
    );
  });

  test("in g1 + g2, to which the second-order terms are added", () => {
    const w = rows.map(({ v }) => 1 / (expected.betweenVariance + Number(v)));
    const b = rows.map(({ v }, i) => v * w[i]);
    const [t1, t2, areas] = [total(w), total(w.map((x) => x * x)), rows.length];
    const leverage = expected.naiveSe.map((se, i) => (se * se - expected.betweenVariance * b[i]) / b[i] ** 2);
    const variance = fit === "moment" ? (2 * areas) / t1 ** 2 : 2 / t2;
    const bias = {
      reml: 0,
      ml: -total(leverage.map((h, i) => h * w[i] ** 2)) / t2,
      moment: (2 * (areas * t2 - t1 ** 2)) / t1 ** 3,
    }[fit];
    const mse = expected.naiveSe.map((se, i) => se * se + b[i] ** 2 * (2 * w[i] * variance - bias));
    expectClose(column(result, "se"), mse.map(Math.sqrt), 1e-7);
    expectClose(result.areas[0].upper, expected.estimate[0] + 1.959963985 * Math.sqrt(mse[0]), 1e-7);
  });
});

/** The log-likelihood of the model with a mean alone. */
function logLikelihood({ y, v }, between, fit) {
  const w = v.map((value) => 1 / (between + value));
  const mean = total(y.map((value, i) => w[i] * value)) / total(w);
  const plain = 0.5 * total(y.map((value, i) => Math.log(w[i]) - w[i] * (value - mean) ** 2));
  const factor = y.length > 3 ? Math.log(between) : Math.log(Math.atan(between * total(w))) / y.length;
  return plain - (fit === "ml" ? 0 : 0.5 * Math.log(total(w))) + (fit === "adjusted" ? factor : 0);
}

test("every fit reaches the highest peak, from two areas up and with wildly unequal variances", () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = createRandom(21, seed);
    const v = Array.from({ length: 2 + random.below(12) }, () => Math.exp(4 * random.normal()));
    const spread = [0, 0.1, 30][seed % 3];
    const data = {
      area: v.map((_, i) => i),
      v,
      y: v.map((value) => spread * random.normal() + Math.sqrt(value) * random.normal()),
    };
    for (const fit of ["reml", "ml", "adjusted"]) {
      const result = fitted(data, { fit });
      const searched = Math.max(
        ...Array.from({ length: 400 }, (_, step) => logLikelihood(data, Math.exp(step / 8 - 25), fit)),
      );
      expect(logLikelihood(data, result.summary.betweenVariance, fit), `seed ${seed}, ${fit}`).toBeGreaterThan(
        searched - 1e-8,
      );
      expect(result.areas.every(({ se }) => se > 0)).toBe(true);
    }
  }
});

test("a between-area variance of 0 is kept on request, and adjusted by default", () => {
  for (const y of [
    [5, 5, 5, 5, 5],
    [5, 5.1, 4.9, 5.2, 5],
  ]) {
    const flat = { area: [1, 2, 3, 4, 5], y, v: [1, 2, 1, 3, 1] };
    for (const fit of ["reml", "ml", "moment"]) expect(fitted(flat, { fit }).summary.betweenVariance).toBe(0);
    const byDefault = fitted(flat);
    expect(byDefault.summary).toMatchObject({
      fit: "adjusted",
      betweenVariance: fitted(flat, { fit: "adjusted" }).summary.betweenVariance,
    });
    expect(byDefault.summary.betweenVariance).toBeGreaterThan(0);
    expect(warningCodes(byDefault)).toContain("adjusted-fit");
  }
});

test("an unsampled area gets the regression's value, with σ² + xᵀQx", () => {
  const { areas, summary } = fitted([...rows, { area: "new", x: 0, region: "east", y: "", v: "" }], {
    covariates: "x,region",
  });
  const { coefficients, coefficientSe, betweenVariance } = metafor.reml;
  expectClose(
    [areas.at(-1).estimate, areas.at(-1).se ** 2],
    [coefficients[0], betweenVariance + coefficientSe[0] ** 2],
    1e-8,
  );
  expect(summary).toMatchObject({ areas: 37, sampledAreas: 36 });
});

test("the fit survives outcomes near 1e9 and covariates in any units", () => {
  const far = rows.map((row) => ({ ...row, y: 1e9 + Number(row.y), x: 1e-9 * (1e6 + Number(row.x)) }));
  const result = fitted(far, { covariates: "x,region" });
  expectClose(result.summary.betweenVariance, metafor.reml.betweenVariance, 1e-6);
  expectClose(
    column(result, "estimate").map((value) => value - 1e9),
    metafor.reml.estimate,
    1e-6,
  );
});

test("100,000 areas give back the parameters that made them", () => {
  const random = createRandom(2);
  const many = Array.from({ length: 100_000 }, (_, area) => {
    const [x, v] = [random.normal(), 0.5 + random.uniform()];
    return { area, x, v, y: 2 * x + Math.sqrt(1 + v) * random.normal() };
  });
  const { summary } = fitted(many, { covariates: "x" });
  expectClose([summary.betweenVariance, summary.coefficients[1].estimate, summary.explained], [1, 2, 0.8], 0.02);
});

describe("transformed fits", () => {
  const counts = rows.map(({ area, n, count, x }) => ({ area, n: Number(n), count: Number(count), x }));
  const scales = {
    arcsine: {
      y: ({ count, n }) => Math.asin(Math.sqrt(count / n)),
      v: ({ n }) => 1 / (4 * n),
      back: (x) => Math.sin(Math.min(Math.max(x, 0), Math.PI / 2)) ** 2,
    },
    logit: {
      y: ({ count, n }) => Math.log((count + 0.5) / (n - count + 0.5)),
      v: ({ count, n }) => 1 / (count + 0.5) + 1 / (n - count + 0.5),
      back: (x) => 1 / (1 + Math.exp(-x)),
    },
    log: {
      y: ({ count, n }) => Math.log((count + 0.5) / (n + 1)),
      v: ({ count, n }) => 1 / (count + 0.5) - 1 / (n + 1),
      back: Math.exp,
    },
  };

  test.each(Object.entries(scales))(
    "%s is the plain fit on its scale, carried back by integration",
    (transform, { y, v, back }) => {
      const inner = fitted(
        counts.map((row) => ({ ...row, y: y(row), v: v(row) })),
        { covariates: "x" },
      ).areas;
      const { areas } = estimate(counts, {
        area: "area",
        count: "count",
        size: "n",
        covariates: "x",
        transform,
        percent: true,
      });
      inner.forEach(({ estimate: mean, se, lower }, i) => {
        const moment = (f) =>
          integrate((x) => f(100 * back(x)) * gaussian(x, mean, se), mean - 10 * se, mean + 10 * se);
        const expected = moment((value) => value);
        expectClose(
          [areas[i].estimate, areas[i].se ** 2],
          [expected, moment((value) => (value - expected) ** 2)],
          1e-4,
        );
        expectClose(areas[i].lower, 100 * back(lower), 1e-8);
      });
    },
  );
});

test("a log scale on which means would be absurd is refused", () => {
  const wild = { area: [1, 2, 3], y: [1e-5, 1e-4, 1e-3], v: [0.01, 0.01, 0.01] };
  expect(() => fitted(wild, { transform: "log" })).toThrow(/Leave `transform: "log"` out/);
});

describe("benchmarking", () => {
  const regions = rows.map((row, i) => ({
    ...row,
    people: 10 + i,
    figure: { east: 11, north: 12, west: 13 }[row.region],
  }));
  const meanOf = (areas) =>
    total(areas.map((area) => area.population * area.estimate)) / total(areas.map((area) => area.population));
  const plain = fitted(regions).areas;

  test("by ratio moves all alike, and adds the move to the MSE", () => {
    const { areas } = fitted(regions, { population: "people", benchmark: 12 });
    expectClose(meanOf(areas), 12);
    expectClose(areas[5].estimate / plain[5].estimate, areas[9].estimate / plain[9].estimate);
    expectClose(areas[5].se ** 2, plain[5].se ** 2 + (areas[5].estimate - plain[5].estimate) ** 2);
    expectClose(areas[5].upper - areas[5].estimate, 1.959963985 * areas[5].se);
  });

  test("by difference moves each by its population and MSE, within regions", () => {
    const { areas } = fitted(regions, {
      population: "people",
      benchmark: "figure",
      benchmarkBy: "region",
      benchmarkMethod: "difference",
    });
    expectClose(
      [0, 1, 2].map((region) => meanOf(areas.filter((_, i) => i % 3 === region))),
      [11, 12, 13],
    );
    const step = (i) => (areas[i].estimate - plain[i].estimate) / (regions[i].people * plain[i].se ** 2);
    expectClose(step(0), step(33));
  });

  test("to the survey's own figure keeps a logit model's intervals within 0 and 1", () => {
    const { areas } = estimate(regions, {
      area: "area",
      count: "count",
      size: "n",
      population: "people",
      benchmark: "direct",
    });
    expectClose(meanOf(areas), meanOf(areas.map((area) => ({ ...area, estimate: area.direct }))));
    expect(
      areas.every(({ lower, estimate: value, upper }) => lower > 0 && lower < value && value < upper && upper < 1),
    ).toBe(true);
  });
});

test("with many areas the parametric bootstrap confirms the analytic MSE", () => {
  const [analytic, resampled] = [{}, { mse: "bootstrap", resamples: 1500 }].map((options) =>
    total(column(fitted(rows, { covariates: "x", ...options }), "se")),
  );
  expectClose(resampled, analytic, 0.03);
  expect(resampled).not.toBe(analytic);
});
