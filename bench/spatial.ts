// The two models with neighbours, as whole commands: the hierarchical one beside itself without them, and the classical
// one beside metafor's plain Fay–Herriot. Build first.
import { readFileSync, writeFileSync } from "node:fs";
import type { EstimateResult } from "../src/index.js";
import type { Neighbours } from "../src/models/model.js";
import { createRandom } from "../src/numerics/random.js";
import { sum, tabulate } from "../src/numerics/vectors.js";
import { logistic } from "../src/predictive/links.js";
import { autoregressive, lattice, pairsOf, usCounties } from "./maps.js";
import { COMMAND, cost, duration, printTable, type Timing, timeNode, timeProcess, timeR, WORK } from "./measure.js";
import { exactGivenParameters, exactOverPoints } from "./spatial-exact.js";

type Row = Record<string, number | string>;

function csv(name: string, rows: readonly Row[]): string {
  const path = `${WORK}/${name}.csv`;
  writeFileSync(path, [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
  return path;
}

function command(words: string, runs: number): Timing & { result: EstimateResult } {
  const args = [COMMAND, "estimate", ...words.split(" "), "--area", "area", "--out", `${WORK}/out.json`];
  const timing =
    runs > 1 ? timeNode(args, runs) : timeProcess(process.execPath, ["--require", "./bench/peak.cjs", ...args]);
  return { ...timing, result: JSON.parse(readFileSync(`${WORK}/out.json`, "utf8")) };
}

function requireWithin(what: string, gaps: readonly number[], limit: number): string {
  const greatest = gaps.reduce((most, gap) => Math.max(most, Math.abs(gap)), 0);
  if (!(greatest < limit)) throw new Error(`${what} differ by ${greatest}, and may differ by ${limit}.`);
  return greatest.toPrecision(1);
}

const growth = (larger: Timing, smaller: Timing): string =>
  `${(larger.seconds / smaller.seconds).toFixed(1)} times the time and ${(larger.megabytes / smaller.megabytes).toFixed(1)} times the memory`;

/** Like the counties of the United States: a rate near 4%, sizes from dozens to millions, and a third unsampled. */
function hierarchicalRow(name: string, map: Neighbours): { cells: string[]; ours: Timing } {
  const areas = map.start.length - 1;
  const random = createRandom(areas);
  const effects = autoregressive(map, 0.9, tabulate(areas, random.normal));
  const truth: number[] = [];
  const rows = Array.from(effects, (effect, area) => {
    const units = Math.ceil(Math.exp(9.4 + 1.5 * random.normal()));
    const x = Number(random.normal().toFixed(3));
    const n = units > 6500 ? Math.round(units / 1600) : 0;
    const chance = logistic(-3.2 + 0.25 * x + 0.12 * effect + 0.1 * random.normal());
    const count = random.binomial(n, chance);
    truth.push((count + random.binomial(units - n, chance)) / units);
    return { area, units, n, x, count };
  });
  const words = `${csv("counts", rows)} --count count --size n --covariates x --units units`;
  const runs = areas > 10_000 ? 1 : 5;
  const [plain, ours] = [command(words, runs), command(`${words} --neighbours ${csv("pairs", pairsOf(map))}`, runs)];
  const covered = sum(
    ours.result.areas.map(({ lower, upper }, area) =>
      Number(Number(lower) <= truth[area] && truth[area] <= Number(upper)),
    ),
  );
  const gap = requireWithin("The hierarchical estimates", exactOverPoints(map, effects), 1e-3);
  const ratio = (ours.seconds / plain.seconds).toFixed(1);
  const cells = [
    name,
    areas.toLocaleString("en"),
    cost(ours),
    cost(plain),
    ratio,
    `${((100 * covered) / areas).toFixed(1)}%`,
    gap,
  ];
  return { cells, ours };
}

const counties = usCounties().neighbours;
const [few, many] = [
  hierarchicalRow("US counties", counties),
  hierarchicalRow("Lattice", lattice(10 * (counties.start.length - 1))),
];
printTable(
  [
    "Hierarchical model",
    "Areas",
    "With neighbours",
    "Without",
    "Ratio",
    "95% intervals cover",
    "Greatest gap to exact, in standard errors",
  ],
  [few.cells, many.cells],
);
console.log(`The target is 5 times for the counties. Ten times the areas take ${growth(many.ours, few.ours)}.\n`);

function publishedOn(map: Neighbours): Record<string, number>[] {
  const areas = map.start.length - 1;
  const random = createRandom(1);
  return Array.from(autoregressive(map, 0.7, tabulate(areas, random.normal)), (effect, area) => {
    const [x1, x2, x3, x4, x5] = tabulate(5, random.normal);
    const v = Math.exp(random.normal());
    return { area, y: 10 + x1 - x2 + effect + Math.sqrt(v) * random.normal(), v, x1, x2, x3, x4, x5 };
  });
}

const metafor = timeR(
  `library(metafor); d <- read.csv("${csv("published", publishedOn(lattice(1000)))}")`,
  'fit <- rma(y, v, mods = ~x1 + x2 + x3 + x4 + x5, data = d, method = "REML"); p <- blup(fit)',
  "fit$tau2",
);

function classicalRow(areas: number, island: Row[] = []): { cells: string[]; ours: ReturnType<typeof command> } {
  const map = lattice(areas);
  const rows = publishedOn(map);
  const files = `${csv("published", [...rows, ...island])} --neighbours ${csv("pairs", pairsOf(map))}`;
  const ours = command(`${files} --estimate y --variance v --covariates x1,x2,x3,x4,x5 --method spatial`, 1);
  const { estimateGaps, mseGaps } = exactGivenParameters(map, rows, ours.result);
  const cells = [
    (areas + island.length).toLocaleString("en"),
    cost(ours),
    (ours.seconds / metafor.seconds).toFixed(1),
    requireWithin("The spatial estimates", estimateGaps, 1e-5),
  ];
  // The other terms of the MSE shrink as 1 over the number of areas.
  requireWithin("The MSEs and their first term", mseGaps, 50 / areas);
  return { cells, ours };
}

// One unsampled island changes nothing in the model, but takes the map past the size up to which every term is exact.
const exact = classicalRow(10_000);
const least = classicalRow(10_000, [{ area: 10_000, y: "", v: "", x1: 0, x2: 0, x3: 0, x4: 0, x5: 0 }]);
const [tracts, most] = [classicalRow(70_000), classicalRow(100_000)];
printTable(
  ["Spatial model: areas", "With errors", "Times metafor's", "Greatest gap to exact, in standard errors"],
  [exact, least, tracts, most].map(({ cells }) => cells),
);
const pairs = exact.ours.result.areas.map((row, area) => [row, least.ours.result.areas[area]]);
const estimateGap = requireWithin(
  "The two methods' estimates",
  pairs.map(([a, b]) => (Number(a.estimate) - Number(b.estimate)) / Number(a.se)),
  0.002,
);
const errorGap = requireWithin(
  "The two methods' errors",
  pairs.map(([a, b]) => 100 * (Number(b.se) / Number(a.se) - 1)),
  0.1,
);
console.log(`metafor takes ${duration(metafor.seconds)} for plain Fay–Herriot on 1,000 areas. The target for 70,000 is 12 times that, within 1 GB.
From 10,001 areas, ten times as many take ${growth(most.ours, least.ours)}.
On the same 10,000 areas, the methods for large maps differ from the exact ones by at most ${estimateGap} standard errors in an estimate, and ${errorGap}% in a standard error.`);
