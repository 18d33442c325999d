import { read as readBook, utils } from "@e965/xlsx";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { workbookBytes } from "../../../src/io/write/workbook.js";
import { columnsOf, open } from "../helpers.js";

const names = ["01001", "=1+1", "+A", "-B", "@C", "a<b & _x0041_ \x01", "字😀"];
const result = {
  tables: [
    { name: "results", rows: names.map((area, at) => ({ area, estimate: at / 7, directSe: null, impasse: at < 1 })) },
  ],
  summary: { betweenVariance: 0.25, coefficients: [{ name: "rural", estimate: 1.5, se: 0.5 }] },
  warnings: [{ code: "a-code", message: "A warning.", areas: ["01001", "@C"] }],
  provenance: { inputs: [{ name: "in.csv", sha256: "00ff" }] },
};

test("another program reads every value as it was", async () => {
  const book = readBook(await workbookBytes(result));
  const sheet = (name) => utils.sheet_to_json(book.Sheets[name], { header: 1, defval: null });
  expect(book.SheetNames).toEqual(["Results", "Summary", "Warnings", "Provenance"]);
  expect(sheet("Results")).toEqual([
    ["Area", "Estimate", "Direct SE", "Impasse"],
    ...names.map((area, at) => [area, at / 7, null, at < 1 ? "yes" : "no"]),
  ]);
  expect(book.Sheets.Results.B3.w).toBe("0.143");
  expect(sheet("Summary").slice(1)).toEqual([
    ["Between variance", 0.25],
    ["Coefficients › rural › Estimate", 1.5],
    ["Coefficients › rural › SE", 0.5],
  ]);
  expect(sheet("Warnings")[1]).toEqual(["A warning.", "a-code", "01001, @C"]);
  expect(sheet("Provenance")[1]).toEqual(["Inputs › in.csv › SHA-256", "00ff"]);
});

test("a long warning gets a row tall enough to show it", async () => {
  const warnings = [...result.warnings, { code: "long", message: "word ".repeat(80) }];
  const book = readBook(await workbookBytes({ ...result, warnings }), { cellStyles: true });
  const [, brief, long] = book.Sheets.Warnings["!rows"];
  expect(brief).toBeUndefined();
  expect(long.hpt).toBeGreaterThanOrEqual((15 * 400) / book.Sheets.Warnings["!cols"][0].width);
});

test("it has a frozen header, no formulas and no clock time, and is itself an input", async () => {
  const bytes = await workbookBytes(result);
  const xml = strFromU8(unzipSync(bytes)["xl/worksheets/sheet1.xml"]);
  expect(xml).toContain('state="frozen"');
  expect(xml).not.toContain("<f>");
  expect(1980 + (Buffer.from(bytes).readUInt16LE(12) >> 9)).toBe(2000);
  expect(await workbookBytes(result)).toEqual(bytes);
  expect(columnsOf(await open(bytes), ["area"], ["estimate"]).data.area).toEqual(names);
});
