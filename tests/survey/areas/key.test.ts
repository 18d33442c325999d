import { expect, test } from "vitest";
import { validate } from "../../../src/index.js";
import { featureCodes } from "../../../src/io/geo/feature-codes.js";
import { open } from "../../io/helpers.js";
import { column, refusal, warningCodes } from "../../support/numbers.js";
import { districtRows, figures, messageOf, ofRecords, ofTable, peopleRows } from "../support.js";

const people = peopleRows();
const renamed = (rows, names) => rows.map((row) => ({ ...row, district: names[row.district] ?? row.district }));
const namesakes = renamed(people, { D1: "Central", D5: "Central" });

test("clean files draw no warning", () => {
  expect(warningCodes(ofRecords(people, { strata: "region" }))).toEqual([]);
  expect(warningCodes(ofTable(districtRows(), { population: "people" }))).toEqual([]);
});

test("several columns make one key, in the records, the frame and a validation", () => {
  const joined = namesakes.map((row) => ({ ...row, district: `${row.region} / ${row.district}` }));
  const frame = renamed(districtRows(), { D1: "Central", D5: "Central" });
  const result = ofRecords(namesakes, { area: ["region", "district"], frame, population: "people" });
  expect(figures(result).toSorted()).toEqual(figures(ofRecords(joined)).toSorted());
  expect(result.areas[4]).toMatchObject({ area: "Coast / Central", population: frame[4].people });
  const against = namesakes.map((row) => ({ ...row, size: 500 }));
  const options = { against, againstArea: "region,district", againstValue: "poor", againstFpc: "size" };
  expect(validate(result.areas, options).areas).toHaveLength(12);
});

test("a name that holds a comma is one column", () => {
  const rows = districtRows().map((row) => ({ ...row, "name, short": row.district }));
  expect(ofTable(rows, { area: "name, short" }).areas[0].area).toBe("D1");
  expect(ofTable(rows, { area: "region,name, short" }).areas[0].area).toBe("North / D1");
});

test("a map is joined by the properties that hold the key's parts", () => {
  const features = [1, 2].map((id) => ({
    properties: { id, NAME_2: "Central", NAME_1: id === 1 ? "North" : "Coast" },
  }));
  const areas = ["Coast / Central", "North / Central"];
  for (const key of [undefined, "NAME_1,NAME_2"])
    expect(featureCodes({ name: "map", features }, areas, key).codes).toEqual(areas.toReversed());
});

test("one name in two regions draws a warning, and so do districts numbered within regions", () => {
  expect(messageOf(ofRecords(namesakes), "one-name-for-two-areas")).toMatch(
    /"Central".*"North", "Coast".*region,district/,
  );
  const numbered = people.map((row) => ({ ...row, district: Number(row.district.slice(1)) % 4 }));
  expect(warningCodes(ofRecords(numbered))).toContain("one-name-for-two-areas");
  const crossed = people.map(({ region, ...row }, i) => ({ ...row, type: i % 3 }));
  expect(warningCodes(ofRecords(crossed, { strata: "type" }))).toEqual([]);
});

test.each(["NA", "#N/A", "Don't know", "Ne sait pas", "-9", "."])(
  "%s is an unknown area, unless it is kept",
  (code) => {
    const rows = renamed(people, { D12: code });
    expect(figures(ofRecords(rows))).toEqual(figures(ofRecords(renamed(people, { D12: "" }))));
    expect(messageOf(ofRecords(rows), "unknown-area")).toMatch(/24 rows count toward no area/);
    expect(column(ofRecords(rows, { keepCodes: true }), "area")).toContain(code);
    expect(ofTable(renamed(districtRows(), { D12: code })).areas).toHaveLength(11);
  },
);

test("NA among initials is Namibia, and Nan and DK-81 are places", () => {
  const table = (codes) => codes.map((district, i) => ({ district, rate: 10 + i, se: 1 }));
  expect(warningCodes(ofTable(table(["BW", "DK", "NA", "ZA"])))).toEqual(["area-may-be-unknown"]);
  expect(column(ofTable(table(["Nan", "DK-81", "Trat"])), "area")).toEqual(["Nan", "DK-81", "Trat"]);
});

test("codes that a spreadsheet rounded are refused in records, and named in a table", () => {
  const names = { D1: "1.7031E+10" };
  expect(refusal(() => ofRecords(renamed(people, names))).message).toMatch(/scientific notation/);
  expect(warningCodes(ofTable(renamed(districtRows(), names)))).toEqual(["rounded-codes"]);
  expect(warningCodes(ofRecords(renamed(people, { D1: "1e+05" })))).toEqual([]);
});

test("codes that went through a column of numbers still match", () => {
  const rows = ["01001", "100000", "2003"].map((district) => ({ district, rate: 10, se: 1 }));
  const frame = ["1001.0", "1e+05", "2,003", "7.0"].map((district) => ({ district }));
  expect(column(ofTable(rows, { frame }), "area")).toEqual(["01001", "100000", "2003", "7"]);
});

test("Eurostat's packed column gives its dimensions", async () => {
  const lines = ["A,T,2020,BE\t5.1 \t1", "A,F,2020,BE\t6 u\t1", "A,T,2020,NL\t: c\t:", "A,T,2010,NL\t9\t1"];
  const table = await open(`freq,sex,year,geo\\TIME_PERIOD\trate \tse\n${lines.join("\n")}\n`);
  const result = ofTable(table, { area: "geo", where: ["sex=T", "year>2015"] });
  expect(figures(result)).toEqual([
    ["BE", 5.1, 1],
    ["NL", null, null],
  ]);
  expect(warningCodes(result)).toContain("column-unpacked");
});
