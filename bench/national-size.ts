// From a national survey's CSV to direct estimates with design variances, against the time that R's data.table
// takes merely to read and group the same file on the same cores. Build first.
//   npx tsx bench/national-size.ts [--large] [--runs N]
import {
  appendFileSync,
  closeSync,
  createReadStream,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { COMMAND, cost, duration, median, printTable, type Timing, timeProcess, WORK } from "./measure.js";

const HEADER = "id,area,stratum,cluster,weight,poor,age,income\n";
const RECORDS = 5_000_000;
const CLUSTERS = 30_000;
const AREAS = 3000;
const STRATA = 100;

const { values: flags } = parseArgs({
  options: { large: { type: "boolean" }, runs: { type: "string", default: "5" } },
});

/** The records come in no order, which is the hardest case for the caches. */
function surveyFile(records: number): string {
  const path = `${WORK}/national-${records}.csv`;
  if (existsSync(path)) return path;
  let state = 2015;
  const uniform = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const record = (id: number): string => {
    const cluster = Math.floor(uniform() * CLUSTERS);
    const area = cluster % AREAS;
    const poor = uniform() < 0.1 + (0.3 * area) / AREAS ? 1 : 0;
    const [weight, age, income] = [(20 + 400 * uniform()).toFixed(2), 16 + 70 * uniform(), 60_000 * uniform()];
    return `${id},${String(1001 + area).padStart(5, "0")},${area % STRATA},${cluster},${weight},${poor},${age | 0},${income | 0}\n`;
  };
  const file = openSync(`${path}.part`, "w");
  writeSync(file, HEADER);
  for (let first = 1; first <= records; first += 50_000) {
    writeSync(file, Array.from({ length: 50_000 }, (_, at) => record(first + at)).join(""));
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

/** The same records ten times over, since making 50 million afresh would take minutes. */
async function tenfold(path: string): Promise<string> {
  const larger = `${WORK}/national-tenfold.csv`;
  writeFileSync(larger, HEADER);
  // In pieces, because a child's peak memory begins at its parent's.
  for (let copy = 0; copy < 10; copy++) {
    for await (const piece of createReadStream(path, { start: HEADER.length })) appendFileSync(larger, piece);
  }
  return larger;
}

function ours(path: string): Timing {
  const design = "--area area --value poor --weight weight --strata stratum --cluster cluster --method direct";
  const args = ["--require", "./bench/peak.cjs", COMMAND, "estimate", path, ...design.split(" ")];
  return timeProcess(process.execPath, [...args, "--out", `${WORK}/national-estimates.csv`]);
}

/** Only the five columns that are needed, on every core. */
function peer(path: string): { seconds: number; firstRate: number } {
  const script = `library(data.table); setDTthreads(${availableParallelism()})
    d <- fread("${path}", select = c("area", "stratum", "cluster", "weight", "poor"), colClasses = c(area = "character"), showProgress = FALSE)
    d[, wy := weight * poor]
    g <- d[, .(w = sum(weight), wy = sum(wy)), by = .(area, stratum, cluster)]
    cat(format(g[area == "01001", sum(wy) / sum(w)], digits = 15))`;
  const { seconds, stdout } = timeProcess("Rscript", ["-e", script]);
  return { seconds, firstRate: Number(stdout) };
}

function checkAgreement(firstRate: number): void {
  const rows = readFileSync(`${WORK}/national-estimates.csv`, "utf8")
    .split("\n")
    .map((line) => line.split(","));
  const rate = Number(rows.find((row) => row[0] === "01001")?.[rows[0].indexOf("direct")]);
  if (!(Math.abs(rate - firstRate) < 1e-10))
    throw new Error(`The first area's rate is ${rate}, but ${firstRate} in R.`);
}

const describe = (records: number, path: string): string =>
  `${records / 1e6} million records (${Math.round(statSync(path).size / 2 ** 20)} MB)`;

const path = surveyFile(RECORDS);
const runs = Array.from({ length: Number(flags.runs) }, () => ({ ours: ours(path), peer: peer(path) }));
checkAgreement(runs[0].peer.firstRate);
const [ourTime, peerTime] = [median(runs.map((run) => run.ours.seconds)), median(runs.map((run) => run.peer.seconds))];
const peak = Math.max(...runs.map((run) => run.ours.megabytes));
const rows = [
  [
    describe(RECORDS, path),
    cost({ seconds: ourTime, megabytes: peak }),
    duration(peerTime),
    (ourTime / peerTime).toFixed(2),
    "1, within 200 MB",
  ],
];
if (flags.large) {
  const largePath = await tenfold(path);
  const large = ours(largePath);
  rows.push([
    describe(10 * RECORDS, largePath),
    cost(large),
    "on 5 million",
    (large.seconds / peerTime).toFixed(2),
    "10, in the same memory",
  ]);
  rmSync(largePath);
}
printTable(
  [
    "CSV to estimates with design variances, whole command",
    "areawise",
    "data.table, to read and group",
    "Ratio of times",
    "Target",
  ],
  rows,
);
