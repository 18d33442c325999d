import { utils } from "@e965/xlsx";
import { strFromU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { columnsOf, open, read, workbook } from "../helpers.js";

const rows = [
  ["area", "x"],
  [1001, 0.176],
  [1003, 0.07],
];

test.each(["xlsx", "biff8"])("%s keeps the zeros and percent signs of a cell's format", async (type) => {
  const bytes = workbook({ Data: rows }, type, ({ Data }) => {
    Data.A2.z = Data.A3.z = "00000";
    Data.B2.z = Data.B3.z = "0%";
  });
  const { data, numbers } = await read(bytes);
  expect(data).toEqual({ area: ["01001", "01003"], x: [17.6, 7] });
  expect(numbers[0].percent).toBe(true);
});

test("a date or an uncalculated formula is not a number, and an error is a note", async () => {
  const withCell = (cell) =>
    read(workbook({ Data: [...rows, ["C", 1], ["D", 1]] }, "xlsx", ({ Data }) => (Data.B5 = cell)));
  await expect(withCell({ t: "n", v: 45_000, z: "d-mmm" })).rejects.toThrow(/row 5.*2023-03-15/);
  await expect(withCell({ t: "n", f: "B2*2" })).rejects.toThrow(/row 5.*=B2\*2/);
  expect((await withCell({ t: "e", v: 7 })).numbers[0].marks.get(3).note).toMatch("#DIV/0!");
});

test.each(["", "<v/>", "<v></v>"])("a formula saved with the result %j is not 0", async (result) => {
  const files = unzipSync(workbook({ Data: rows }));
  const path = "xl/worksheets/sheet1.xml";
  files[path] = Buffer.from(strFromU8(files[path]).replace("<v>0.07</v>", `<f>B2*2</f>${result}`));
  await expect(read(zipSync(files))).rejects.toThrow(/row 3.*=B2\*2/);
});

test("a cell merged down a column belongs to each row", async () => {
  const bytes = workbook({ Data: [...rows, [null, 3]] }, "xlsx", ({ Data }) => {
    Data["!merges"] = [utils.decode_range("A3:A4")];
  });
  expect((await read(bytes)).data.area).toEqual(["1001", "1003", "1003"]);
});

test("the one sheet with a table is chosen, and two are a question", async () => {
  expect((await read(workbook({ Cover: [["About these data"]], Data: rows }))).codes).toEqual(["sheet-chosen"]);
  const two = workbook({ Old: rows, New: [rows[0], ["Z", 9]] });
  await expect(read(two)).rejects.toThrow(/"Old", "New".*`sheet`/);
  for (const sheet of ["new", "2"]) expect((await read(two, { sheet })).data.x).toEqual([9]);
  await expect(read(two, { sheet: "Next" })).rejects.toThrow(/no sheet "Next"/);
});

test("years stacked under two header rows are refused, then read by block with their flags", async () => {
  const block = (year) => [
    ["a survey"],
    ["date", `year ${year}`],
    [],
    ["Area", "T1:1 (All people)", null, null, "T1:2 (Unemployed people)"],
    [null, "number", "Flags", "conf", "number", "Flags", "conf"],
    ["North", 900, null, 90, year, "u", 20],
    ["South", 800, null, 80, "!", null, "!"],
    [],
    ["! Not available."],
    [],
  ];
  const bytes = workbook({ Data: [...block(1), ...block(2)] });
  await expect(open(bytes)).rejects.toThrow(/stacks 2 tables.*`rows: "4\.\.7"`.*`rows: "14\.\.17"` {2}"date, year 2"/s);
  for (const range of ["14..17", "11.."]) {
    const { data, numbers } = columnsOf(await open(bytes, { rows: range }), ["Area"], ["T1:2 number", "T1:1 conf"]);
    expect(data).toEqual({ Area: ["North", "South"], "T1:2 number": [2, null], "T1:1 conf": [90, 80] });
    expect([...numbers[0].marks.values()].map((mark) => mark.kind)).toEqual(["flag", "no-number"]);
  }
});

test("a changed byte fails the checksum, and a huge workbook is refused before it is unpacked", async () => {
  const stored = Buffer.from(zipSync(unzipSync(workbook({ Data: rows })), { level: 0 }));
  const changed = Buffer.from(stored);
  changed.write("9", changed.indexOf("0.176") + 2);
  await expect(read(changed)).rejects.toThrow(/checksum/);
  stored.writeUInt32LE(2 ** 30, stored.indexOf("PK\x01\x02") + 24);
  await expect(read(stored)).rejects.toMatchObject({ code: "limit-exceeded" });
});

test.each(["xlsx", "ods", "biff8", "xlsb"])("in %s, a merged block gives its text to each cell", async (type) => {
  const grid = [
    ["region", "area", "x", "se"],
    ["North", "A", 1, 5],
    ["City", null, 2, 6],
    [null, null, 3, null],
    [],
    ["These figures are provisional, and will be revised."],
  ];
  const bytes = workbook({ Data: grid }, type, ({ Data }) => {
    Data["!merges"] = ["A6:D7", "C4:D4", "A3:B4"].map(utils.decode_range);
  });
  const { data, codes } = columnsOf(await open(bytes), ["region", "area"], ["se"]);
  expect(data).toEqual({ region: ["North", "City", "City"], area: ["A", "City", "City"], se: [5, 6, null] });
  expect(codes).toEqual(["notes-skipped"]);
});
