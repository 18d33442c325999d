// How often the unit-level models' intervals cover the truth, and how biased they are, on synthetic countries.
// Each survey is drawn from a new country. Run it with: npx tsx bench/census-study.ts [SURVEYS]
import { type EstimateOptions, estimate } from "../src/index.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import { indicatorNamed } from "../src/survey/indicators/indicators.js";
import { printTable } from "./measure.js";

const SURVEYS = Number(process.argv[2] ?? 30);
const [AREAS, CLUSTER_SIZE, LINE] = [50, 20, 800];

interface Household {
  area: number;
  cluster: number;
  x: number;
  income: number;
}

interface Scenario {
  name: string;
  indicator?: string;
  error?(random: Random, expected: number): number;
  /** A household's chance of being in the survey. */
  chance?(income: number): number;
  /** A cluster's chance, from its mean income. Half of its households are then taken. */
  clusterChance?(income: number): number;
}

const scenarios: Scenario[] = [
  { name: "Rate; normal errors" },
  { name: "Rate; skewed errors", error: (random) => 0.5 * (1 + Math.log(random.uniform())) },
  {
    name: "Mean; errors that grow with income",
    indicator: "mean",
    error: (random, t) => 0.45 * Math.exp(0.5 * (t - 7)) * random.normal(),
  },
  { name: "Rate; clusters", clusterChance: () => 0.25 },
  { name: "Gini; clusters", indicator: "gini", clusterChance: () => 0.25 },
  {
    name: "Rate; chance of selection rises with income",
    chance: (income) => Math.min(1, 0.1 * (income / 1100) ** 0.7),
  },
  { name: "Rate; the poor are sampled three times as often", chance: (income) => (income < LINE ? 0.24 : 0.08) },
  {
    name: "Rate; rich clusters are sampled three times as often",
    clusterChance: (income) => (income > 1350 ? 0.45 : 0.15),
  },
];

const mean = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0) / values.length;

function countryOf(
  { error = (random) => 0.5 * random.normal(), clusterChance }: Scenario,
  random: Random,
): Household[][] {
  let clusters = 0;
  return Array.from({ length: AREAS }).flatMap((_, area) => {
    const [level, effect] = [0.5 * random.normal(), 0.15 * random.normal()];
    return Array.from({ length: Math.ceil(9 * Math.exp(0.7 * random.normal())) }, () => {
      const [cluster, ofCluster] = [clusters++, clusterChance ? 0.2 * random.normal() : 0];
      return Array.from({ length: CLUSTER_SIZE }, () => {
        const x = level + random.normal();
        const expected = 7 + 0.4 * x + effect + ofCluster;
        return { area, cluster, x, income: Math.exp(expected + error(random, expected)) };
      });
    });
  });
}

function surveyOf({ chance = () => 0.11, clusterChance }: Scenario, clusters: Household[][], random: Random): object[] {
  return clusters.flatMap((households) => {
    if (!clusterChance)
      return households
        .filter(({ income }) => random.uniform() < chance(income))
        .map((row) => ({ ...row, weight: 1 / chance(row.income) }));
    const own = clusterChance(mean(households.map(({ income }) => income)));
    return random.uniform() < own
      ? households.slice(0, CLUSTER_SIZE / 2).map((row) => ({ ...row, weight: 2 / own }))
      : [];
  });
}

const rows = scenarios.map((scenario, stream) => {
  const { indicator = "rate" } = scenario;
  const methods = ["hierarchical", "nested-error"] as const;
  const scores = methods.map(() => ({ covered: [] as number[], bias: [] as number[] }));
  const random = createRandom(1, stream);
  for (let k = 0; k < SURVEYS; k++) {
    const clusters = countryOf(scenario, random);
    const census = clusters.flat();
    const survey = surveyOf(scenario, clusters, random);
    const truth = Array.from({ length: AREAS }, (_, area) => {
      const values = Float64Array.from(
        census.filter((row) => row.area === area),
        ({ income }) => income,
      ).sort();
      return indicatorNamed(indicator, indicator === "rate").evaluate({
        values,
        weights: values.map(() => 1),
        below: LINE,
      });
    });
    const options: EstimateOptions = {
      area: "area",
      value: "income",
      weight: "weight",
      covariates: "x",
      census,
      indicator,
    };
    if (indicator === "rate") options.below = LINE;
    if (scenario.clusterChance) options.cluster = "cluster";
    methods.forEach((method, m) => {
      const { areas } = estimate(survey, { ...options, method });
      scores[m].covered.push(
        mean(
          areas.map(({ lower, upper }, area) =>
            Number((lower ?? NaN) - 1e-9 <= truth[area] && truth[area] <= (upper ?? NaN) + 1e-9),
          ),
        ),
      );
      scores[m].bias.push(mean(areas.map((row) => row.estimate ?? NaN)) / mean(truth) - 1);
    });
  }
  const percent = (value: number): string => (100 * value).toFixed(1);
  const errorOf = (values: number[]): number =>
    Math.sqrt((mean(values.map((value) => value * value)) - mean(values) ** 2) / (SURVEYS - 1));
  return [
    scenario.name,
    ...scores.flatMap(({ covered, bias }) => [
      `${percent(mean(covered))}%`,
      `${percent(mean(bias))} ± ${percent(errorOf(bias))}%`,
    ]),
  ];
});
printTable(["Indicator and country", "`hierarchical` covers", "Its bias", "`nested-error` covers", "Its bias"], rows);
