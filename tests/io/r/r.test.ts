import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readColumns } from "../../../src/io/table/columns.js";
import { chunked, columnsOf, faultOf, fixture, open, textsOf } from "../helpers.js";

const opened = (name, options = {}) => open(fixture(name), options, name);

test("every kind of column reads as in the CSV file that R writes", async () => {
  const stored = Buffer.from(fixture("kinds.rds")).toString("latin1");
  for (const form of ["compact_intseq", "deferred_string", "wrap_real"]) expect(stored).toContain(form);
  const { "row.names.": rowNames, ...expected } = await textsOf("kinds.csv");
  expect(await textsOf("kinds.rds")).toEqual({ ...expected, "row.names": rowNames });
});

test("a factor of numbers gives its levels and not its codes, and a logical column is yes or no", async () => {
  const { data } = columnsOf(await opened("kinds.rds"), [], ["factor", "logical"], { yesNo: true });
  expect(data).toEqual({ factor: [10, 2, null, 10], logical: [1, null, 0, 1] });
});

test("haven's labels and missing values count as they do in an SPSS file", async () => {
  const table = await opened("labels.rds");
  expect(table.descriptions[0]).toBe("Region of residence");
  expect(readColumns(table, { numbers: [], texts: [], covariates: [0] }).covariates[0].values).toEqual([
    "North",
    "Côte",
    "Côte",
    "South",
  ]);
  const { data } = columnsOf(table, [], ["literate", "age"], { yesNo: true, missing: ["don't know"] });
  expect(data).toEqual({ literate: [1, 0, null, 1], age: [30, null, null, null] });
});

test.each(["list", "nested"])("the column %s is refused only when it is asked for", async (name) => {
  const table = await opened("labels.rds");
  expect(() => columnsOf(table, ["region", name])).toThrow(/does not hold one number or text for each row/);
  expect(columnsOf(table, ["region"]).data.region).toEqual(["1", "2", "2", "3"]);
});

test("text with no mark of its encoding is a question, which the option answers", async () => {
  const table = await opened("labels.rds");
  expect(() => columnsOf(table, ["unmarked"])).toThrow(/is not UTF-8/);
  const named = await opened("labels.rds", { encoding: "windows-1251" });
  expect(columnsOf(named, ["unmarked"]).data.unmarked[0]).toBe("Москва");
});

test("the tables of a workspace are chosen by name or by number, past functions and environments", async () => {
  await expect(opened("workspace.RData")).rejects.toThrow(/several tables: "first", "parts\$second"/);
  expect(await textsOf("workspace.RData", { sheet: "First" })).toEqual({ area: ["a", "b"], x: ["1", "2"] });
  expect(await textsOf("workspace.RData", { sheet: "2" })).toEqual({ area: ["c"], x: ["3"] });
  expect((await textsOf("workspace.RData", { sheet: "weights" })).b).toEqual(["1", "0", "1"]);
  await expect(opened("workspace.RData", { sheet: "place" })).rejects.toThrow(/has no table "place"/);
});

test("the only data frame is taken before a matrix, with a notice", async () => {
  const { data, codes } = columnsOf(await opened("frame-and-matrix.rda"), ["area"]);
  expect([data.area, codes]).toEqual([["a", "b"], ["sheet-chosen"]]);
});

test.each([
  ["no-table.rda", {}, /holds no data frame or matrix, only "place"/],
  ["ascii.rds", {}, /ascii = TRUE/],
  ["survey.rds", { sheet: "1" }, /holds one table, so `sheet` does not apply/],
])("%s is refused with its reason", async (name, options, message) => {
  await expect(opened(name, options)).rejects.toThrow(message);
});

test.each(["survey.rds", "survey-tibble.rds", "survey-bzip2.rda", "survey-xz.RData"])(
  "%s is read from a pipe, and is an error wherever it is cut",
  async (name) => {
    const bytes = fixture(name);
    const piped = await open(chunked(bytes, 7, { name, once: true }));
    expect(columnsOf(piped, piped.columns).data).toEqual(await textsOf("survey.csv").then(withoutNA));
    for (let end = 12; end < bytes.length; end += 13)
      expect((await faultOf(bytes.subarray(0, end))).code, `${end}`).toBe("malformed-file");
  },
);

const withoutNA = (data) =>
  Object.fromEntries(Object.entries(data).map(([name, cells]) => [name, cells.map((x) => (x === "NA" ? null : x))]));

test("lists nested without end are refused", async () => {
  const start = fixture("survey-tibble.rds").subarray(0, 14);
  const lists = Buffer.from("0000001300000001".repeat(100_000), "hex");
  expect((await faultOf(gzipSync(Buffer.concat([start, lists])))).code).toBe("limit-exceeded");
});
