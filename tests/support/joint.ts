// Beliefs about several areas, and plain simulation from them: no curves, no strata, and no conditioning.
import { normalCdf } from "../../src/numerics/normal.js";
import { createRandom } from "../../src/numerics/random.js";
import { LatentPredictive } from "../../src/predictive/latent.js";
import { NormalPredictive } from "../../src/predictive/normal.js";
import { SCORES, TabulatedPredictive } from "../../src/predictive/tabulated.js";

export const column = (length, valueAt) => Float64Array.from({ length }, (_, i) => valueAt(i));
export const normals = (mean, sd) => new NormalPredictive(Float64Array.from(mean), Float64Array.from(sd));

/** Kinds of country, each a function of its number of areas. */
export const countries = {
  "normal, some exact and some unknown"(areas, random = createRandom(1)) {
    const sd = column(areas, (i) => (i % 11 === 0 ? 0 : i % 17 === 1 ? NaN : 0.05 + random.uniform()));
    return { predictive: normals(column(areas, random.normal), sd) };
  },
  "normal, with large shared errors"(areas, random = createRandom(2)) {
    const x = column(areas, random.normal);
    const sd = x.map((value) => 0.2 * Math.sqrt(1.3 + value * value));
    const loadings = column(2 * areas, (at) => (0.2 * (at % 2 ? x[at >> 1] : 1)) / sd[at >> 1]);
    const mean = x.map((value) => value + 0.1 * random.normal());
    return { predictive: normals(mean, sd), dependence: { factors: 2, loadings } };
  },
  "skewed rates from small counts"(areas, random = createRandom(3)) {
    const size = column(areas, (i) => (i % 4 === 0 ? 0 : 3 + random.below(60)));
    const count = size.map((n) => random.binomial(n, 0.2 * random.uniform()));
    const [centre, variance] = [column(areas, () => -2.3), column(areas, () => 0.6)];
    return {
      predictive: new LatentPredictive({
        kind: "latent",
        link: "logit",
        scale: 100,
        centre,
        variance,
        sample: { count, size },
      }),
      dependence: { factors: 1, loadings: size.map((n) => 0.3 / (1 + n / 20)) },
    };
  },
  "few possible values, with ties"(areas, random = createRandom(4)) {
    const units = column(areas, (i) => 1 + (i % 6));
    const start = [0];
    const probability = [];
    for (const n of units) {
      const p = 0.1 + 0.5 * random.uniform();
      for (let k = 0, term = (1 - p) ** n; k <= n; term *= ((n - k) / (k + 1)) * (p / (1 - p)), k++)
        probability.push(term);
      start.push(probability.length);
    }
    const atoms = {
      start: Int32Array.from(start),
      probability: Float64Array.from(probability),
      first: column(areas, () => 0),
      step: units.map((n) => 1 / n),
    };
    const quantiles = new Float64Array(areas * SCORES.length);
    return { predictive: new TabulatedPredictive({ kind: "tabulated", quantiles, atoms, bounds: [0, 1] }) };
  },
};

/** Each draw is every area's value, or NaN. */
export function plainDraws({ predictive, dependence = { factors: 0, loadings: [] } }, areas, count) {
  const random = createRandom(99);
  const { factors, loadings } = dependence;
  return Array.from({ length: count }, () => {
    const shared = column(factors, random.normal);
    return column(areas, (area) => {
      let [score, left] = [0, 1];
      for (let k = 0; k < factors; k++) {
        score += loadings[area * factors + k] * shared[k];
        left -= loadings[area * factors + k] ** 2;
      }
      return predictive.quantile(area, normalCdf(score + Math.sqrt(left) * random.normal()));
    });
  });
}

/** Each area's ranks over the draws, sorted. 1 is the highest, and ties are broken at random. */
export function plainRanks(draws) {
  const random = createRandom(98);
  const ranks = Array.from(draws[0], () => new Float64Array(draws.length).fill(NaN));
  draws.forEach((values, draw) => {
    const keys = values.map((value) => value + 1e-10 * random.uniform());
    const order = [...values.keys()].filter((area) => !Number.isNaN(values[area])).sort((a, b) => keys[b] - keys[a]);
    for (const [place, area] of order.entries()) ranks[area][draw] = place + 1;
  });
  return ranks.map((own) => own.sort());
}

export const meanOf = (values) => values.reduce((total, value) => total + Number(value), 0) / values.length;
export const quantileOf = (values, p) => Float64Array.from(values).sort()[Math.floor(p * values.length)];
