import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { createRandom } from "../../src/numerics/random.js";

const rowsOf = (name) => parse(readFileSync(`tests/fixtures/census/${name}.csv`), { columns: true, cast: true });

export const [survey, census] = ["survey", "census"].map(rowsOf);
export const fromR = JSON.parse(readFileSync("tests/fixtures/census/expected.json", "utf8"));
export const columns = { area: "area", value: "income", covariates: ["schooling", "roof", "persons"], census };

export const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

export function groupBy(rows, key) {
  const groups = new Map();
  for (const row of rows) if (!groups.get(row[key])?.push(row)) groups.set(row[key], [row]);
  return groups;
}

export function gini(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return mean(sorted.map((value, k) => ((2 * k + 1) / sorted.length - 1) * value)) / mean(sorted);
}

/** Households with log-linear incomes. `error` draws a household's error, and clusters have 25 households. */
export function country(
  seed,
  { areas = 30, size = 200, clusterSd = 0, error = (random) => 0.5 * random.normal() } = {},
) {
  const random = createRandom(seed);
  const households = [];
  for (let area = 0; area < areas; area++) {
    const [level, effect] = [0.5 * random.normal(), 0.15 * random.normal()];
    for (let k = 0, ofCluster = 0; k < size; k++) {
      if (k % 25 === 0) ofCluster = clusterSd * random.normal();
      const x = level + random.normal();
      const income = Math.exp(7 + 0.4 * x + effect + ofCluster + error(random));
      households.push({ area: `A${area}`, cluster: `${area}-${Math.floor(k / 25)}`, x, income });
    }
  }
  return { households, random };
}
