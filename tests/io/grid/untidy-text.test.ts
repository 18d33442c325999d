import { describe, expect, test } from "vitest";
import { chunked, columnsOf, open, read } from "../helpers.js";

const clean = { area: ["01", "02", "03"], x: [1.5, 20, 1300.25] };
const body = "01,1.5,a\n02,20,b\n03,1300.25,c\n";
const table = `area,x,kind\n${body}`;

describe("a file as people save it gives the clean file's values, and says what was skipped", () => {
  test.each([
    ["padded names", ` Area , X ,KIND\n${body.replaceAll(",", ", ")}`, []],
    ["a title", `Poverty by district\n\n${table}`, ["title-skipped"]],
    ["a padded title", `Poverty by district,,\n,,\n${table}`, ["title-skipped"]],
    ["a title with commas", `Poverty, by district, by year, in percent\n${table}`, ["title-skipped"]],
    ["details of the export", `Exported,2024-05-01\nVersion,2\n\n${table}`, ["title-skipped"]],
    [
      "details as wide as the table",
      "Exported,May\nBy,the office\n\narea,x\n01,1.5\n02,20\n03,1300.25",
      ["title-skipped"],
    ],
    ["comments", `# made by a script, in May, 2024\n${table}`, ["title-skipped"]],
    ["Excel's separator line", `sep=;\n${table.replaceAll(",", ";")}`, []],
    ["labels", `area,x,kind\nGeography,Estimate!!Total,Kind\n${body}`, ["second-header-row"]],
    ["units", `area,x,kind\n,%,\n${body}`, ["second-header-row"]],
    ["dashes for units", `area,x,kind\n,-,\n${body}`, ["second-header-row"]],
    ["groups above the names", `,Results,\n${table}`, ["title-skipped"]],
    ["blank rows", table.replace("\n02", "\n\n,,\n02"), ["blank-rows-skipped"]],
    ["trailing separators", table.replaceAll("\n", ",\n"), []],
    ["trailing separators on the data alone", `area,x,kind\n${body.replaceAll("\n", ",,\n")}`, []],
    ["bare separators below", `${table},,\n,,\n\x1a`, []],
    ["footnotes", `${table}\n* provisional\nAll figures are rounded.\n`, ["notes-skipped"]],
    ["a source as wide as the table", `${table}Source: a survey, 2024, table 3\n`, ["notes-skipped"]],
    ["a padded footnote", `${table}Figures may not add up because of rounding,,\n`, ["notes-skipped"]],
    ["a total", `${table}Total,1321.75,\n`, ["total-skipped"]],
    ["decimal commas", "area;x\n01;1,5\n02;20\n03;1.300,25\n", []],
    ["spaces between thousands", "area|x\n01|1,5\n02|20\n03|1\u00a0300,25\n", []],
    ["other ways to write numbers", 'area,x\n01,+15e-1\n02,２０\n03,"$1,300.25"\n', []],
    ["an unnamed index", ",area,x\n0,01,1.5\n1,02,20\n2,03,1300.25\n", []],
  ])("%s", async (_, text, notices) => {
    const { data, codes } = await read(text);
    expect(data).toEqual(clean);
    expect(codes).toEqual(notices);
  });

  test("years may be column names", async () => {
    const { data } = columnsOf(await open("Rates\narea,2019,2020\nA,1,2\nB,3,4\n"), ["area"], ["2020"]);
    expect(data[2020]).toEqual([2, 4]);
  });

  test("an area with no figures is kept, even as the last row", async () => {
    expect((await read(`${table}04,,\n`)).data.area).toEqual(["01", "02", "03", "04"]);
  });

  test("a first record with remarks is not a row of labels", async () => {
    const text = `area,why,how,x\nA,moved,by post,yes\n${"B,NA,NA,no\n".repeat(4)}`;
    expect((await read(text, {}, { yesNo: true })).data.x).toEqual([1, 0, 0, 0, 0]);
  });

  test("each guess can be overridden", async () => {
    expect((await read(`${table}Total,9,\n`, { rows: "1..5" })).rows).toBe(4);
    expect((await read("area,x\n,refused\nB,1\n", { headerRows: 1 }, { missing: ["refused"] })).rows).toBe(2);
    expect((await read("area:x\nA:1\n", { delimiter: ":" })).data.x).toEqual([1]);
    expect((await open("A,B\nB,C\n", { headerRows: 0 })).columns).toEqual(["column 1", "column 2"]);
  });

  test("stacked tables are refused, and read one block at a time", async () => {
    const text = `Year 1\n${table}\nYear 2\narea,x,kind\n01,7,a\n`;
    await expect(read(text)).rejects.toThrow(/stacks 2 tables.*`rows: "2\.\.5"` {2}"Year 1".*`rows: "8\.\.9"`/s);
    expect((await read(text, { rows: "2..5" })).data).toEqual(clean);
    expect((await read(text, { rows: "8.." })).data.x).toEqual([7]);
  });
});

describe("a faulty row is never taken for a footnote or a header", () => {
  test.each([
    [`${table}04,2`, "malformed-file", /line 5.*2 fields, but the header has 3/],
    [`${table}04`, "malformed-file", /line 5.*cut short/],
    [`${table}\n04,2\n`, "malformed-file", /line 6/],
    [table.replace("02,20,b", "02,20"), "malformed-file", /line 3/],
    [table.replace("01,1.5,a", "01,1.5"), "malformed-file", /line 2/],
    [table.replace("1.5", "1,5"), "malformed-file", /line 2.*4 fields/],
    [`${table}04,2,5,d\n`, "malformed-file", /line 5.*quotes/],
    [table.replace("1.5", "none"), "invalid-value", /line 2, column "x": "none" is not a number/],
    ["area,x,y\nA,about 5,2\nB,1,2\nC,1,2\n", "invalid-value", /line 2/],
    ["area,x,y\nA,withheld,withheld\nB,1,2\nC,1,2\n", "invalid-value", /line 2/],
    [`${table}04,1.2.3,d\n`, "invalid-value", /line 5/],
    [`${table}04,(1.5),d\n`, "invalid-value", /write -1\.5/],
    [`${table}04,Inf,d\n`, "invalid-value", /line 5/],
    [`${table}04,1e999,d\n`, "invalid-value", /line 5/],
    [`${table}04,12²,d\n`, "invalid-value", /line 5/],
    [table.replace("02", '"02'), "malformed-file", /line 3: the quote/],
    ['area,x\n"A,1\n"B",2\n', "malformed-file", /line 2: the quote/],
    ["", "empty-file", /is empty/],
    ["\ufeff\n \n", "empty-file", /is empty/],
    ["area,x\n", "empty-file", /no rows/],
    ["area,y\nA,1\n", "unknown-column", /no column "x", which `flag` names/],
    ["area,x,x\nA,1,2\n", "ambiguous-input", /columns 2, 3/],
    [`area,x\n"${"a".repeat(2 ** 20 + 9)}",1\n`, "limit-exceeded", /line 2.*1 MB/],
    [`area,x${",c".repeat(50_000)}\n`, "limit-exceeded", /50,000 columns/],
  ])("case %#", async (text, code, message) => {
    await expect(read(text)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test("rows swallowed by two stray quotes are reported", async () => {
    expect((await read('area,kind,x\nA,"a,1\nB,b",2\nC,c,3\n')).codes).toEqual(["rows-inside-quotes"]);
  });
});

describe("encodings", () => {
  const text = "area,x\nCôte,1\n";
  const latin = (content) => Buffer.from(content, "latin1");

  test("UTF-16 needs no mark", async () => {
    const little = Buffer.from(text, "utf16le");
    for (const bytes of [little, Buffer.from(little).swap16()]) {
      expect((await read(chunked(bytes, 3))).data.area).toEqual(["Côte"]);
    }
  });

  test("Western text is a reported guess, and any other a question", async () => {
    const { data, codes } = await read(latin("area,x\nC\xf4te d\x92Or,1\n"));
    expect([data.area, codes]).toEqual([["Côte d’Or"], ["encoding-guessed"]]);
    const stray = Buffer.concat([latin("area,x\n\xc9 "), Buffer.from("Côté,1\n")]);
    expect((await read(stray)).data.area).toEqual(["É Côté"]);
    const cyrillic = latin("area,x\n\xcc\xee\xf1\xea\xe2\xe0,1\n");
    await expect(read(cyrillic)).rejects.toThrow(/line 2.*`encoding`/);
    expect((await read(cyrillic, { encoding: "windows-1251" })).data.area).toEqual(["Москва"]);
    await expect(read(latin(text), { encoding: "utf-8" })).rejects.toThrow(/not valid utf-8/);
  });
});

test.each(["Survey of 2024\n", "Survey of 2024\n\n", "Table,Literacy\nUnit,People\n\n"])(
  "under the title %j, columns named n and yes are still the header",
  async (title) => {
    const table = await open(`${title}code,yes,n\n101,3,20\n102,9,30\n103,1,25\n104,4,40\n`);
    const { data, codes } = columnsOf(table, ["code"], ["yes", "n"]);
    expect(data).toEqual({ code: ["101", "102", "103", "104"], yes: [3, 9, 1, 4], n: [20, 30, 25, 40] });
    expect(codes).toEqual(["title-skipped"]);
  },
);

test("codes that differ only in their zeros stay apart, whatever their length", async () => {
  const codes = ["0", "00", "1", "01", "10", "000001", "0000001", "999999", "1999999", "4294967297", "1a", "1"];
  const table = await open(`area,x\n${[...codes, ...codes].map((code) => `${code},1\n`).join("")}`);
  const { data, texts } = columnsOf(table, ["area"]);
  expect(data.area).toEqual([...codes, ...codes]);
  expect(texts[0].levels).toEqual([...new Set(codes)]);
});
