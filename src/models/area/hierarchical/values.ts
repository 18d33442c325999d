import { dot } from "../../../numerics/dense.js";
import { filled, pick } from "../../../numerics/vectors.js";
import { logistic } from "../../../predictive/links.js";
import type { TabulatedData } from "../../../predictive/predictive.js";
import { SCORES } from "../../../predictive/tabulated.js";
import { addBinomialNoise, countDistribution } from "./finite-rate.js";
import type { Marginal } from "./marginals.js";
import type { Scale } from "./measurement.js";
import type { Observations } from "./observations.js";

/** What is believed of each area's own value, in the data's units. */
export interface Values {
  estimate: Float64Array;
  mse: Float64Array;
  shrinkage: Float64Array;
  table: TabulatedData;
}

const INVERSE: Record<Scale, (eta: number) => number> = { identity: (eta) => eta, logit: logistic, log: Math.exp };

const [MEDIAN, UPPER] = [SCORES.indexOf(0), SCORES.indexOf(2)];

/**
 * With an uncertain variance, exp(η) has no finite mean, and a far tail of almost no probability would settle the estimate
 * and its error. So η is cut off where a normal distribution with the same median and upper limit has 5 standard deviations.
 */
function ceilingOf(quantiles: Float64Array): number {
  return quantiles[MEDIAN] + 2.5 * (quantiles[UPPER] - quantiles[MEDIAN]);
}

/**
 * Takes each area's posterior for η to its own value. `visit` sees each one that is not exact, with the share of its
 * variance that comes from η and not from the area's unasked units.
 */
export function valuesOf(
  observations: Observations,
  marginalOf: (area: number) => Marginal,
  visit: (area: number, marginal: Marginal, modelShare: number) => void,
): Values {
  const { scale, origin, unit, exact, counts } = observations;
  const areas = exact.length;
  const inverse = INVERSE[scale];
  const [estimate, mse, shrinkage] = [filled(areas, 0), filled(areas, 0), filled(areas, 0)];
  const quantiles = new Float64Array(areas * SCORES.length);
  const atoms = { start: new Int32Array(areas + 1), first: filled(areas, 0), step: filled(areas, 0) };
  const probabilities: Float64Array[] = [];
  let values = new Float64Array();
  for (let area = 0; area < areas; area++) {
    const own = quantiles.subarray(area * SCORES.length, (area + 1) * SCORES.length);
    atoms.start[area + 1] = atoms.start[area];
    if (!Number.isNaN(exact[area])) {
      estimate[area] = exact[area];
      own.fill(exact[area]);
      continue;
    }
    const marginal = marginalOf(area);
    const { eta, probability } = marginal;
    if (values.length === 0) values = new Float64Array(eta.length);
    const ceiling = scale === "log" ? ceilingOf(marginal.quantiles) : Infinity;
    for (let k = 0; k < eta.length; k++) values[k] = inverse(Math.min(eta[k], ceiling));
    let mean = dot(values, probability);
    let variance = 0;
    for (let k = 0; k < eta.length; k++) variance += probability[k] * (values[k] - mean) ** 2;
    for (let k = 0; k < own.length; k++) own[k] = inverse(Math.min(marginal.quantiles[k], ceiling));
    shrinkage[area] = marginal.shrinkage;
    let modelShare = 1;

    if (counts && counts.units[area] > 0 && counts.units[area] < Infinity) {
      const rate = { units: counts.units[area], asked: counts.asked[area], yes: counts.yes[area] };
      const rest = rate.units - rate.asked;
      const countVariance = rest * mean * (1 - mean) + rest * (rest - 1) * variance;
      const found = countDistribution(rate, values, probability, { mean: rest * mean, sd: Math.sqrt(countVariance) });
      addBinomialNoise(rate, own);
      if (found) {
        probabilities.push(found.probability);
        atoms.start[area + 1] += found.probability.length;
        atoms.first[area] = (unit * (rate.yes + found.least)) / rate.units;
        atoms.step[area] = unit / rate.units;
      }
      modelShare = (rest * rest * variance) / countVariance;
      shrinkage[area] *= rest / rate.units;
      [mean, variance] = [(rate.yes + rest * mean) / rate.units, countVariance / rate.units ** 2];
    }
    estimate[area] = origin + unit * mean;
    mse[area] = unit * unit * variance;
    for (let k = 0; k < own.length; k++) own[k] = origin + unit * own[k];
    visit(area, marginal, modelShare);
  }
  const probability = new Float64Array(atoms.start[areas]);
  probabilities.reduce((at, part) => {
    probability.set(part, at);
    return at + part.length;
  }, 0);
  const bounds: TabulatedData["bounds"] = [scale === "identity" ? -Infinity : 0, scale === "logit" ? unit : Infinity];
  const table: TabulatedData = {
    kind: "tabulated",
    quantiles,
    bounds,
    atoms: probability.length > 0 ? { ...atoms, probability } : undefined,
  };
  return { estimate, mse, shrinkage, table };
}

/** The values of some of the areas. */
export function pickValues({ estimate, mse, shrinkage, table }: Values, areas: readonly number[]): Values {
  const { atoms } = table;
  const parts = (all: Float64Array, from: (area: number) => number): Float64Array =>
    Float64Array.from(areas.flatMap((area) => [...all.subarray(from(area), from(area + 1))]));
  const start = new Int32Array(areas.length + 1);
  for (const [i, area] of areas.entries())
    start[i + 1] = start[i] + (atoms ? atoms.start[area + 1] - atoms.start[area] : 0);
  return {
    estimate: pick(estimate, areas),
    mse: pick(mse, areas),
    shrinkage: pick(shrinkage, areas),
    table: {
      ...table,
      quantiles: parts(table.quantiles, (area) => area * SCORES.length),
      atoms: atoms && {
        start,
        first: pick(atoms.first, areas),
        step: pick(atoms.step, areas),
        probability: parts(atoms.probability, (area) => atoms.start[area]),
      },
    },
  };
}
