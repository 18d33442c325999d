import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { CellDecoder } from "../../../src/io/bytes/encoding.js";
import { readColumns } from "../../../src/io/table/columns.js";
import { paddedText } from "../../../src/io/table/labelled.js";
import { columnsOf, fixture, open } from "../helpers.js";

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
    const { covariates } = readColumns(await open(fixture(name)), { numbers: [], texts: [], covariates: [0, 2] });
    expect(covariates[0]).toEqual({ kind: "category", values: ["North", "Côte", "Côte", "South"] });
    expect(covariates[1].kind).toBe("number");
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

test.each(["dates.dta", "dates.sav"])("the dates of %s label their stored numbers", async (name) => {
  const { texts } = columnsOf(await open(fixture(name)), ["day", "time"]);
  expect(texts.map(({ labels }) => labels)).toEqual([
    ["2020-01-01", "1959-12-31"],
    ["2020-02-29 14:30:05", "2021-01-01"],
  ]);
});

test.each([
  [Buffer.from("Москва").subarray(0, 9), undefined, "Моск"],
  [Buffer.from("東京都").subarray(0, 8), undefined, "東京"],
  [Buffer.from("Bogotá").subarray(0, 6), undefined, "Bogot"],
  [Buffer.from([0x93, 0x8c, 0x8b]), "shift_jis", "東"],
  [Buffer.from("Café", "latin1"), undefined, "Café"],
  [Buffer.from("UMEÅ", "latin1"), undefined, "UMEÅ"],
])("a field loses half a character, and only that: %#", (bytes, encoding, text) => {
  expect(paddedText(new CellDecoder({ name: "t", options: {}, role: "data" }, encoding), bytes)).toBe(text);
});

test.each(["day=2020-01-01", "day=21915", "day=2019-06-01..2020-06-30"])(
  "a Stata date is selected by %s",
  async (where) => {
    const options = { area: "quarter", value: "month", where: [where], method: "direct" } as const;
    const { areas } = await estimate(await open(fixture("dates.dta")), options);
    expect(areas.filter(({ direct }) => direct !== null).map(({ direct }) => direct)).toEqual([720]);
  },
);
