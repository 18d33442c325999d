import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { bytesOf, columnsOf, fixture, open, read } from "../helpers.js";

const relationships = (...pairs) =>
  `<Relationships>${pairs.map(([type, target], at) => `<Relationship Id="r${at}" Type="x/${type}" Target="${target}"/>`).join("")}</Relationships>`;
const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;

/** A workbook with none of its parts in the usual place, under a header of `area` and `x`. */
function xlsx(rows: string, texts = "", encode = bytesOf): Uint8Array {
  const parts = {
    "_rels/.rels": relationships(["officeDocument", "/book/Main.xml"]),
    "book/main.xml":
      '<workbook><sheets><sheet name="Data" r:id="r0"/><sheet name="Module1" r:id=""/></sheets></workbook>',
    "book/_rels/main.xml.rels": relationships(["worksheet", "../one.xml"], ["sharedStrings", "words.xml"]),
    "one.xml": `<worksheet><sheetData><row>${text("area")}${text("x")}</row>${rows}</sheetData></worksheet>`,
    "book\\words.xml": `<sst>${texts}</sst>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, encode(xml)])), { level: 1 });
}

test("the parts are found by their relationships, in UTF-8 or UTF-16", async () => {
  const texts = "<si/><si><r><t>東</t></r><r><rPr><b/></rPr><t>京_x0021_</t></r><rPh><t>とう</t></rPh></si>";
  const rows = '<row><c t="s"><v>1</v></c><c><v>1.5</v></c></row><row r="3"><c r="B3" t="b"><v>1</v></c></row>';
  for (const encode of [bytesOf, (xml) => Buffer.from(`\ufeff${xml}`, "utf16le")]) {
    const { data } = await read(xlsx(rows, texts, encode), {}, { yesNo: true });
    expect(data).toEqual({ area: ["東京!", null], x: [1.5, 1] });
  }
});

test("a code above 2^53 keeps its digits", async () => {
  const { data } = await read(xlsx("<row><c><v>617700169958293503</v></c><c><v>1E+20</v></c></row>"));
  expect(data).toEqual({ area: ["617700169958293503"], x: [1e20] });
});

test("a long list of shared texts is read to its end, and no further", async () => {
  const texts = Array.from({ length: 75_000 }, (_, at) => `<si><t>A${at}</t></si>`).join("");
  const rows = (indices) => indices.map((at) => `<row><c t="s"><v>${at}</v></c><c><v>1</v></c></row>`).join("");
  const indices = [0, 65_535, 65_536, 69_631, 69_632, 74_999];
  expect((await read(xlsx(rows(indices), texts))).data.area).toEqual(indices.map((at) => `A${at}`));
  await expect(read(xlsx(rows([75_000]), texts))).rejects.toThrow(/text of one of its cells is missing/);
});

test("a second table far down is found by the scan", async () => {
  const row = `<row>${text("A")}<c><v>1</v></c></row>`;
  const bytes = xlsx(`${row.repeat(10_100)}<row>${text("area")}${text("x")}</row>${row}`);
  await expect(read(bytes)).rejects.toThrow(/stacks 2 tables.*row 10102/);
});

test("openpyxl's formulas have no results, which matters only in the columns that are used", async () => {
  const table = await open(fixture("openpyxl-formulas.xlsx"));
  expect(columnsOf(table, ["area"], ["x"]).data.x).toEqual([1, 2]);
  expect(() => columnsOf(table, [], ["double"])).toThrow(/row 2, column "double": "=B2\*2" is a formula/);
  expect(() => columnsOf(table, ["answer"])).toThrow(/row 3, column "answer": "=D2" is a formula/);
});

test("XlsxWriter's zeros are no results, but results that were given to it are", async () => {
  const table = await open(fixture("xlsxwriter-formulas.xlsx"));
  expect(() => columnsOf(table, [], ["double"])).toThrow(/row 2, column "double".*every formula/);
  expect(columnsOf(table, [], ["x", "given"]).data).toEqual({ x: [1, 2], given: [0, 1] });
});

test("a formula whose result is empty text is an empty cell", async () => {
  const rows = `<row>${text("A")}<c t="str"><f>""</f><v></v></c></row><row>${text("B")}<c><v>2</v></c></row>`;
  expect((await read(xlsx(rows))).data.x).toEqual([null, 2]);
});
