import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readingAhead } from "../../src/cli/read-ahead/read-ahead.js";
import { ringMemory, ringViews } from "../../src/cli/read-ahead/ring.js";
import { fileSource } from "../../src/cli/sources.js";
import { openTable } from "../../src/io/open.js";
import { AreawiseError } from "../../src/messages/errors.js";
import { areawise, folderWith } from "../support/command.js";

const READER = resolve("dist/reader.cjs");
const REQUEST = { numbers: [{ column: 1, keepWords: true }, { column: 2 }], texts: [0, 1, 0] };
// Every batch has new codes, signs and words.
const ROWS = Array.from({ length: 130_000 }, (_, row) => {
  const value = row % 997 === 0 ? "(X)" : row % 1499 === 0 ? "refused" : row % 7;
  return `${row % 3 ? `0${row >> 5}` : `Área ${row % 11}`},${value},${row / 8}\n`;
});
const TEXT = `Survey of 2024\n\narea,y,w\n${ROWS.join("")}\nSource: made up\n`;

async function bothWays(content, { options = {}, script = READER, timeout = 60_000 } = {}) {
  const path = join(folderWith({ survey: content }), "survey");
  const source = fileSource(path);
  const file = { path, options, role: "frame" };
  const ahead = readingAhead(await openTable(source, options, "frame"), source, file, script, { timeout });
  return { ahead, alone: await openTable(fileSource(path), options, "frame") };
}

function contents(table) {
  const batches = [];
  const report = table.scan(REQUEST, ({ length, positions, numbers, texts, marks, words }) => {
    const columns = [
      ...[positions, ...numbers].map((values) => values.slice(0, length).join()),
      ...texts.map(({ codes, levels }) => Array.from(codes.slice(0, length), (code) => levels[code]).join()),
    ];
    batches.push(JSON.stringify([columns, marks, words]));
  });
  return { report, batches };
}

function faultOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}

test.each([
  ["plain", TEXT, {}],
  ["gzipped", gzipSync(TEXT), {}],
  ["in a guessed code page", Buffer.from(TEXT, "latin1"), {}],
  ["in part", TEXT, { rows: "3..125000" }],
])(
  "a file %s gives the same batches, notices and hash on two threads, time after time",
  async (_, content, options) => {
    const { ahead, alone } = await bothWays(content, { options });
    const expected = contents(alone);
    expect(expected.batches.length).toBeGreaterThan(ringViews(ringMemory(REQUEST), REQUEST).slots.length);
    expect(expected.report.sha256).toBe(createHash("sha256").update(content).digest("hex"));
    expect(contents(ahead)).toEqual(expected);
    expect(contents(ahead)).toEqual(expected);
  },
);

test("a fault late in the file is the same typed error", async () => {
  const { ahead, alone } = await bothWays(`area,y,w\n${ROWS.join("")}A,1\n${ROWS[0]}`);
  const [found, expected] = [ahead, alone].map((table) => faultOf(() => contents(table)));
  expect(found).toBeInstanceOf(AreawiseError);
  expect(found.place.line).toBe(130_002);
  expect({ ...found, message: found.message }).toEqual({ ...expected, message: expected.message });
});

test.each([
  ["at its start", 0],
  ["after three batches", 3],
])("if the second thread dies %s, every row is still seen once", async (_, batches) => {
  const dying = `const { port } = require("node:worker_threads").workerData;
    const post = port.postMessage.bind(port);
    let sent = 0;
    port.postMessage = (message) => (sent++ < ${batches} ? post(message) : process.exit(1));
    require(${JSON.stringify(READER)});`;
  const script = join(folderWith({ "dying.cjs": dying }), "dying.cjs");
  const { ahead, alone } = await bothWays(TEXT, { script, timeout: 1000 });
  expect(contents(ahead)).toEqual(contents(alone));
});

test("the command gives a large file's result, and its error, as it does for the same bytes in a pipe", () => {
  const wide = ROWS.map((_, row) => `${row % 40},${row % 3 ? 1 : 0},${1 + (row % 9)},${"x".repeat(270)}\n`).join("");
  const cwd = folderWith({ "good.csv": `area,y,w,text\n${wide}`, "bad.csv": `area,y,w,text\n1,0,-2,x\n${wide}` });
  const flags = "--area area --value y --weight w --method direct --format json";
  const piped = JSON.parse(
    areawise(`estimate - ${flags}`, { input: readFileSync(join(cwd, "good.csv"), "utf8") }).stdout,
  );
  const read = JSON.parse(areawise(`estimate good.csv ${flags}`, { cwd }).stdout);
  expect(read.areas).toEqual(piped.areas);
  expect(read.provenance.inputs[0].sha256).toBe(piped.provenance.inputs[0].sha256);
  const { status, stderr } = areawise(`estimate bad.csv ${flags}`, { cwd });
  expect(status).toBe(2);
  expect(stderr).toContain('bad.csv, line 2, column "w": "-2" is a negative weight');
});
