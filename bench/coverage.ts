// Are the default's intervals, ranks, groups and probabilities true on real populations? Prints tables of docs/accuracy.md.
//   npx tsx bench/coverage.ts                    the demo's counties
//   npx tsx bench/coverage.ts FILE... [--samples N] [--method NAME]
// A file has a row for each area: area, units, yes (how many of the units), n (the sample size) and maybe covariate.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { type DecideOptions, decide } from "../src/index.js";
import { createRandom } from "../src/numerics/random.js";
import { sum } from "../src/numerics/vectors.js";
import { hypergeometricTable } from "../src/simulation/sampling/variates.js";
import { printTable } from "./measure.js";

interface Area {
  area: string;
  units: number;
  yes: number;
  n: number;
  covariate?: number;
  region: string;
}

const REGIONS = 6;

/** The demo's table has a rate and other names for its columns. Regions are runs of areas in the file's order. */
function readPopulation(path: string): Area[] {
  const rows = parse(readFileSync(path), { columns: true, bom: true }) as Record<string, string>[];
  return rows.map((row, place) => {
    const units = Number(row.units ?? row.schools);
    const covariate = row.covariate ?? row.meals;
    return {
      area: row.area ?? row.county,
      units,
      yes: row.yes === undefined ? Math.round(units * Number(row.rate)) : Number(row.yes),
      n: Number(row.n),
      covariate: covariate === undefined ? undefined : Number(covariate),
      region: `R${Math.floor((REGIONS * place) / rows.length)}`,
    };
  });
}

const { values, positionals } = parseArgs({
  options: { samples: { type: "string" }, method: { type: "string" } },
  allowPositionals: true,
});
const tenths = Array.from({ length: 10 }, () => ({ weight: 0, stated: 0, observed: 0 }));
const percent = (part: number, whole: number): string => ((100 * part) / whole).toFixed(1);
const holds = (lower: number | null, value: number, upper: number | null): number =>
  Number(lower !== null && upper !== null && lower - 1e-9 <= value && value <= upper + 1e-9);

function study(areas: readonly Area[], withCovariate: boolean): string[] {
  const truth = areas.map(({ yes, units }) => yes / units);
  const sorted = truth.toSorted((a, b) => a - b);
  const quartile = sorted[Math.floor(0.75 * areas.length)];
  const threshold = (quartile + (sorted.find((value) => value > quartile) ?? quartile)) / 2;
  // Areas with the same true rate share the middle of their ranks.
  const ranks = truth.map((value) => areas.length - (sorted.indexOf(value) + sorted.lastIndexOf(value)) / 2);
  const regionRate = (region: string): number => {
    const members = areas.filter((area) => area.region === region);
    return sum(members.map(({ yes }) => yes)) / sum(members.map(({ units }) => units));
  };
  const tables = areas.map(({ n, yes, units }) => hypergeometricTable(n, yes, units));
  const samples = Number(values.samples ?? Math.max(10, Math.min(200, Math.round(12_000 / areas.length))));
  const covered = { values: 0, ranks: 0, groups: 0, beyond: 0 };
  for (let replication = 0; replication < samples; replication++) {
    const random = createRandom(2026, replication);
    const sample = areas.map((area, i) => ({ ...area, count: tables[i].count(random.uniform()) }));
    const {
      areas: rows,
      groups = [],
      summary,
    } = decide(sample, {
      ...{ area: "area", count: "count", size: "n", units: "units", population: "units", group: "region" },
      covariates: withCovariate ? "covariate" : undefined,
      method: values.method as DecideOptions["method"],
      threshold,
      penalty: 10,
    });
    for (const [i, { lower, upper, rankLower, rankUpper, probability }] of rows.entries()) {
      covered.values += holds(lower, truth[i], upper) / areas.length;
      covered.ranks += holds(rankLower, ranks[i], rankUpper) / areas.length;
      // Every population counts the same, however many areas it has.
      const [tenth, weight] = [tenths[Math.min(9, Math.floor(10 * (probability ?? 0)))], 1 / (areas.length * samples)];
      tenth.weight += weight;
      tenth.stated += weight * (probability ?? 0);
      tenth.observed += weight * Number(truth[i] > threshold);
    }
    for (const { group, lower, upper } of groups) covered.groups += holds(lower, regionRate(group), upper) / REGIONS;
    covered.beyond += holds(
      summary.areasBeyondLower,
      truth.filter((value) => value > threshold).length,
      summary.areasBeyondUpper,
    );
  }
  return [String(samples), ...Object.values(covered).map((count) => percent(count, samples))];
}

const rows = (positionals.length > 0 ? positionals : ["demo/truth.csv"]).flatMap((path) => {
  const areas = readPopulation(path);
  return (areas[0].covariate === undefined ? [false] : [true, false]).map((withCovariate) => [
    basename(path, ".csv"),
    withCovariate ? "yes" : "no",
    ...study(areas, withCovariate),
  ]);
});
printTable(["Population", "Covariate", "Samples", "Values, %", "Ranks, %", "Groups, %", "Areas beyond, %"], rows);
const all = sum(tenths.map(({ weight }) => weight));
printTable(
  ["Stated chance, %", "Share of areas, %", "Mean stated, %", "Observed, %"],
  tenths.map(({ weight, stated, observed }, k) => [
    `${10 * k} to ${10 * k + 10}`,
    percent(weight, all),
    percent(stated, weight),
    percent(observed, weight),
  ]),
);
