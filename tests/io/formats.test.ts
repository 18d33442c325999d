import { createHash } from "node:crypto";
import { gzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { sourceFromBytes } from "../../src/io/bytes/hashed-bytes.js";
import { openTable } from "../../src/io/open.js";
import { readColumns } from "../../src/io/table/columns.js";
import { AreawiseError } from "../../src/messages/errors.js";
import { bytesOf, chunked, columnsOf, fixture, open, read, surveyFiles, surveyRows } from "./helpers.js";

const files = surveyFiles();
const survey = async (content, name) =>
  columnsOf(await open(content, {}, name), ["area", "village"], ["weight", "income", "poor"]);
const expected = Object.fromEntries(
  Object.keys(surveyRows[0]).map((key) => [
    key,
    surveyRows.map((row) => (key === "village" ? `${row[key]}` : row[key])),
  ]),
);

describe.each(Object.entries(files))("%s", (name, bytes) => {
  test("holds the same table, from a file or a pipe, whatever its name", async () => {
    for (const source of [bytes, chunked(bytes, 37, { name }), chunked(bytes, 101, { name: "stdin", once: true })]) {
      const { data, notices, sha256 } = await survey(source, name);
      expect(data).toEqual(expected);
      expect(notices).toEqual([]);
      expect(sha256).toBe(createHash("sha256").update(bytes).digest("hex"));
    }
  });

  // Text that is cut at the end of a line is a shorter, valid file.
  if (/\.(csv|tsv|txt|jsonl)$/.test(name)) return;
  test("cut short is an error, never fewer rows", async () => {
    for (let length = 0; length < bytes.length; length += Math.ceil(bytes.length / 97)) {
      const outcome = await survey(bytes.slice(0, length), name).catch((error) => error);
      if (!(outcome instanceof AreawiseError)) expect(outcome.data ?? outcome, `${length} bytes`).toEqual(expected);
    }
  });
});

describe.each(["labels-114.dta", "labels-117.dta", "labels-118.dta", "labels-119.dta", "labels.sav"])("%s", (name) => {
  test("has value labels, variable labels and missing-value codes", async () => {
    const table = await open(fixture(name));
    expect(table.descriptions[0]).toBe("Region of residence");
    const { data, texts } = columnsOf(table, ["region", "remark"], ["age"]);
    expect(data.region).toEqual(["1", "2", "2", "3"]);
    expect(texts[0].labels).toEqual(["North", "Côte", "South"]);
    expect(data.age).toEqual([30, 99, null, -1.5]);
    const length = name === "labels-114.dta" ? 200 : name === "labels.sav" ? 700 : 2500;
    expect(data.remark).toEqual(["0123456789".repeat(length / 10), null, "b", "b"]);
    expect(columnsOf(table, [], ["age"], { missing: ["refused"] }).data.age).toEqual([30, null, null, -1.5]);
  });

  test("reads fully labelled codes as categories", async () => {
    const { either } = readColumns(await open(fixture(name)), { numbers: [], texts: [], either: [0, 2] });
    expect(either[0]).toEqual({ kind: "category", values: ["North", "Côte", "Côte", "South"] });
    expect(either[1].kind).toBe("number");
  });

  test("never averages the codes 1 for yes and 2 for no", async () => {
    const table = await open(fixture(name));
    expect(() => columnsOf(table, [], ["literate"], { yesNo: true })).toThrow(/row 3.*Don't know.*`missing`/);
    const { data, codes } = columnsOf(table, [], ["literate"], { yesNo: true, missing: ["8"] });
    expect(data.literate).toEqual([1, 0, null, 1]);
    expect(codes).toContain("labels-read-as-yes-no");
  });

  test("warns when an outcome's code for a refusal is read as a number", async () => {
    const table = await open(fixture(name));
    expect(columnsOf(table, [], ["age"], { yesNo: true }).codes).toContain("non-answers-counted");
    expect(columnsOf(table, [], ["age"], { yesNo: true, missing: ["99"] }).codes).not.toContain("non-answers-counted");
  });
});

test("SPSS strings have labels and missing values too", async () => {
  const { data, texts } = columnsOf(await open(fixture("labels.sav")), ["a_rather_long_name", "wide"]);
  expect(data).toEqual({ a_rather_long_name: ["a", null, "b", "a"], wide: ["first-code", null, "other-code", null] });
  expect(texts.map((text) => text.labels[0])).toEqual(["Apple", "First"]);
});

test("Stata's bytes, ints and floats are read in either byte order", async () => {
  for (const little of [true, false]) {
    const names = ["b", "i", "f"].map((name) => name.padEnd(33, "\0")).join("");
    const head = Buffer.alloc(109 + 3 + 99 + 8 + 3 * (49 + 33 + 81) + 5);
    head.set([114, little ? 2 : 1, 1, 0, ...(little ? [3, 0, 3, 0, 0, 0] : [0, 3, 0, 0, 0, 3])]);
    head.write(`\xfb\xfc\xfe${names}`, 109, "latin1");
    const view = new DataView(new ArrayBuffer(21));
    const rows = [
      [-127, 32740, 0.1],
      [101, 32741, 2 ** 127],
      [100, -5, 1234.56],
    ];
    for (const [row, [byte, int, float]] of rows.entries()) {
      view.setInt8(7 * row, byte);
      view.setInt16(7 * row + 1, int, little);
      view.setFloat32(7 * row + 3, float, little);
    }
    const { data } = columnsOf(await open(Buffer.concat([head, new Uint8Array(view.buffer)])), [], ["b", "i", "f"]);
    expect(data).toEqual({ b: [-127, null, 100], i: [32740, null, -5], f: [0.1, null, 1234.56] });
  }
});

test("gzip may have several members, and each is verified", async () => {
  const [first, second] = ["area,x\nA,1\n", "B,2\n"].map((text) => gzipSync(bytesOf(text), { level: 0 }));
  expect((await read(Buffer.concat([first, second]))).data.x).toEqual([1, 2]);
  first[first.length - 10] ^= 2;
  await expect(read(first)).rejects.toThrow(/checksum/);
  await expect(read(Buffer.concat([first, second]))).rejects.toThrow(/checksum/);
});

test("JSON may be columns, our own output, or one list in an object", async () => {
  const rows = [{ area: "A", x: 1 }, { area: "B" }];
  const shapes = [{ area: ["A", "B"], x: [1, null] }, { areas: rows, warnings: [{}], provenance: {} }, { data: rows }];
  for (const shape of shapes)
    expect((await read(JSON.stringify(shape))).data).toEqual({ area: ["A", "B"], x: [1, null] });
  await expect(read(JSON.stringify({ a: rows, b: rows }))).rejects.toThrow(/`sheet`/);
  expect((await read(JSON.stringify({ a: [{}], b: rows }), { sheet: "b" })).rows).toBe(2);
});

test("Python's NaN is missing", async () => {
  expect((await read('[{"area":"NaN","x":NaN}]')).data).toEqual({ area: ["NaN"], x: [null] });
});

test.each([
  ["```csv\narea,x\nA,1\n```", /Markdown/],
  ['[\n{"area":"A","x":1},\n{"area":"B","x":Infinity}\n]', /line 3.*not valid JSON/],
  ['{"area":"A","x":1}\n{"area":"B","x":', /line 2.*cut short/],
  ['[["area","x"],["A",1],["B"]]', /row 3.*2 values/],
  ['[{"area":"A","x":[1]}]', /row 1, column "x"/],
  ["<!DOCTYPE html><html>Not found", /web page/],
  [zipSync({ "a.csv": bytesOf("a,b") }), /zip archive.*Unpack/],
  [new Uint8Array(100), /not text/],
])("explains bad file %#", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test("an option that the format cannot use is refused, under its own flag", async () => {
  const source = sourceFromBytes(bytesOf("area,x\nA,1\n"), "frame.csv");
  await expect(openTable(source, { sheet: "2" }, "frame")).rejects.toThrow(/`frameSheet` does not apply/);
});
