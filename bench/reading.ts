// Large files in each streamed format, and input past each stated limit, all under a heap of 512 MB. Build first.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";
import { CFB } from "@e965/xlsx";
import { parquetWriteBuffer } from "hyparquet-writer";
import { createRandom } from "../src/numerics/random.js";
import { gzipped, inOrder, littleEndian, type Piece, repeated, writePieces, xlsx, zipped } from "./large-files.js";
import { COMMAND, cost, median, printTable, requireAgreement, timeR } from "./measure.js";

const MEGABYTE = 2 ** 20;
const AREAS = 3000;
const COLUMNS = ["area", "stratum", "cluster", "w", "y", "income"];
const ESTIMATE = "--area area --value y --weight w --method direct --format json";
const REFUSAL = { seconds: 3, megabytes: 300 };

interface Run {
  seconds: number;
  megabytes: number;
  status: number | null;
  stdout: string;
  stderr: string;
}

/** The whole command, with FILE for the path. Its memory is the sum of its processes' peaks. */
function run(words: string, path: string): Run {
  const node = `"${process.execPath}" --max-old-space-size=512 --require ./bench/peak.cjs ${COMMAND}`;
  // The last part makes the shell start a new process, whose peak does not begin at that of this one.
  const line = `${words.replace("areawise", node).replace("FILE", path)}; exit $?`;
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(line, { shell: true, encoding: "utf8", maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - started) / 1000;
  const megabytes = [...stderr.matchAll(/^peak (\d+)$/gm)].reduce((sum, [, peak]) => sum + Number(peak) / 1024, 0);
  return { seconds, megabytes, status, stdout, stderr };
}

/** Made-up records in pieces. A record is its area's number and then the other columns. */
function* records(count: number, write: (record: number[], row: number) => string): Iterable<Piece> {
  const random = createRandom(5);
  const record = (area: number): number[] => [
    ...[area, area % 50, 20 * area + random.below(20), 50 + 200 * random.uniform()],
    ...[Number(random.uniform() < 0.2), random.below(9e6) / 100],
  ];
  for (let first = 0; first < count; first += 10_000) {
    yield Array.from({ length: 10_000 }, (_, row) => write(record(random.below(AREAS)), first + row)).join("");
  }
}

function workbook(count: number): string {
  const rowXml = (values: number[], row: number, texts: number): string => {
    const cell = (value: number, at: number): string =>
      `<c r="${"ABCDEF"[at]}${row}"${at < texts ? ' t="s"' : ""}><v>${value}</v></c>`;
    return `<row r="${row}">${values.map(cell).join("")}</row>`;
  };
  const names = COLUMNS.map((_, at) => AREAS + at);
  const texts = [...Array.from({ length: AREAS }, (_, area) => `A${area}`), ...COLUMNS];
  const rows = inOrder(
    [rowXml(names, 1, 6)],
    records(count, (record, row) => rowXml(record, row + 2, 1)),
  );
  return writePieces("survey.xlsx", xlsx(rows, [texts.map((text) => `<si><t>${text}</t></si>`).join("")]));
}

function json(count: number): string {
  const object = ([area, ...rest]: number[], row: number): string =>
    `${row > 0 ? ",\n" : ""}{"area":"A${area}",${rest.map((value, at) => `"${COLUMNS[at + 1]}":${value}`)}}`;
  return writePieces("survey.json", ["["], records(count, object), ["]"]);
}

function parquet(count: number): string {
  const column = (name: string, data: Int32Array) => ({ name, data, type: "INT32" as const });
  const values = (period: number): Int32Array => new Int32Array(count).map((_, row) => 1 + ((row * 7) % period));
  const columnData = [column("area", values(AREAS)), column("w", values(199)), column("y", values(11))];
  return writePieces("survey.parquet", [new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: count }))]);
}

function read(path: string): Run {
  const result = run(`areawise estimate FILE ${ESTIMATE}`, path);
  if (result.status !== 0) throw new Error(`${path}: ${result.stderr}`);
  return result;
}

function againstReadxl(): void {
  const path = workbook(500_000);
  const pairs = Array.from({ length: 3 }, () => ({
    ours: read(path),
    theirs: timeR("library(readxl)", `d <- read_excel("${path}")`, 'with(d[d$area == "A7", ], weighted.mean(y, w))'),
  }));
  const { areas } = JSON.parse(pairs[0].ours.stdout) as { areas: { area: string; direct: number }[] };
  const direct = areas.filter(({ area }) => area === "A7").map((area) => area.direct);
  requireAgreement("The workbook's estimate", direct, pairs[0].theirs.answer, 1e-12);
  const [ours, theirs] = (["ours", "theirs"] as const).map((side) => ({
    seconds: median(pairs.map((pair) => pair[side].seconds)),
    megabytes: median(pairs.map((pair) => pair[side].megabytes)),
  }));
  const ratio = `${(ours.seconds / theirs.seconds).toFixed(2)} times its time`;
  printTable(
    ["Work", "areawise, whole command", "readxl, reading alone", "Ratio", "Target"],
    [["A workbook of 500,000 rows and 6 columns", cost(ours), cost(theirs), ratio, "1 times, 250 MB"]],
  );
}

function growth(): void {
  const formats: [string, (count: number) => string, number][] = [
    [".xlsx", workbook, 1_000_000],
    ["JSON array", json, 4_000_000],
    ["Parquet in one row group", parquet, 10_000_000],
  ];
  const rows = formats.map(([name, write, count]) => {
    const small = read(write(count / 10));
    const path = write(count);
    const size = `${count.toLocaleString("en")} rows, ${Math.round(statSync(path).size / MEGABYTE)} MB`;
    const large = read(path);
    rmSync(path);
    return [name, size, cost(large), cost(small)];
  });
  printTable(["Format", "Size", "areawise", "With a tenth of the rows"], rows);
}

const megabytesOf = (text: string, count: number): Iterable<Piece> =>
  repeated(text.repeat(Math.ceil(MEGABYTE / text.length)), count);
const stata = (): Iterable<Piece> =>
  inOrder([readFileSync("tests/fixtures/tables/survey-118.dta")], megabytesOf("\0", 600));
const jsonColumns = (): Iterable<Piece> => inOrder(['{"area":['], megabytesOf("1,", 600), ["1]}"]);
const cells = (count: number): string => `"${Array.from({ length: count }, (_, at) => `c${at}`).join('":1,"')}":1`;

/** A sheet of 10.5 million cells, each in a record of its own, which is the longest way to store them. */
function xls(): Piece[] {
  const number = littleEndian([0x0203, 2], [14, 2], [0, 14]);
  const [begin, end] = [littleEndian([0x0809, 2], [0, 2]), littleEndian([0x000a, 2], [0, 2])];
  const container = CFB.utils.cfb_new();
  CFB.utils.cfb_add(container, "Workbook", Buffer.concat([begin, Buffer.alloc(10.5e6 * number.length, number), end]));
  return [CFB.write(container, { type: "buffer" })];
}

/** Its rows are all alike, so the file is small. */
const longParquet = (): Piece[] => [readFileSync("tests/fixtures/tables/long-row-group.parquet")];

const FILE = `areawise estimate FILE ${ESTIMATE}`;
const PIPE = `cat FILE | areawise estimate - ${ESTIMATE}`;
const MAP = "areawise demo --map FILE";
const ODS_ROW = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float"';
const oversized: [what: string, name: string, content: () => Iterable<Piece>, command?: string][] = [
  ["A CSV field of 2 MB", "t.csv", () => inOrder(["area,w,y\nA,1,"], megabytesOf("1", 2))],
  ["A CSV row of 18 MB", "t.csv", () => ["area,w,y\nA,1,1\n", ...repeated(`${"a".repeat(1e6)},`, 18), "\n"]],
  ["A JSON Lines row of 18 MB", "t.jsonl", () => inOrder(['{"y":1}\n{"y":"'], megabytesOf("a", 18), ['"}\n'])],
  ["A JSON row of 18 MB", "t.json", () => inOrder(['[{"y":"'], megabytesOf("a", 18), ['"}]'])],
  ["60,000 columns of CSV", "t.csv", () => repeated(`${"1,".repeat(60_000)}\n`, 50)],
  ["60,000 columns of JSON", "t.json", () => [`[{${cells(60_000)}}]`]],
  ["An .xlsx sheet of 2,100 MB", "t.xlsx", () => xlsx(megabytesOf("<row><c><v>1</v></c></row>", 2100), [])],
  [".xlsx texts of 210 MB", "t.xlsx", () => xlsx([], megabytesOf("<si><t>a</t></si>", 210))],
  [
    "An .ods sheet that repeats a cell a billion times",
    "t.ods",
    () =>
      zipped({
        "content.xml": [
          `<table:table>${ODS_ROW} office:value="1" table:number-columns-repeated="1000"/></table:table-row>`,
        ],
      }),
  ],
  ["An .xls file of 10.5 million cells", "t.xls", xls],
  [
    "An .xlsb file of 10.5 million cells",
    "t.xlsb",
    () => zipped({ "xl/workbook.bin": [], "xl/sheet1.bin": repeated(`\x02\x0c${"\0".repeat(12)}`.repeat(1e5), 105) }),
  ],
  ["A Parquet row group of 67 million rows", "t.parquet", longParquet],
  ["JSON columns of 600 MB", "t.json", jsonColumns],
  ["The same, gzipped", "t.json.gz", () => gzipped(jsonColumns())],
  ["The same, gzipped and through a pipe", "t.json.gz", () => gzipped(jsonColumns()), PIPE],
  ["A gzipped Stata file of 600 MB", "t.dta.gz", () => gzipped(stata())],
  ["A Stata file of 600 MB through a pipe", "t.dta", stata, PIPE],
  ["A gzipped map of 600 MB", "t.json.gz", () => gzipped(jsonColumns()), MAP],
  ["A zipped shapefile of 600 MB", "t.zip", () => zipped({ "a.shp": megabytesOf("\0", 600), "a.dbf": [] }), MAP],
];

function limits(): void {
  const rows = oversized.map(([what, name, content, command = FILE]) => {
    const path = writePieces(name, content());
    const result = run(command, path);
    rmSync(path);
    if (result.status !== 2 || !/limit/.test(result.stderr)) throw new Error(`${what}: ${result.stderr}`);
    const holds = result.seconds <= REFUSAL.seconds && result.megabytes <= REFUSAL.megabytes;
    return [what, cost(result), holds ? "yes" : "NO"];
  });
  printTable(["Past a limit", "Refused after", `Within ${REFUSAL.seconds} s and ${REFUSAL.megabytes} MB`], rows);
}

againstReadxl();
growth();
limits();
