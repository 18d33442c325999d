import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { mirroredPredictive } from "../../../src/predictive/affine.js";
import { emptyTails } from "../../../src/predictive/predictive.js";
import { predictiveFrom } from "../../../src/predictive/restore.js";
import {
  column,
  expectClose,
  gaussian,
  integrate,
  peerResults,
  peerRows,
  refusal,
  warningCodes,
} from "../../support/numbers.js";

const rows = peerRows("areas");
const logistic = (x) => 1 / (1 + Math.exp(-x));
const logit = (data, options) =>
  estimate(data, { area: "area", count: "count", size: "n", method: "logit", ...options });
const posteriorOf = (centre, sd, count, size) => (x) =>
  gaussian(x, centre, sd) * logistic(x) ** count * logistic(-x) ** (size - count);

test("maximum likelihood agrees with lme4, and the estimates are posterior means", () => {
  const { areas, summary } = logit(rows, { covariates: "x", fit: "ml" });
  const { betweenVariance, coefficients, coefficientSe } = peerResults("models").logit;
  expectClose(summary.betweenVariance, betweenVariance, 1e-4);
  expectClose(
    summary.coefficients.map((term) => term.estimate),
    coefficients,
    1e-4,
  );
  expectClose(
    summary.coefficients.map(({ se }) => se),
    coefficientSe,
    1e-3,
  );
  let logLikelihood = 0;
  rows.forEach(({ x, count, n }, i) => {
    const density = posteriorOf(coefficients[0] + coefficients[1] * x, Math.sqrt(betweenVariance), count, n);
    const mass = integrate(density, -10, 10);
    expectClose(areas[i].estimate, integrate((u) => logistic(u) * density(u), -10, 10) / mass, 1e-4);
    logLikelihood += Math.log(mass);
    for (let k = 0; k < count; k++) logLikelihood += Math.log((n - k) / (k + 1));
  });
  expectClose(summary.logLikelihood, logLikelihood, 1e-6);
});

test("with no spread between areas, ml gives 0 and the default stays above it", () => {
  const even = { area: [1, 2, 3, 4, 5, 6], count: [20, 21, 19, 20, 22, 18], n: new Array(6).fill(100) };
  const byMl = logit(even, { fit: "ml" });
  expect(byMl.summary.betweenVariance).toBe(0);
  expect(warningCodes(byMl)).toContain("zero-between-variance");
  // All that is left is the error of a rate from 600 answers.
  expectClose([byMl.areas[0].estimate, byMl.areas[0].se], [0.2, Math.sqrt(0.16 / 600)], 5e-3);
  expect(logit(even).summary.betweenVariance).toBeGreaterThan(1e-3);
});

test("a category with no yes at all gets small rates by default, and is refused by ml", () => {
  const separated = rows.map((row) => (row.region === "west" ? { ...row, count: 0 } : row));
  const west = logit(separated, { covariates: "region" }).areas.filter((_, i) => i % 3 === 2);
  expect(west.every(({ estimate: rate, upper }) => rate > 0 && upper < 0.1)).toBe(true);
  expect(refusal(() => logit(separated, { covariates: "region", fit: "ml" })).code).toBe("no-variation");
});

test("it fits rare and common rates, with samples from one to a million", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = createRandom(31, seed);
    const [centre, sd, typical] = [3 * random.normal(), [0, 0.3, 3][seed % 3], 10 ** (6 * random.uniform() ** 2)];
    const data = Array.from({ length: 3 + random.below(40) }, (_, area) => {
      const [n, x] = [Math.ceil(typical * random.uniform()), random.normal()];
      return { area, n, x, count: random.binomial(n, logistic(centre + 0.5 * x + sd * random.normal())) };
    });
    if (data.every(({ count }) => count === 0) || data.every(({ count, n }) => count === n)) continue;
    const { areas } = logit(data, { covariates: "x" });
    expect(
      areas.every(
        ({ lower, estimate: rate, upper, se }) =>
          lower >= 0 && lower < upper && upper <= 1 && rate > 0 && rate < 1 && se > 0,
      ),
      `seed ${seed}`,
    ).toBe(true);
  }
});

test("weighted records, and published rates, enter by their effective sizes", () => {
  const records = peerRows("records").map((row, i) => ({ ...row, area: `${row.area}${i % 4}` }));
  const weighted = estimate(records, { area: "area", value: "poor", weight: "w", method: "logit" });
  const counts = weighted.areas.map(({ area, direct, effectiveN }) => ({
    area,
    n: effectiveN,
    count: direct * effectiveN,
    direct,
    v: (direct * (1 - direct)) / effectiveN,
  }));
  expectClose(column(logit(counts), "estimate"), column(weighted, "estimate"), 1e-7);
  expectClose(
    column(estimate(counts, { area: "area", estimate: "direct", variance: "v", method: "logit" }), "estimate"),
    column(weighted, "estimate"),
    1e-7,
  );
});

describe.each([
  [-1, 0.6, 3, 10, 1],
  [-4, 2.5, 0, 3, 1.2],
  [0, 1, 4000, 5000, 1],
  [2, 3, 0, 0, 1.1],
])("the posterior for centre %d, sd %d, %d of %d, stretched by %d", (centre, sd, count, size, stretch) => {
  const one = (value) => Float64Array.of(value);
  const predictive = predictiveFrom({
    kind: "latent",
    link: "logit",
    scale: 1,
    centre: one(centre),
    variance: one(sd * sd),
    sample: { count: one(count), size: one(size) },
    stretch: one(stretch),
  });
  const logDensity = (x) => -0.5 * ((x - centre) / sd) ** 2 + count * x - size * Math.log1p(Math.exp(x));
  let [mode, beyond] = [-30, 30];
  while (beyond - mode > 1e-12) {
    const x = (mode + beyond) / 2;
    if ((centre - x) / sd ** 2 + count - size * logistic(x) > 0) mode = x;
    else beyond = x;
  }
  const reach = size > 1000 ? 0.6 : 12 * sd;
  const over = (f, from, to) =>
    integrate(
      (x) => f(logistic(mode + stretch * (x - mode))) * Math.exp(logDensity(x) - logDensity(mode)),
      from,
      to,
      20_000,
    );
  const mass = over(() => 1, mode - reach, mode + reach);

  test.each([1e-6, 0.025, 0.5, 0.9])("has the quantile and the tails of integration at %d", (p) => {
    const point = predictive.quantile(0, p);
    const split = mode + (Math.log(point / (1 - point)) - mode) / stretch;
    const [tails, mirrored] = [emptyTails(), emptyTails()];
    predictive.tails(0, point, tails);
    expectClose(tails.below[0], p, 1e-5);
    expectClose(
      tails.above,
      [0, 1, 2].map((k) => over((value) => (value - point) ** k, split, mode + reach) / mass),
      1e-5,
    );
    expectClose(
      tails.below,
      [0, 1, 2].map((k) => over((value) => (point - value) ** k, mode - reach, split) / mass),
      1e-5,
    );
    let byNodes = 0;
    predictive.nodes(0, point, (value, probability) => {
      byNodes += probability * Math.max(0, value - point);
    });
    expectClose(byNodes, tails.above[1], 1e-5);
    mirroredPredictive(predictive, 1).tails(0, -point, mirrored);
    expect(mirrored.above).toEqual(tails.below);
  });
});
