// Feeds damaged files to every reader. Each must give a result or our typed error, in bounded time and memory.
//   npx tsx scripts/fuzz.ts [--runs N] [--seed S] [--only FILE_NAME_PART]
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { unzipSync, zipSync } from "fflate";
import { sourceFromBytes } from "../src/io/bytes/hashed-bytes.js";
import { openBoundaries } from "../src/io/geo/boundaries.js";
import { featureCodes } from "../src/io/geo/feature-codes.js";
import { openTable } from "../src/io/open.js";
import { readColumns } from "../src/io/table/columns.js";
import { geojsonOf } from "../src/io/write/geojson.js";
import { AreawiseError } from "../src/messages/errors.js";
import { boundaryFiles, bytesOf, chunked, fixture, surveyFiles, workbook } from "../tests/io/helpers.js";

const MOST_SECONDS = 10;
const HEAP_MEGABYTES = 512;
const MOST_MEGABYTES = 1024;
const TOKENS = [
  '"',
  '""',
  ",",
  ";",
  "\t",
  "\n",
  "\r",
  "\n\n",
  "\0",
  "-",
  "%",
  "1,234",
  "NA",
  "{",
  "]",
  "null",
  "<",
  "/>",
  "<!--",
  "&#",
  "\\",
  "99999999999999999",
  "\xff\xff\xff\x7f",
];
const UNTIDY =
  'Title\n\narea,a,,b,\n,n,Flags,n,Flags\n"A ""1""","1,234.5",u,12%,\nB,-,,3 %,\n\nTotal,1,,2%,\nSource: x, y\n';

const { values: flags } = parseArgs({
  options: {
    runs: { type: "string", default: "2000" },
    seed: { type: "string", default: "1" },
    only: { type: "string", default: "" },
    child: { type: "boolean" },
  },
});
const runs = Number(flags.runs);
const boundaries: Record<string, Uint8Array> = boundaryFiles();
const fixtures = [
  ...["labels-114.dta", "labels-117.dta", "labels-119.dta", "labels.sav", "dates.dta", "dates.sav"],
  ...["kinds.rds", "labels.rds", "workspace.RData", "kinds.xpt", "runs-char.sas7bdat", "runs-binary.sas7bdat"],
  ...["types.parquet", "types-v2.parquet", "pages.parquet", "pandas.ods", "xlsxwriter-formulas.xlsx"],
  ...["pandas-columns.json", "pandas-split.json", "pandas-table.json"],
];
const merged = workbook({ Data: UNTIDY.split("\n").map((line) => line.split(",")) }, "xlsx", ({ Data }) => {
  Data["!merges"] = [{ s: { r: 4, c: 0 }, e: { r: 5, c: 1 } }];
});
const samples = Object.entries<Uint8Array>({
  ...surveyFiles(),
  ...Object.fromEntries(fixtures.map((name) => [name, fixture(name)])),
  ...boundaries,
  "merged.xlsx": merged,
  "neighbours.gal": bytesOf("0 4 layer key\na 1\nb\nb 2\na c\nc 1\nb\nd 0\n\n"),
  "untidy.csv": bytesOf(UNTIDY),
}).filter(([name]) => name.includes(flags.only));

/** A run depends only on the seed and its number, so that any one can be made again. */
function damagedFile(run: number): { name: string; bytes: Uint8Array; chunk: number } {
  let draws = 0;
  const below = (limit: number): number =>
    createHash("sha256").update(`${flags.seed}/${run}/${draws++}`).digest().readUInt32LE() % Math.max(1, limit);
  const [name, sample] = samples[run % samples.length];
  const chunk = below(2) * (1 + below(300));
  // A checksum stops nearly all damage to an archive, so half the runs damage a file inside it and zip it again.
  if (!/\.(?:xlsx|ods|zip)$/.test(name) || below(2) === 0) return { name, bytes: damaged(sample, below), chunk };
  const files = unzipSync(sample);
  const paths = Object.keys(files).filter((path) => /sheet|styles|workbook|content\.|strings|\.dbf/i.test(path));
  const path = paths[below(paths.length)];
  files[path] = damaged(files[path], below);
  return { name, bytes: zipSync(files, { level: 1, mtime: new Date(2000, 0, 1) }), chunk };
}

function damaged(sample: Uint8Array, below: (limit: number) => number): Uint8Array {
  let bytes = Buffer.from(sample);
  for (let changes = 1 + below(4); changes > 0; changes--) {
    const at = below(bytes.length);
    const token = Buffer.from(TOKENS[below(TOKENS.length)], "latin1");
    const splice = (removed: number, added: Uint8Array): Buffer<ArrayBuffer> =>
      Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    const kind = below(12);
    if (kind < 3) bytes[at] ^= 1 << below(8);
    else if (kind < 6) bytes[at] = [0, 255, below(256)][kind - 3];
    else if (kind < 8) token.copy(bytes, at);
    else if (kind === 8) bytes = splice(0, token);
    else if (kind === 9) bytes = splice(below(40), new Uint8Array(0));
    else if (kind === 10) bytes = splice(0, bytes.subarray(below(bytes.length)).subarray(0, 200));
    else bytes = bytes.subarray(0, at);
  }
  return bytes;
}

async function readAll({ name, bytes, chunk }: ReturnType<typeof damagedFile>): Promise<void> {
  const source = chunk > 0 ? chunked(bytes, chunk, { name }) : sourceFromBytes(bytes, name);
  if (name in boundaries) {
    const map = await openBoundaries(source);
    JSON.stringify(geojsonOf(map, featureCodes(map, ["Côte"]).codes, [{ area: "Côte" }]));
    return;
  }
  const table = await openTable(source);
  const columns = [...table.columns.keys()].slice(0, 20);
  readColumns(table, { numbers: [], texts: columns });
  readColumns(table, { numbers: [], texts: [], covariates: columns });
  readColumns(table, { numbers: columns.slice(1).map((column) => ({ column, yesNo: true })), texts: [0] });
}

async function fuzz(): Promise<void> {
  let refused = 0;
  for (let run = 0; run < runs; run++) {
    await new Promise((written) => process.stdout.write(`${run}\n`, written));
    await readAll(damagedFile(run)).catch((error) => {
      if (!(error instanceof AreawiseError)) throw error;
      refused++;
    });
    if (process.memoryUsage.rss() > MOST_MEGABYTES * 2 ** 20) throw new Error(`It took over ${MOST_MEGABYTES} MB.`);
  }
  process.stdout.write(
    `${runs} damaged copies of ${samples.length} files: ${refused} refused, ${runs - refused} read.\n`,
  );
}

/** A reader that hangs or exhausts the heap cannot report it, so the runs are watched from outside. */
function watch(): void {
  const node = [...process.execArgv, `--max-old-space-size=${HEAP_MEGABYTES}`];
  const child = spawn(process.execPath, [...node, ...process.argv.slice(1), "--child"]);
  let [output, errors] = ["", ""];
  let timer: NodeJS.Timeout | undefined;
  child.stderr.on("data", (text) => {
    errors = (errors + text).slice(-3000);
  });
  child.stdout.on("data", (text) => {
    output = (output + text).slice(-200);
    clearTimeout(timer);
    timer = setTimeout(() => child.kill("SIGKILL"), 1000 * MOST_SECONDS);
  });
  child.on("close", (status, signal) => {
    clearTimeout(timer);
    const lines = output.trim().split("\n");
    if (status === 0) return console.log(lines.at(-1));
    const run = Number(lines.findLast((line) => /^\d+$/.test(line)) ?? 0);
    const { name, bytes } = damagedFile(run);
    const path = join(tmpdir(), `fuzz-${flags.seed}-${run}-${name}`);
    writeFileSync(path, bytes);
    console.error(signal === "SIGKILL" ? `A file took over ${MOST_SECONDS} seconds.` : errors);
    console.error(`Run ${run} of seed ${flags.seed} failed. Its input is ${path}`);
    process.exitCode = 1;
  });
}

if (flags.child) await fuzz();
else watch();
