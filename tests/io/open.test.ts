import { createHash } from "node:crypto";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { sourceFromBytes } from "../../src/io/bytes/hashed-bytes.js";
import { openTable } from "../../src/io/open.js";
import { AreawiseError } from "../../src/messages/errors.js";
import { bytesOf, chunked, columnsOf, open, read, surveyFiles, surveyRows } from "./helpers.js";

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

test.each([
  ["CSV", `area,x\n${`${"a".repeat(1e6)},`.repeat(17)}\n`],
  ["a JSON list", `[{"area":"A","x":1},\n{"area":"${"a".repeat(2 ** 24)}"}]`],
  ["JSON Lines", `{"area":"A","x":1}\n{"area":"${"a".repeat(2 ** 24)}"}\n`],
])("a row just over the limit is refused in %s", async (_, text) => {
  await expect(read(text)).rejects.toThrow(/line 2: a row is longer.*16 MB/);
});
