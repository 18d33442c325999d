// Are the indicators' standard errors honest? Prints the table of docs/methods/indicators.md.
// Run: npx tsx bench/indicator-study.ts [REPLICATIONS]
import { type EstimateOptions, estimate } from "../src/index.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import { sum } from "../src/numerics/vectors.js";

const REPLICATIONS = Number(process.argv[2] ?? 100);
const AREAS = 30;
const HOUSEHOLDS = 8;
const BOOTSTRAPS = 30;

interface Household {
  income: number;
  food: number;
  persons: number;
}
type Columns = Record<string, number[]>;

const INDICATORS: Record<string, EstimateOptions> = {
  Mean: {},
  Total: { indicator: "total" },
  Ratio: { indicator: "ratio", value: "food", denominator: "income" },
  Gap: { indicator: "gap", below: 800 },
  Severity: { indicator: "severity", below: 800 },
  "Relative rate": { below: "60%median" },
  "Relative gap": { indicator: "gap", below: "60%median" },
  "Rate of persons": { below: 800, persons: "persons" },
  Gini: { indicator: "gini" },
  Median: { indicator: "median" },
  "Quantile 0.1": { indicator: "quantile:0.1" },
};

/** Each area's clusters. Incomes are lognormal, and areas differ in their size, level and spread. */
function drawCountry(random: Random): Household[][][] {
  return Array.from({ length: AREAS }, () => {
    const [level, spread] = [7 + 0.2 * random.normal(), 0.55 * Math.exp(0.15 * random.normal())];
    return Array.from({ length: Math.round(200 * Math.exp(0.5 * random.normal())) }, () => {
      const effect = level + 0.15 * random.normal();
      return Array.from({ length: HOUSEHOLDS }, () => {
        const income = Math.exp(effect + spread * random.normal());
        const food = income * Math.min(1, (0.3 + 0.3 * random.uniform()) * (income / 1000) ** -0.3);
        return { income, food, persons: 1 + random.below(6) };
      });
    });
  });
}

/** The records of some clusters. `areaOf` can merge the areas into fewer. */
function recordsOf(
  clusters: { area: number; households: Household[]; weight: number }[],
  areaOf: (area: number) => number,
): Columns {
  const columns: Columns = { area: [], stratum: [], cluster: [], weight: [], income: [], food: [], persons: [] };
  clusters.forEach(({ area, households, weight }, cluster) => {
    for (const household of households) {
      const record = { ...household, area: areaOf(area), stratum: area % 3, cluster, weight };
      for (const [name, value] of Object.entries(record)) columns[name].push(value);
    }
  });
  return columns;
}

const country = drawCountry(createRandom(1));
const everyCluster = country.flatMap((clusters, area) =>
  clusters.map((households) => ({ area, households, weight: 1 })),
);
const strata = [0, 1, 2].map((stratum) => everyCluster.filter(({ area }) => area % 3 === stratum));
const frame = country.map((clusters, area) => ({ area, population: clusters.length }));

/** The same number of clusters from each stratum, with replacement. The areas are unplanned domains. */
function drawSurvey(random: Random, each: number, areaOf: (area: number) => number): Columns {
  const drawn = strata.flatMap((pool) =>
    Array.from({ length: each }, () => ({ ...pool[random.below(pool.length)], weight: pool.length / each })),
  );
  return recordsOf(drawn, areaOf);
}

/** Adds the weights of Rao and Wu's bootstrap. */
function withReplicates(survey: Columns, each: number, random: Random): Columns {
  const columns = { ...survey };
  for (let r = 0; r < BOOTSTRAPS; r++) {
    const times = new Float64Array(3 * each);
    for (let draw = 0; draw < 3 * (each - 1); draw++) times[(draw % 3) * each + random.below(each)]++;
    columns[`rep${r}`] = survey.weight.map((weight, row) => (weight * times[survey.cluster[row]] * each) / (each - 1));
  }
  return columns;
}

interface Setting {
  title: string;
  each: number;
  areaOf(area: number): number;
  options: EstimateOptions;
}

const design = { weight: "weight", strata: "stratum", cluster: "cluster" };
const direct = { ...design, method: "direct" } as const;
const same = (area: number): number => area;
const region = (area: number): number => Math.floor(area / 5);
const SETTINGS: Setting[] = [
  { title: "Direct, 50 clusters", each: 100, areaOf: region, options: direct },
  { title: "Direct, 10 clusters", each: 100, areaOf: same, options: direct },
  {
    title: "Fay–Herriot, 4 clusters",
    each: 40,
    areaOf: same,
    options: { ...design, frame, population: "population", method: "fay-herriot" },
  },
  {
    title: "Bootstrap weights, 50 clusters",
    each: 100,
    areaOf: region,
    options: { weight: "weight", replicates: "rep*", replicateType: "bootstrap", method: "direct" },
  },
];

/** For each indicator: the root of the mean stated variance over that of the real squared error, and the coverage. */
function study({ each, areaOf, options }: Setting): string[] {
  const run = (data: Columns, more: EstimateOptions) =>
    estimate(data, { area: "area", value: "income", ...more }).areas;
  const census = recordsOf(everyCluster, areaOf);
  const scores = Object.values(INDICATORS).map((indicator) => ({
    indicator,
    truth: new Map(run(census, { ...indicator, method: "direct" }).map((row) => [row.area, row.direct ?? NaN])),
    stated: [] as number[],
    real: [] as number[],
    covered: 0,
  }));
  for (let replication = 0; replication < REPLICATIONS; replication++) {
    const random = createRandom(2, replication);
    const drawn = drawSurvey(random, each, areaOf);
    const survey = options.replicates ? withReplicates(drawn, each, random) : drawn;
    for (const score of scores) {
      for (const { area, estimate, se, lower, upper } of run(survey, { ...options, ...score.indicator })) {
        const truth = score.truth.get(area) ?? NaN;
        if (estimate === null || se === null) continue;
        score.stated.push(se ** 2);
        score.real.push((estimate - truth) ** 2);
        score.covered += Number((lower ?? NaN) <= truth && truth <= (upper ?? NaN));
      }
    }
  }
  return scores.map(
    ({ stated, real, covered }) =>
      `${Math.sqrt(sum(stated) / sum(real)).toFixed(2)}, ${((100 * covered) / real.length).toFixed(0)}%`,
  );
}

const names = Object.keys(INDICATORS);
console.log(`| Sample | ${names.join(" | ")} |\n|${"---|".repeat(names.length + 1)}`);
for (const setting of SETTINGS) console.log(`| ${setting.title} | ${study(setting).join(" | ")} |`);
