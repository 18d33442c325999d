// How well each rule decides, as regret over the policy rule's (R = 10, quadratic loss, binomial samples).
//   npx tsx bench/regret.ts                                        the demo's counties
//   npx tsx bench/regret.ts FILE:THRESHOLD... [--replications N]   files with truth (%), population, n and maybe covariate
//   npx tsx bench/regret.ts --synthetic 200                        that many made-up countries of many shapes; --areas N sizes them
// With --defaults 0.1 the model is chosen as that version chose it.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { type SimulateOptions, simulate } from "../src/index.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import { logistic } from "../src/predictive/links.js";

interface Area {
  area: string;
  truth: number;
  population: number;
  n: number;
  covariate?: number;
}

const PENALTY = 10;
const rivals = [
  "direct plug-in",
  "shrunk plug-in",
  "posterior",
  "hedged",
  "auto",
  "posterior, covariate",
  "hedged, covariate",
  "auto, covariate",
];

/** Each rival's regret over the policy rule's, on the same samples. */
function ratios(areas: readonly Area[], threshold: number, replications: number): number[] {
  const regrets = (options: SimulateOptions): number[] =>
    simulate(areas, {
      percent: true,
      population: "population",
      threshold,
      penalty: PENALTY,
      replications,
      defaults,
      ...options,
    }).results.map(({ regret }) => regret);
  // As in the paper, the yardstick acts on samples alone, so it takes no action in an unsampled area.
  const [policy] = regrets({ compare: "direct:policy", variances: "pool-small" });
  const withCovariate =
    areas[0].covariate === undefined
      ? [NaN, NaN, NaN]
      : regrets({ compare: "posterior,hedged,auto", covariates: "covariate" });
  return [...regrets({ compare: "direct,composite,posterior,hedged,auto" }), ...withCovariate].map(
    (regret) => regret / policy,
  );
}

/** The demo's table has a proportion, and other names for its columns. */
function readPopulation(path: string): Area[] {
  const rows = parse(readFileSync(path), { columns: true, bom: true }) as Record<string, string>[];
  return rows.map((row) => {
    const covariate = row.covariate ?? row.meals;
    return {
      area: row.area ?? row.county,
      truth: row.truth === undefined ? 100 * Number(row.rate) : Number(row.truth),
      population: Number(row.population ?? row.schools),
      n: Number(row.n),
      ...(covariate !== undefined && { covariate: Number(covariate) }),
    };
  });
}

/** Area effects with variance about 1: normal, skewed, two-humped and flat. */
const shapes: ((random: Random) => number)[] = [
  (random) => random.normal(),
  (random) => -Math.log(random.uniform()) - 1,
  (random) => (random.uniform() < 0.3 ? 1.3 : -0.55) + 0.5 * random.normal(),
  (random) => Math.sqrt(12) * (random.uniform() - 0.5),
];

/** Countries differ in size, rate, spread, shape, sample size, threshold, and in how much the covariate tells. */
function syntheticCountry(seed: number): { areas: Area[]; threshold: number } {
  const random = createRandom(1999, seed);
  const oneOf = <T>(...values: T[]): T => values[random.below(values.length)];
  const [centre, spread, sizeSpread] = [oneOf(-3, -1.6, -0.5), oneOf(0.2, 0.4, 0.8), oneOf(0.5, 1.2)];
  const [withSize, withCovariate, typicalSample, shape] = [
    oneOf(0, 0, 0.4, -0.4),
    oneOf(0, 0.5, 0.85),
    oneOf(15, 50, 250),
    oneOf(...shapes),
  ];
  const areas = Array.from({ length: Number(values.areas ?? oneOf(40, 60, 120)) }, (_, i): Area => {
    const size = random.normal();
    const effect = withSize * size + Math.sqrt(1 - withSize ** 2) * shape(random);
    const population = Math.exp(sizeSpread * size);
    const covariate = withCovariate * effect + Math.sqrt(1 - withCovariate ** 2) * random.normal();
    return {
      area: String(i),
      truth: 100 * logistic(centre + spread * effect),
      population,
      n: Math.max(1, Math.round(typicalSample * population ** 0.8)),
      covariate,
    };
  });
  const sorted = areas.map(({ truth }) => truth).sort((a, b) => a - b);
  return { areas, threshold: 1.005 * sorted[Math.floor(areas.length * oneOf(0.5, 0.7, 0.85))] };
}

const { values, positionals } = parseArgs({
  options: {
    replications: { type: "string" },
    synthetic: { type: "string" },
    areas: { type: "string" },
    defaults: { type: "string" },
  },
  allowPositionals: true,
});
const defaults = values.defaults as SimulateOptions["defaults"];
const row = (cells: readonly (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
if (positionals.length === 0 && values.synthetic === undefined) positionals.push("demo/truth.csv:35");
row(["Population", ...rivals]);
row(["Population", ...rivals].map(() => "---"));
for (const argument of positionals) {
  const [, path, threshold] = /^(.*):([\d.]+)$/.exec(argument) ?? [];
  if (path === undefined) throw new Error(`Give the threshold in percent, as ${argument}:20`);
  const areas = readPopulation(path);
  const replications = Number(values.replications ?? Math.max(20, Math.min(1000, Math.round(60_000 / areas.length))));
  const cells = ratios(areas, Number(threshold), replications).map((ratio) =>
    Number.isNaN(ratio) ? "" : ratio.toFixed(3),
  );
  row([`${basename(path, ".csv")}, ${replications} samples`, ...cells]);
}
if (values.synthetic !== undefined) {
  const countries = Array.from({ length: Number(values.synthetic) }, (_, seed) => syntheticCountry(seed));
  const results = countries.map(({ areas, threshold }) => ratios(areas, threshold, Number(values.replications ?? 20)));
  const sorted = rivals.map((_, k) => results.map((cells) => cells[k]).sort((a, b) => a - b));
  const summaries: Record<string, (all: number[]) => string> = {
    "geometric mean": (all) => Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length).toFixed(2),
    "90th percentile": (all) => all[Math.floor(0.9 * all.length)].toFixed(2),
    "share above 1.05": (all) => `${Math.round((100 * all.filter((ratio) => ratio > 1.05).length) / all.length)}%`,
  };
  for (const [name, summarise] of Object.entries(summaries))
    row([`${countries.length} synthetic countries: ${name}`, ...sorted.map(summarise)]);
}
