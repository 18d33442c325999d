// From a national survey's CSV to direct estimates with design variances, against the time that R's data.table
// takes merely to read and group the same file on the same cores. Build first.
//   npx tsx bench/national-size.ts [--large] [--runs N]
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  closeSync,
  createReadStream,
  existsSync,
  mkdirSync,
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

const WORK = "bench/.work";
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

function timed(command: string, args: string[]): { seconds: number; stdout: string; stderr: string } {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return { seconds: (performance.now() - started) / 1000, stdout, stderr };
}

function ours(path: string): { seconds: number; megabytes: number } {
  const peak = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
  const design = "--area area --value poor --weight weight --strata stratum --cluster cluster --method direct";
  const args = ["--import", peak, "dist/areawise.js", "estimate", path, ...design.split(" ")];
  const { seconds, stderr } = timed(process.execPath, [...args, "--out", `${WORK}/national-estimates.csv`]);
  return { seconds, megabytes: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024 };
}

/** Only the five columns that are needed, on every core. */
function peer(path: string): { seconds: number; firstRate: number } {
  const script = `library(data.table); setDTthreads(${availableParallelism()})
    d <- fread("${path}", select = c("area", "stratum", "cluster", "weight", "poor"), colClasses = c(area = "character"), showProgress = FALSE)
    d[, wy := weight * poor]
    g <- d[, .(w = sum(weight), wy = sum(wy)), by = .(area, stratum, cluster)]
    cat(format(g[area == "01001", sum(wy) / sum(w)], digits = 15))`;
  const { seconds, stdout } = timed("Rscript", ["-e", script]);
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

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const describe = (records: number, path: string): string =>
  `${records / 1e6} million records (${Math.round(statSync(path).size / 2 ** 20)} MB)`;

mkdirSync(WORK, { recursive: true });
const path = surveyFile(RECORDS);
const runs = Array.from({ length: Number(flags.runs) }, () => ({ ours: ours(path), peer: peer(path) }));
checkAgreement(runs[0].peer.firstRate);
const [ourTime, peerTime] = [median(runs.map((run) => run.ours.seconds)), median(runs.map((run) => run.peer.seconds))];
const peak = Math.max(...runs.map((run) => run.ours.megabytes));
console.log(`${describe(RECORDS, path)}, ${availableParallelism()} cores, median of ${runs.length} runs`);
console.log(`  areawise    ${ourTime.toFixed(2)} s, peak ${peak.toFixed(0)} MB`);
console.log(`  data.table  ${peerTime.toFixed(2)} s`);
console.log(`  ratio       ${(ourTime / peerTime).toFixed(2)}`);
if (flags.large) {
  const largePath = await tenfold(path);
  const { seconds, megabytes } = ours(largePath);
  console.log(describe(10 * RECORDS, largePath));
  console.log(`  areawise    ${seconds.toFixed(2)} s, peak ${megabytes.toFixed(0)} MB`);
  console.log(`  ratio       ${(seconds / peerTime).toFixed(2)} to data.table on a tenth of the records`);
  rmSync(largePath);
}
