// A poverty map from a large census, beside the time that data.table takes just to read the file. Build first.
// With --large it also reads a census ten times as long, to show that memory does not follow the rows.

import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import type { EstimateResult } from "../src/index.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import {
  COMMAND,
  cost,
  duration,
  median,
  printTable,
  requireAgreement,
  type Timing,
  timeProcess,
  timeR,
  WORK,
} from "./measure.js";

const AREAS = 3000;
const ROWS = 5e6;
const SURVEY = 20_000;
const LINE = 1500;
const RUNS = 3;
const COVARIATES = "age,schooling,persons,rooms,assets,employed,dwelling,water";
const [DWELLINGS, WATER] = [
  ["house", "flat", "hut", "other"],
  ["piped", "well", "river"],
];

const areas = Array.from({ length: AREAS }, (_, area) => {
  const random = createRandom(1, area);
  return { code: `A${String(area).padStart(4, "0")}`, level: 0.5 * random.normal(), effect: 0.15 * random.normal() };
});

function household(random: Random): { area: number; row: string; income: number } {
  // The areas differ in size, and their rows are not in order.
  const area = Math.floor(AREAS * random.uniform() ** 1.5);
  const { code, level, effect } = areas[area];
  const assets = level + 3.46 * (random.uniform() - 0.5);
  const [age, persons, rooms] = [18 + random.below(65), 1 + random.below(7), 1 + random.below(5)];
  const schooling = Math.max(0, Math.round(7 + 2 * assets + 6 * (random.uniform() - 0.5)));
  const [employed, dwelling, water] = [Number(random.uniform() < 0.7), random.below(4), random.below(3)];
  const log =
    7.3 +
    0.002 * age +
    0.03 * schooling -
    0.06 * persons +
    0.04 * rooms +
    0.25 * assets +
    0.2 * employed -
    0.08 * (dwelling + water);
  return {
    area,
    row: `${code},${age},${schooling},${persons},${rooms},${assets.toFixed(2)},${employed},${DWELLINGS[dwelling]},${WATER[water]}`,
    income: Math.exp(log + effect + 0.45 * random.normal()),
  };
}

/** The files are slow to write, so they are kept from run to run. */
function file(name: string, rows: number, header: string, row: (random: Random) => string): string {
  const path = `${WORK}/${name}-${rows}.csv`;
  if (existsSync(path)) return path;
  const random = createRandom(rows);
  const descriptor = openSync(`${path}.part`, "w");
  writeSync(descriptor, `${header}\n`);
  for (let first = 0; first < rows; first += 10_000)
    writeSync(descriptor, Array.from({ length: 10_000 }, () => `${row(random)}\n`).join(""));
  closeSync(descriptor);
  renameSync(`${path}.part`, path);
  return path;
}

const census = file("census", ROWS, `area,${COVARIATES}`, (random) => household(random).row);
const survey = file("households", SURVEY, `area,${COVARIATES},income`, (random) => {
  const { row, income } = household(random);
  return `${row},${income.toFixed(0)}`;
});

/** The same census as DuckDB exports it, in row groups of this many rows. */
function asParquet(groupRows: number): string {
  const path = `${WORK}/census-${groupRows}.parquet`;
  if (existsSync(path)) return path;
  // In a process of its own, because a child's peak memory begins at its parent's.
  const script = `const database = await (await import("@duckdb/node-api")).DuckDBInstance.create();
    await (await database.connect()).run("COPY (FROM '${census}') TO '${path}' (ROW_GROUP_SIZE ${groupRows})");`;
  timeProcess(process.execPath, ["--input-type=module", "-e", script]);
  return path;
}

const estimatesIn = ({ stdout }: Timing): number[] =>
  (JSON.parse(stdout) as EstimateResult).areas.map(({ estimate }) => estimate ?? NaN);

function run(path: string, indicator: readonly string[]): Timing {
  const args = [
    "estimate",
    survey,
    "--area",
    "area",
    "--value",
    "income",
    "--covariates",
    COVARIATES,
    "--census",
    path,
  ];
  const timing = timeProcess(process.execPath, [
    "--require",
    "./bench/peak.cjs",
    COMMAND,
    ...args,
    ...indicator,
    "--format",
    "json",
  ]);
  const result: EstimateResult = JSON.parse(timing.stdout);
  if (result.areas.filter(({ lower, upper }) => (lower ?? NaN) < (upper ?? NaN)).length !== AREAS)
    throw new Error("Some areas have no interval.");
  return timing;
}

/** The census's rows ten times over, in a file that is removed again. */
function runTenfold(indicator: readonly string[]): Timing {
  const path = `${WORK}/census-tenfold.csv`;
  const bytes = readFileSync(census);
  writeFileSync(path, bytes);
  try {
    for (let copy = 1; copy < 10; copy++) appendFileSync(path, bytes.subarray(bytes.indexOf("\n") + 1));
    return run(path, indicator);
  } finally {
    rmSync(path);
  }
}

const jobs = { "Poverty rate": ["--below", String(LINE)], Gini: ["--indicator", "gini"] };
// The peer runs between our own runs, so that both meet the same load on the machine.
const rounds = Array.from({ length: RUNS }, () => ({
  peer: timeR(
    `library(data.table); setDTthreads(${availableParallelism()})`,
    `rows <- fread("${census}")`,
    "c(nrow(rows), getDTthreads())",
  ),
  ours: Object.values(jobs).map((indicator) => run(census, indicator)),
}));
const typical = (timings: readonly Omit<Timing, "stdout">[]): Omit<Timing, "stdout"> => ({
  seconds: median(timings.map(({ seconds }) => seconds)),
  megabytes: Math.max(...timings.map(({ megabytes }) => megabytes)),
});
const peer = typical(rounds.map((round) => round.peer));
console.log(
  `data.table reads the census of ${ROWS / 1e6} million rows in ${cost(peer)}, with ${rounds[0].peer.answer[1]} threads.\n`,
);
const rows = Object.keys(jobs).map((name, k) => {
  const own = typical(rounds.map(({ ours }) => ours[k]));
  return [
    name,
    `${ROWS / 1e6} million`,
    cost(own),
    `${(own.seconds / peer.seconds).toFixed(1)} × ${duration(peer.seconds)}`,
    k === 0 ? "5 times, within 300 MB" : "",
  ];
});
for (const groupRows of [122_880, 1_048_576]) {
  const own = run(asParquet(groupRows), jobs["Poverty rate"]);
  requireAgreement("The rates from Parquet", estimatesIn(own), estimatesIn(rounds[0].ours[0]), 1e-9);
  const name = `Poverty rate, Parquet in groups of ${groupRows.toLocaleString("en")} rows`;
  rows.push([
    name,
    `${ROWS / 1e6} million`,
    cost(own),
    `${(own.seconds / peer.seconds).toFixed(1)} ×`,
    "within 300 MB",
  ]);
}
if (process.argv.includes("--large"))
  rows.push(["Poverty rate", `${ROWS / 1e5} million`, cost(runTenfold(jobs["Poverty rate"])), "", "the same memory"]);
printTable(
  [`With intervals, in ${AREAS} areas`, "Census rows", "Time and peak memory", "Against reading alone", "Target"],
  rows,
);
