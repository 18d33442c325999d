import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { fileSource } from "../../src/cli/sources.js";
import { findColumn, lookUpColumn, readColumns } from "../../src/io/table/columns.js";
import { lookAlikeNotice, looseMatchNotice, matchCodes } from "../../src/io/table/join.js";
import { tableFrom } from "../../src/io/table/memory.js";
import { columnsOf, read } from "./helpers.js";

describe("tables in memory", () => {
  test("rows and columns are alike, and text is read as in a file", () => {
    const rows = [{ area: "01", x: 1 }, { area: 2, x: " 2.5 " }, { area: null, x: Number.NaN }, { area: " b" }];
    const expected = { area: ["01", "2", null, "b"], x: [1, 2.5, null, null] };
    const columns = { area: ["01", 2, undefined, "b"], x: Float64Array.of(1, 2.5, Number.NaN, Number.NaN) };
    for (const data of [rows, columns])
      expect(columnsOf(tableFrom(data, "data"), ["area"], ["x"]).data).toEqual(expected);
  });

  test.each([
    [[{ x: 1 }, { x: Infinity }], "invalid-value"],
    [[{ x: {} }], "invalid-value"],
    [[{ x: 1 }, null], "malformed-file"],
    [{ x: [1], y: [1, 2] }, "malformed-file"],
    ["survey.csv", "malformed-file"],
    [null, "malformed-file"],
    [[], "empty-file"],
  ])("%j is refused", (data, code) => {
    expect(() => columnsOf(tableFrom(data, "data"), [], ["x"])).toThrow(expect.objectContaining({ code }));
  });
});

test("names match exactly, else ignoring case and spaces", () => {
  const table = { name: "t", columns: ["Rate", "rate", " Weight"] };
  expect(["rate", "weight ", "size"].map((name) => lookUpColumn(table, name))).toEqual([1, 2, undefined]);
  expect(() => lookUpColumn(table, "RATE")).toThrow(/2 columns/);
  expect(() => findColumn(table, "weigt", "weight")).toThrow(/`weight`.*Did you mean " Weight"/);
});

test("a covariate is numbers or categories, and a stray word is an error", () => {
  const either = (x) => readColumns(tableFrom({ x }, "t"), { numbers: [], texts: [], either: [0] }).either[0];
  expect(either(["1", "NA", "-", 4])).toEqual({
    kind: "number",
    values: Float64Array.of(1, Number.NaN, Number.NaN, 4),
  });
  expect(either(["N", "S", "NA", "-", "65+"])).toEqual({ kind: "category", values: ["N", "S", null, null, "65+"] });
  expect(() => either([1, 2, "3o", 4])).toThrow(/row 3, column "x": "3o"/);
});

test("a category has one spelling, and measurements with units are not categories", () => {
  const whole = (x) => readColumns(tableFrom({ x }, "t"), { numbers: [], texts: [], either: [0] });
  const { either, notices } = whole(["RURAL", "rural", "rural.", "rural", "a", "A"]);
  expect(either[0].values).toEqual(["rural", "rural", "rural", "rural", "a", "A"]);
  expect(notices[0].message).toMatch('"RURAL" as "rural"');
  expect(() => whole([1, 2, 3, 4, 5, 6, 7].map((n) => `${n} km`))).toThrow(/"1 km" is text/);
});

test("codes that look alike within one column are reported", () => {
  expect(lookAlikeNotice(["Ashby", "1", "ASHBY", "01"], "t", "area").message).toMatch(/"Ashby" and "ASHBY".*2 such/);
  expect(lookAlikeNotice(["1", "10"], "t", "area")).toBeUndefined();
});

describe("joins", () => {
  test("match exactly, then loosely, and say so", () => {
    const known = ["01001", "São Paulo", "De Kalb", "7", "007"];
    const { index, loose } = matchCodes(["1001", "SA\u0303O  PAULO", "DeKalb", "007", "x", "1001"], known);
    expect([...index]).toEqual([0, 1, 2, 4, -1, 0]);
    expect(looseMatchNotice(loose, "a.csv", "b.csv").message).toMatch(/^3 codes in a.csv.*"1001" as "01001"/);
    expect(looseMatchNotice([], "a", "b")).toBeUndefined();
  });

  test("refuse what is ambiguous on either side", () => {
    expect(() => matchCodes(["1"], ["01", "001"])).toThrow(/"1" could be any of "01", "001"/);
    expect(() => matchCodes(["1", "01"], ["01"])).toThrow(/could both be "01"/);
  });
});

test("a file on disk is streamed, hashed, and explained when it cannot be read", async () => {
  const folder = mkdtempSync(join(tmpdir(), "areawise-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const text = `area,x\n${"A,1.5\n".repeat(200_000)}`;
  writeFileSync(join(folder, "a.csv"), text);
  const progress = [];
  const { rows, sha256 } = await read(fileSource(join(folder, "a.csv"), (...step) => progress.push(step)));
  expect([rows, sha256]).toEqual([200_000, createHash("sha256").update(text).digest("hex")]);
  expect(progress.at(-1)).toEqual([text.length, text.length]);
  expect(() => fileSource(folder)).toThrow(/is a folder/);
  expect(() => fileSource(join(folder, "b.csv"))).toThrow(/does not exist/);
});
