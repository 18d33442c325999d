import { expect, test } from "vitest";
import { chunked, columnsOf, faultOf, fixture, open, textsOf } from "../helpers.js";

test.each(["kinds.xpt", "kinds.sas7bdat"])("%s keeps its numbers, missing values, dates and text", async (name) => {
  expect(await textsOf(name)).toEqual({
    a_rather_long_name: ["-1.5", "1e-30", "0", "9007199254740991"],
    special: [null, null, null, "1"],
    date: ["2020-02-29", "1959-12-31", null, "1960-01-01"],
    time: ["2020-07-01 00:30:00", "1950-01-01 23:59:59", null, "1999-12-31 12:00:01"],
    text: ["Côte", null, "b", "東京"],
  });
  expect((await open(fixture(name))).descriptions[0]).toBe("A long label. ".repeat(5).trim());
});

test.each(["runs-char.sas7bdat", "runs-binary.sas7bdat"])("the packed rows of %s are the CSV file's", async (name) => {
  expect(await textsOf(name)).toEqual(await textsOf("runs.csv"));
});

test.each(["deleted.sas7bdat", "deleted-char.sas7bdat"])("the deleted rows of %s are left out", async (name) => {
  expect((await textsOf(name)).x.map(Number)).toEqual([1, 3, 4, 5, 6, 7, 8, 10, 12]);
});

test("a data set that has fewer rows than it states is an error", async () => {
  const bytes = Buffer.from(fixture("runs-binary.sas7bdat"));
  bytes[bytes.indexOf(Buffer.from("f7f7f7f7", "hex")) + 24]++;
  expect((await faultOf(bytes)).message).toMatch(/has 12 rows, but says that it has 13/);
});

test("the blanks that fill a transport file's last record are not rows", async () => {
  expect(await textsOf("narrow.xpt")).toEqual({ x: ["1", "2", "3"] });
});

test("the data sets of one transport file are chosen by name", async () => {
  const both = Buffer.concat([fixture("narrow.xpt"), fixture("survey-5.xpt").subarray(240)]);
  await expect(open(both)).rejects.toThrow(/several tables: "NARROW", "SURVEY"/);
  expect(columnsOf(await open(both, { sheet: "narrow" }), [], ["x"]).data.x).toEqual([1, 2, 3]);
  expect(columnsOf(await open(both, { sheet: "2" }), ["area"]).rows).toBe(60);
});

test.each(["survey-5.xpt", "survey-8.xpt", "survey.sas7bdat", "survey-32-big-char.sas7bdat"])(
  "%s is read from a pipe, and is an error when it is cut",
  async (name) => {
    const bytes = fixture(name);
    expect(columnsOf(await open(chunked(bytes, 7, { name, once: true })), ["area"]).rows).toBe(60);
    for (const end of [100, 300, 700, bytes.length - 80, bytes.length - 1])
      expect((await faultOf(bytes.subarray(0, end))).code, `${end}`).toBe("malformed-file");
  },
);

test("SAS's other files are named for what they are", async () => {
  expect((await faultOf("**COMPRESSED** ".repeat(20))).message).toMatch(/PROC CPORT/);
  const catalogue = Buffer.from(fixture("survey.sas7bdat"));
  catalogue[15] = 0x63;
  expect((await faultOf(catalogue)).message).toMatch(/catalogue of formats/);
});
