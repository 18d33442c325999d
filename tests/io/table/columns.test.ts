import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { fileSource } from "../../../src/cli/sources.js";
import { findColumn, lookUpColumn, readColumns } from "../../../src/io/table/columns.js";
import { tableFrom } from "../../../src/io/table/memory.js";
import { columnsOf, read } from "../helpers.js";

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
  const covariates = (x) =>
    readColumns(tableFrom({ x }, "t"), { numbers: [], texts: [], covariates: [0] }).covariates[0];
  expect(covariates(["1", "NA", "-", 4])).toEqual({
    kind: "number",
    values: Float64Array.of(1, Number.NaN, Number.NaN, 4),
  });
  expect(covariates(["N", "S", "NA", "-", "65+"])).toEqual({ kind: "category", values: ["N", "S", null, null, "65+"] });
  expect(() => covariates([1, 2, "3o", 4])).toThrow(/row 3, column "x": "3o"/);
});

test("a category has one spelling, and measurements with units are not categories", () => {
  const whole = (x) => readColumns(tableFrom({ x }, "t"), { numbers: [], texts: [], covariates: [0] });
  const { covariates, notices } = whole(["RURAL", "rural", "rural.", "rural", "a", "A"]);
  expect(covariates[0].values).toEqual(["rural", "rural", "rural", "rural", "a", "A"]);
  expect(notices[0].message).toMatch('"RURAL" as "rural"');
  expect(() => whole([1, 2, 3, 4, 5, 6, 7].map((n) => `${n} km`))).toThrow(/"1 km" is text/);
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
