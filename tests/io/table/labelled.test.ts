import { describe, expect, test } from "vitest";
import { readColumns } from "../../../src/io/table/columns.js";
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
