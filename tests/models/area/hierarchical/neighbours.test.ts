import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { autoregressive, lattice } from "../../../../bench/maps.js";
import { decide, estimate } from "../../../../src/index.js";
import { coordinatesOf } from "../../../../src/models/area/hierarchical/spatial/coordinates.js";
import { fieldOf } from "../../../../src/models/area/hierarchical/spatial/field.js";
import { neighboursFromPairs } from "../../../../src/models/area/spatial/neighbours.js";
import { designOf } from "../../../../src/models/design.js";
import { fitAndPredict } from "../../../../src/models/fit.js";
import { modelOf } from "../../../../src/models/models.js";
import { cholesky, choleskyInverse, dot } from "../../../../src/numerics/dense.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { filled, indicesWhere, sum, tabulate } from "../../../../src/numerics/vectors.js";
import { ownShare } from "../../../../src/predictive/joint.js";
import { logistic } from "../../../../src/predictive/links.js";
import { emptyTails } from "../../../../src/predictive/predictive.js";
import { weightedSums } from "../../../../src/predictive/sums/weighted-sums.js";

// From scripts/neighbours-fixture.R. Its 50,000 draws err by about a hundredth of a standard deviation.
const cases = JSON.parse(readFileSync("tests/fixtures/hierarchical/neighbours.json", "utf8"));
const hierarchical = modelOf("hierarchical");
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe.each(Object.keys(cases))("with neighbours, the posterior of the %s case is that of JAGS", (name) => {
  const { areas: rows, pairs, posterior } = cases[name];
  const shape = name === "published" ? { estimate: "y", se: "se" } : { count: "count", size: "n", units: "units" };
  const { areas, groups, summary } = decide(
    rows.map((row, area) => ({ area, ...row })),
    {
      area: "area",
      ...shape,
      population: "population",
      covariates: "x",
      neighbours: pairs.map(([from, to]) => ({ from, to })),
      group: "east",
      top: 8,
    },
  );
  const uncertain = indicesWhere(rows.length, (area) => posterior.sd[area] > 0);

  test("in its means, standard deviations and intervals", () => {
    expect(summary.method).toBe("hierarchical");
    expect(Math.abs(summary.betweenVariance / posterior.variance - 1)).toBeLessThan(0.04);
    for (const area of uncertain) {
      expect(Math.abs(areas[area].estimate - posterior.mean[area])).toBeLessThan(0.03 * posterior.sd[area]);
      expect(Math.abs(areas[area].se / posterior.sd[area] - 1)).toBeLessThan(0.03);
      // A quantile of counts can differ by one unit where a probability lies close to 2.5%.
      const allowance = 0.15 * posterior.sd[area] + 1.001 / (rows[area].units ?? Infinity);
      expect(Math.abs(areas[area].lower - posterior.lower[area])).toBeLessThan(allowance);
      expect(Math.abs(areas[area].upper - posterior.upper[area])).toBeLessThan(allowance);
    }
  });

  test("in its ranks and its groups", () => {
    areas.forEach(({ probability, rankLower, rankUpper }, area) => {
      expect(Math.abs(probability - posterior.top[area])).toBeLessThan(0.025);
      expect(Math.abs(rankLower - posterior.rankLower[area])).toBeLessThanOrEqual(1);
      expect(Math.abs(rankUpper - posterior.rankUpper[area])).toBeLessThanOrEqual(1);
    });
    // The groups also allow for an effect of their own, which the model in JAGS lacks.
    groups.forEach(({ se }, group) => {
      expect(se / posterior.groupSd[group]).toBeGreaterThan(0.99);
      expect(se / posterior.groupSd[group]).toBeLessThan(1.1);
    });
  });

  if (name !== "published") return;
  test("in the covariances of its errors", () => {
    const column = (key) => Float64Array.from(rows, (row) => row[key] ?? NaN);
    const population = column("population");
    const input = {
      sample: { estimate: column("y"), variance: column("se").map((se) => se * se), binomial: false },
      design: designOf(rows.length, [{ name: "x", numbers: column("x") }]),
      population,
      neighbours: neighboursFromPairs(rows.length, ...[0, 1].map((end) => pairs.map((pair) => pair[end]))),
    };
    const fit = fitAndPredict(hierarchical, input, { seed: 1 });
    const halves = [false, true].map((east) => {
      const areas = indicesWhere(rows.length, (area) => rows[area].east === east);
      const people = Float64Array.from(areas, (area) => population[area]);
      return { areas, weights: people.map((count) => count / sum(people)) };
    });
    // Ranks see only the factors, which on a small map hold all the dependence.
    for (const beliefs of [fit, { ...fit, ownCorrelation: undefined }])
      for (const [half, { se }] of weightedSums(beliefs, halves, 0.025).entries())
        expect(Math.abs(se / posterior.groupSd[half] - 1)).toBeLessThan(0.03);
  });
});

/** The field's covariance as a dense matrix. */
function fieldCovariance(neighbours) {
  const { pattern, entries } = fieldOf(neighbours);
  const areas = pattern.start.length - 1;
  const matrix = new Float64Array(areas * areas);
  for (let row = 0; row < areas; row++)
    for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++)
      matrix[row * areas + pattern.index[k]] = entries[k];
  cholesky(matrix, areas);
  return choleskyInverse(matrix, areas);
}

test("the field varies by 1 about its own mean, and its covariance is that of neighbours about that mean", () => {
  const [areas, map] = [30, lattice(30)];
  const covariance = fieldCovariance(map);
  const level = sum(covariance) / areas ** 2;
  expect(sum(tabulate(areas, (area) => covariance[area * (areas + 1)])) / areas - level).toBeCloseTo(1, 10);
  const links = tabulate(areas, (area) =>
    sum(
      Array.from(map.index.subarray(map.start[area], map.start[area + 1]), (other) => covariance[area * areas + other]),
    ),
  );
  expect(fieldOf(map).covariance).toBeCloseTo(sum(links) / map.index.length - level, 10);
});

test("the priors are those of an area of typical size, however large the sampled areas are", () => {
  const plain = {
    measurement: { scale: "logit" },
    terms: [{ source: "size" }],
    points: [{ weight: 1, sd: 1, sizePower: 0, sites: { precision: [1] } }],
  };
  const { read } = coordinatesOf(plain, { sampled: [0], relativeSize: [3] });
  const totals = [0, 0, 0, 0, 0];
  for (let logSd = -8; logSd < 5; logSd += 0.2)
    for (let probit = -5; probit < 5; probit += 0.2)
      for (let power = -1; power < 0.7; power += 0.05) {
        const { effects, logPrior } = read(Float64Array.of(logSd, probit, power));
        const variance = effects.fieldVariance + effects.sd ** 2;
        const share = effects.fieldVariance / variance;
        for (const [k, value] of [1, Math.sqrt(variance), share, share ** 2, power].entries())
          totals[k] += value * Math.exp(logPrior);
      }
  // The means of a gamma σ, of a uniform share and its square, and of the power.
  for (const [k, mean] of [1, 1, 1 / 2, 1 / 3, -0.15].entries()) expect(totals[k] / totals[0]).toBeCloseTo(mean, 3);
});

// If the parameters and the country are drawn from the prior, each true value is a draw from its posterior.
test("true values drawn from the prior fall evenly among their posteriors' tenths", () => {
  const areas = 25;
  const neighbours = lattice(areas);
  const root = fieldCovariance(neighbours);
  cholesky(root, areas);
  const units = filled(areas, 500);
  const size = tabulate(areas, (area) => (area % 4 === 1 ? 0 : 5 + 3 * area));
  const tenths = new Array(10).fill(0);
  const tails = emptyTails();
  for (let replication = 0; replication < 400; replication++) {
    const random = createRandom(8, replication);
    const sd = -Math.log(random.uniform() * random.uniform()) / 2;
    const [intercept, share, shocks] = [5 * random.normal(), random.uniform(), tabulate(areas, random.normal)];
    const chance = tabulate(areas, (area) => {
      const field = dot(root, shocks, area + 1, area * areas);
      return logistic(intercept + sd * (Math.sqrt(share) * field + Math.sqrt(1 - share) * random.normal()));
    });
    const count = size.map((n, area) => random.binomial(n, chance[area]));
    if (sum(count) === 0 || sum(count) === sum(size)) continue;
    const rate = count.map((yes, area) => yes / size[area]);
    const sample = { estimate: rate, variance: size.map((n) => n / n), size, rateScale: 1, binomial: true };
    const { predictive } = fitAndPredict(
      hierarchical,
      { sample, design: designOf(areas), units, neighbours },
      { seed: 1 },
    );
    for (let area = 0; area < areas; area++) {
      predictive.tails(area, (count[area] + random.binomial(500 - size[area], chance[area])) / 500, tails);
      const [below, above] = [tails.below[0], tails.above[0]];
      tenths[Math.min(9, Math.floor(10 * (below + random.uniform() * (1 - below - above))))]++;
    }
  }
  // Each share has a standard error of about 0.005.
  for (const count of tenths) expect(Math.abs(count / sum(tenths) - 0.1)).toBeLessThan(0.016);
});

describe("on a square map", () => {
  const SIDE = 14;
  const cells = [...Array(SIDE * SIDE).keys()];
  const neighbours = cells.flatMap((area) =>
    [(area + 1) % SIDE > 0 && area + 1, area + SIDE < cells.length && area + SIDE]
      .filter(Boolean)
      .map((other) => ({ area, other })),
  );
  const features = cells.map((area) => {
    const [x, y] = [area % SIDE, Math.floor(area / SIDE)];
    const ring = [
      [x, y],
      [x + 1, y],
      [x + 1, y + 1],
      [x, y + 1],
      [x, y],
    ];
    return { type: "Feature", properties: { area }, geometry: { type: "Polygon", coordinates: [ring] } };
  });
  const map = { type: "FeatureCollection", features };
  const country = (strength) => {
    const random = createRandom(4);
    return cells.map((area) => {
      const truth = 50 + strength * Math.sin((area % SIDE) / 2) * Math.cos(area / SIDE / 3) + random.normal();
      return {
        area,
        truth,
        y: area % 7 === 3 ? null : truth + 2 * random.normal(),
        se: 2,
        x: random.normal(),
        xSe: 0.3,
      };
    });
  };
  const published = { area: "area", estimate: "y", se: "se" };
  const squaredError = (rows, options) =>
    sum(estimate(rows, { ...published, ...options }).areas.map((row, area) => (row.estimate - rows[area].truth) ** 2));

  test.each([{}, { effects: "mixture" }, { covariates: "x:xSe" }])(
    "neighbours halve the error of a smooth pattern: %o",
    (options) => {
      expect(squaredError(country(6), { ...options, neighbours })).toBeLessThan(
        0.5 * squaredError(country(6), options),
      );
    },
  );

  test("they do no harm where there is no pattern", () => {
    expect(squaredError(country(0), { neighbours })).toBeLessThan(1.03 * squaredError(country(0), {}));
  });

  test("the residuals keep no trace of the pattern, either way", () => {
    const { summary } = estimate(country(6), { ...published, neighbours });
    expect(summary.spatialCorrelation).toBeGreaterThan(0.4);
    expect(summary.diagnostics.moransI.pValue).toBeGreaterThan(0.05);
  });

  test("a map alone is used only where neighbours are plainly alike", () => {
    const values = (result) => result.areas.map((row) => row.estimate);
    expect(estimate(country(6), { ...published, map }).summary.spatialCorrelation).toBeGreaterThan(0.4);
    expect(values(estimate(country(0), { ...published, map }))).toEqual(values(estimate(country(0), published)));
  });

  test("records take them too, and the seed changes no estimate", () => {
    const random = createRandom(6);
    const records = country(6).flatMap(({ area, truth }) =>
      Array.from({ length: 4 }, () => ({ area, value: truth + 4 * random.normal(), weight: 50 })),
    );
    const options = { area: "area", value: "value", weight: "weight" };
    const [plain, first, second] = [{}, { neighbours, seed: 1 }, { neighbours, seed: 2 }].map(
      (more) => estimate(records, { ...options, ...more }).areas,
    );
    const error = (areas) => sum(country(6).map(({ truth }, area) => (areas[area].estimate - truth) ** 2));
    expect(error(first)).toBeLessThan(0.6 * error(plain));
    expect(second.map(({ estimate, se }) => [estimate, se])).toEqual(first.map(({ estimate, se }) => [estimate, se]));
  });

  test("a run that cannot use them says so, and the defaults of 0.1 keep the classical model", () => {
    const rounds = [2020, 2021].flatMap((year, k) => country(5 + k).map((row) => ({ ...row, year })));
    expect(codes(estimate(rounds, { ...published, period: "year", neighbours }))).toContain("neighbours-unused");
    expect(codes(estimate(country(6), { ...published, neighbours }))).not.toContain("neighbours-unused");
    expect(estimate(country(6), { ...published, neighbours, defaults: "0.1" }).summary.method).toBe("spatial");
  });
});

test("on a large map, the factors and the rest together keep each area's variance, and tie neighbours' errors", () => {
  const areas = 400;
  const neighbours = lattice(areas);
  const random = createRandom(2);
  const y = autoregressive(neighbours, 0.95, tabulate(areas, random.normal)).map((u) => 50 + u + 3 * random.normal());
  const sample = { estimate: y, variance: filled(areas, 9), binomial: false };
  const { dependence, ownCorrelation } = fitAndPredict(
    hierarchical,
    { sample, design: designOf(areas), neighbours },
    { seed: 1 },
  );
  const { factors, loadings } = dependence;
  const rowOf = (area) => ownCorrelation([tabulate(areas, (other) => Number(other === area))])[0];
  expect(rowOf(210)[210]).toBeCloseTo(1, 10);
  expect(rowOf(210)[211]).toBeCloseTo(rowOf(211)[210], 10);
  const correlation = (a, b) =>
    dot(loadings, loadings.subarray(b * factors, (b + 1) * factors), factors, a * factors) +
    rowOf(a)[b] * Math.sqrt(ownShare(dependence, a) * ownShare(dependence, b));
  expect(correlation(210, 211)).toBeGreaterThan(0.15);
  expect(Math.abs(correlation(210, 0))).toBeLessThan(0.02);
});
