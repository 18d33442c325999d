// How well each rule decides, as regret over the policy rule's (R = 10, quadratic loss, binomial samples).
//   npx tsx bench/regret.ts FILE:THRESHOLD... [--replications N]   files with truth (%), population, n and maybe covariate
//   npx tsx bench/regret.ts --synthetic 200                        that many made-up countries of many shapes
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { type DecideOptions, decide } from "../src/index.js";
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
const contenders: Record<string, DecideOptions> = {
  // As in the paper, the yardstick acts on samples alone, so it takes no action in an unsampled area.
  policy: { method: "direct", variances: "pool-small", rule: "policy" },
  "direct plug-in": { method: "direct", rule: "plug-in" },
  "shrunk plug-in": { method: "composite", rule: "plug-in" },
  posterior: { rule: "posterior" },
  auto: {},
  "auto with the covariate": { covariates: "covariate" },
};
const rivals = Object.keys(contenders).slice(1);

/** For each rival: its regret over the policy rule's, and that ratio's Monte Carlo error. */
function ratios(areas: readonly Area[], threshold: number, replications: number): ([number, number] | undefined)[] {
  const regretsOf = new Map<string, number[]>();
  for (let replication = 0; replication < replications; replication++) {
    const random = createRandom(2015, replication);
    const sample = areas.map((area) => ({ ...area, count: random.binomial(area.n, area.truth / 100) }));
    for (const [name, options] of Object.entries(contenders)) {
      if (options.covariates && areas[0].covariate === undefined) continue;
      const decided = decide(sample, {
        area: "area",
        count: "count",
        size: "n",
        percent: true,
        threshold,
        penalty: PENALTY,
        ...options,
      });
      const regret = decided.areas.reduce((total, { action }, i) => {
        const gap = areas[i].truth - threshold;
        const weight = gap > 0 ? PENALTY * Number(action === "none") : Number(action === "intervene");
        return total + weight * areas[i].population * gap * gap;
      }, 0);
      regretsOf.set(name, [...(regretsOf.get(name) ?? []), regret]);
    }
  }
  const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
  const base = regretsOf.get("policy") ?? [];
  return rivals.map((name) => {
    const regrets = regretsOf.get(name);
    if (!regrets) return undefined;
    const ratio = total(regrets) / total(base);
    return [ratio, Math.sqrt(total(regrets.map((regret, r) => (regret - ratio * base[r]) ** 2))) / total(base)];
  });
}

function readPopulation(path: string): Area[] {
  const rows = parse(readFileSync(path), { columns: true, bom: true }) as Record<string, string>[];
  return rows.map(({ area, truth, population, n, covariate }) => ({
    area,
    truth: Number(truth),
    population: Number(population),
    n: Number(n),
    ...(covariate !== undefined && { covariate: Number(covariate) }),
  }));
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
  const areas = Array.from({ length: oneOf(40, 60, 120) }, (_, i): Area => {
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
  options: { replications: { type: "string" }, synthetic: { type: "string" } },
  allowPositionals: true,
});
const row = (cells: readonly (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
if (positionals.length === 0 && values.synthetic === undefined)
  throw new Error("Give FILE:THRESHOLD, or --synthetic N.");
row(["Population", ...rivals]);
row(["Population", ...rivals].map(() => "---"));
for (const argument of positionals) {
  const [, path, threshold] = /^(.*):([\d.]+)$/.exec(argument) ?? [];
  if (path === undefined) throw new Error(`Give the threshold in percent, as ${argument}:20`);
  const areas = readPopulation(path);
  const replications = Number(values.replications ?? Math.max(100, Math.min(2000, Math.round(300_000 / areas.length))));
  const cells = ratios(areas, Number(threshold), replications).map((cell) =>
    cell ? `${cell[0].toFixed(3)} (${cell[1].toFixed(3)})` : "",
  );
  row([`${basename(path, ".csv")}, ${replications} samples`, ...cells]);
}
if (values.synthetic !== undefined) {
  const countries = Array.from({ length: Number(values.synthetic) }, (_, seed) => syntheticCountry(seed));
  const results = countries.map(({ areas, threshold }) => ratios(areas, threshold, Number(values.replications ?? 50)));
  const sorted = rivals.map((_, k) => results.map((cells) => cells[k]?.[0] ?? NaN).sort((a, b) => a - b));
  const summaries: Record<string, (all: number[]) => string> = {
    "geometric mean": (all) => Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length).toFixed(2),
    "90th percentile": (all) => all[Math.floor(0.9 * all.length)].toFixed(2),
    worst: (all) => all[all.length - 1].toFixed(2),
    "share above 1.05": (all) => `${Math.round((100 * all.filter((ratio) => ratio > 1.05).length) / all.length)}%`,
  };
  for (const [name, summarise] of Object.entries(summaries))
    row([`${countries.length} synthetic countries: ${name}`, ...sorted.map(summarise)]);
}
