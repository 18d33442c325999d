// What neighbours do for the hierarchical model's estimates and intervals, on the counties of the United States.
// Run: npx tsx bench/neighbours-study.ts POPULATION.csv [SURVEYS]
// The file's columns are area (a FIPS code), truth (a percentage), population, n (the sample size) and covariate.
import { readFileSync } from "node:fs";
import { estimate } from "../src/index.js";
import { createRandom } from "../src/numerics/random.js";
import { sum } from "../src/numerics/vectors.js";
import { pairsOf, usCounties } from "./maps.js";
import { printTable } from "./measure.js";

const [path, surveys = "20"] = process.argv.slice(2);
if (!path) throw new Error("Give the population's file.");
const real = readFileSync(path, "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => {
    const [area, ...numbers] = line.split(",");
    const [truth, units, n, x] = numbers.map(Number);
    return { area, truth, units, n, x };
  });
const map = usCounties();
const known = new Set(real.map(({ area }) => area));
const neighbours = pairsOf(map.neighbours)
  .map(({ area, neighbour }) => ({ area: map.codes[area], neighbour: map.codes[neighbour] }))
  .filter(({ area, neighbour }) => known.has(area) && known.has(neighbour));
const dealer = createRandom(5);
const places = real.map(({ area }) => ({ area, place: dealer.uniform() })).sort((a, b) => a.place - b.place);
const shuffled = real.map((county, i) => ({ ...county, area: places[i].area }));

/** Whether a 95% interval covers, and its width plus 40 times any miss (Gneiting and Raftery 2007). */
function judged(lower: number | null, upper: number | null, truth: number): [number, number] {
  const miss = Math.max(0, Number(lower) - truth, truth - Number(upper));
  return [miss > 0 ? 0 : 100, Number(upper) - Number(lower) + 40 * miss];
}

const meansOf = (rows: readonly number[][]): number[] =>
  rows[0].map((_, j) => sum(rows.map((row) => row[j])) / rows.length);

function scores(counties: typeof real, times: number, usesNeighbours: boolean): string[] {
  const ranked = new Map(
    counties.toSorted((a, b) => b.truth - a.truth).map(({ area, truth }, i) => [area, { truth, rank: i + 1 }]),
  );
  const truthOf = (state: string): number => {
    const within = counties.filter(({ area }) => area.startsWith(state));
    return sum(within.map(({ truth, units }) => truth * units)) / sum(within.map(({ units }) => units));
  };
  const bySurvey = Array.from({ length: Number(surveys) }, (_, survey) => {
    const random = createRandom(1, survey);
    const rows = counties.map(({ area, truth, units, x, n }) => ({
      area,
      units,
      x,
      state: area.slice(0, 2),
      n: n * times,
      count: random.binomial(n * times, truth / 100),
    }));
    const options = {
      area: "area",
      count: "count",
      size: "n",
      units: "units",
      population: "units",
      covariates: "x",
      group: "state",
      percent: true,
    };
    const { areas, groups = [] } = estimate(rows, { ...options, ...(usesNeighbours && { neighbours }) });
    const ofAreas = areas.map((row) => {
      const { truth, rank } = ranked.get(row.area) ?? { truth: NaN, rank: NaN };
      return [
        (Number(row.estimate) - truth) ** 2,
        ...judged(row.lower, row.upper, truth),
        judged(row.rankLower, row.rankUpper, rank)[0],
      ];
    });
    return [
      ...meansOf(ofAreas),
      ...meansOf(groups.map(({ group, lower, upper }) => judged(lower, upper, truthOf(group)))),
    ];
  });
  return meansOf(bySurvey).map((value) => value.toFixed(value > 50 ? 1 : 2));
}

const cases = [
  ["Real", real, 1],
  ["Real", real, 10],
  ["Shuffled", shuffled, 1],
  ["Shuffled", shuffled, 10],
] as const;
printTable(
  [
    "Map",
    "Sample",
    "Neighbours",
    "Mean squared error",
    "Cover, %",
    "Interval score",
    "Ranks cover, %",
    "States cover, %",
    "States' score",
  ],
  cases.flatMap(([name, counties, times]) =>
    [false, true].map((uses) => [name, `× ${times}`, uses ? "yes" : "no", ...scores(counties, times, uses)]),
  ),
);
