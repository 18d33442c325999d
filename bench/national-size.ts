// From a national survey's CSV to direct estimates with design variances, against the times that R's data.table
// and DuckDB take merely to read and group the same file on the same cores. Build first.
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
import {
  COMMAND,
  cost,
  duration,
  median,
  printTable,
  requireAgreement,
  type Timing,
  timeProcess,
  WORK,
} from "./measure.js";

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

/** Each prints every area's rate, in the order of the codes. */
const peers = {
  /** Only the five columns that are needed, on every core. */
  "data.table": (path: string): Timing =>
    timeProcess("Rscript", [
      "-e",
      `library(data.table); setDTthreads(${availableParallelism()})
      d <- fread("${path}", select = c("area", "stratum", "cluster", "weight", "poor"), colClasses = c(area = "character"), showProgress = FALSE)
      d[, wy := weight * poor]
      g <- d[, .(w = sum(weight), wy = sum(wy)), by = .(area, stratum, cluster)]
      cat(format(g[, sum(wy) / sum(w), keyby = area]$V1, digits = 15))`,
    ]),
  DuckDB: (path: string): Timing =>
    timeProcess(process.execPath, ["--require", "./bench/peak.cjs", "bench/duckdb.mjs", path]),
};

function checkAgreement(peer: Timing): void {
  const [header, ...rows] = readFileSync(`${WORK}/national-estimates.csv`, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const rates = rows.sort(([a], [b]) => Number(a) - Number(b)).map((row) => Number(row[header.indexOf("direct")]));
  requireAgreement("The areas' rates", rates, peer.stdout.trim().split(/\s+/).map(Number), 1e-9);
}

const describe = (records: number, path: string): string =>
  `${records / 1e6} million records (${Math.round(statSync(path).size / 2 ** 20)} MB)`;

/** The three run in turn, so that all meet the same state of the machine. */
function compare(records: number, path: string, runs: number, target: string): string[] {
  const rounds = Array.from({ length: runs }, () => [ours, ...Object.values(peers)].map((run) => run(path)));
  for (const peer of rounds[0].slice(1)) checkAgreement(peer);
  const [own, ...theirs] = rounds[0].map((_, k) => ({
    seconds: median(rounds.map((round) => round[k].seconds)),
    megabytes: Math.max(...rounds.map((round) => round[k].megabytes)),
  }));
  const ratios = theirs.map(({ seconds }) => `${(own.seconds / seconds).toFixed(2)} × ${duration(seconds)}`);
  return [describe(records, path), cost(own), ...ratios, target];
}

const path = surveyFile(RECORDS);
const rows = [compare(RECORDS, path, Number(flags.runs), "0.6 and 1, within 200 MB")];
if (flags.large) {
  const largePath = await tenfold(path);
  try {
    rows.push(compare(10 * RECORDS, largePath, 1, "the same memory"));
  } finally {
    rmSync(largePath);
  }
}
printTable(
  [
    "CSV to estimates with design variances, whole command",
    "areawise",
    "Against data.table, to read and group",
    "Against DuckDB on two threads",
    "Target",
  ],
  rows,
);
