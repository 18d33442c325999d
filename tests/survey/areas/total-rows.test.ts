import { describe, expect, test } from "vitest";
import { simulate, validationSample } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { findSums } from "../../../src/survey/areas/sums.js";
import { isTotalName } from "../../../src/survey/areas/total-names.js";
import { open } from "../../io/helpers.js";
import { column, warningCodes } from "../../support/numbers.js";
import { districtRows, figures, messageOf, ofRecords, ofTable, peopleRows, without } from "../support.js";

const rows = districtRows();
const clean = figures(ofTable(rows));
const totalOf = (parts, district, region = "") => ({
  region,
  district,
  rate: 25,
  se: 1,
  people: parts.reduce((total, { people }) => total + people, 0),
});
const regions = [0, 4, 8].map((start) => rows.slice(start, start + 4));
const subtotals = regions.map((parts, i) => totalOf(parts, `R${i}`));
const nation = totalOf(rows, "Freedonia");

test.each([
  "TOTAL:",
  "North total",
  "Total général",
  "Insgesamt",
  "Ogółem",
  "Итого",
  "合計",
  "المجموع",
  "All districts",
  "EU27_2020",
])("%s is a total by its name", (name) => {
  const result = ofTable(without([{ ...nation, district: name }, ...rows], "people"));
  expect(figures(result)).toEqual(clean);
  expect(messageOf(result, "total-skipped")).toContain(name);
});

test.each(["Totana", "National City", "All Saints", "Jumla", "जम्मू", "Summerville", "EA10"])("%s is a place", (name) => {
  expect(isTotalName(name)).toBe(false);
});

describe("totals are found by arithmetic, in a column that no option names", () => {
  const layouts = {
    "in the middle": rows.toSpliced(5, 0, nation),
    "above their parts": regions.flatMap((parts, i) => [subtotals[i], ...parts]),
    "below their parts": [...regions.flatMap((parts, i) => [...parts, subtotals[i]]), nation],
    "under the nation": [nation, ...regions.flatMap((parts, i) => [subtotals[i], ...parts])],
    "together at the top": [nation, ...subtotals, ...rows],
    "together at the bottom": [...rows, ...subtotals],
  };
  test.each(Object.entries(layouts))("%s", (_, table) => {
    expect(figures(ofTable(without(table, "region")))).toEqual(clean);
    expect(ofTable(table, { keepTotals: true }).areas).toHaveLength(table.length);
    const rounded = table.map((row) => ({ ...row, people: 100 * Math.round(row.people / 100) }));
    if (table[0] === nation) expect(figures(ofTable(without(rounded, "region")))).toEqual(clean);
  });

  test("anywhere within their regions", () => {
    const table = regions.flatMap((parts, i) => parts.toSpliced(2, 0, totalOf(parts, `R${i}`, parts[0].region)));
    expect(figures(ofTable(table))).toEqual(clean);
  });
});

test("a row with no region that bears a region's name is its subtotal, and so is a NUTS code that begins others", () => {
  expect(figures(ofTable(without([...rows, { ...nation, district: "Coast" }], "people")))).toEqual(clean);
  const nuts = ["AT", "AT1", "AT11", "AT12", "AT2", "AT21", "MT"].map((geo, i) => ({ geo, rate: 9 + i, se: 1 }));
  expect(column(ofTable(nuts, { area: "geo" }), "area")).toEqual(["AT11", "AT12", "AT21", "MT"]);
});

test("a capital with about half the people is kept with a warning, and a small village called Alle without one", () => {
  const result = ofTable([{ ...nation, people: Math.round(nation.people * 1.01) }, ...rows]);
  expect([result.areas.length, warningCodes(result)]).toEqual([13, ["may-be-total"]]);
  const village = ofTable([{ ...rows[0], district: "Alle", people: 1900 }, ...rows]);
  expect([village.areas.length, warningCodes(village)]).toEqual([13, []]);
});

describe("a subtotal where the other areas have none", () => {
  const areasOf = (count, size) => {
    const random = createRandom(4);
    const people = () => Math.round(size * Math.exp(0.6 * random.normal()));
    return Array.from({ length: count }, (_, i) => ({
      district: `D${i}`,
      rate: 10 + (i % 7),
      se: 1,
      people: people(),
    }));
  };
  const sumOf = (areas, from, to, name) => without([totalOf(areas.slice(from, to), name)], "region")[0];

  test.each([10, 16])("is skipped at row %i, above or below its parts", (at) => {
    const areas = areasOf(40, 2e5);
    const result = ofTable(areas.toSpliced(at, 0, sumOf(areas, 10, 16, "London")));
    expect(figures(result)).toEqual(figures(ofTable(areas)));
    expect(messageOf(result, "total-skipped")).toContain("London");
  });

  test("draws a warning among smaller counts, unless a second one bears it out", () => {
    const areas = areasOf(100, 1e4);
    const one = areas.toSpliced(50, 0, sumOf(areas, 50, 56, "Kent"));
    expect(messageOf(ofTable(one), "may-be-total")).toMatch(/"Kent" is the sum of the rows next to it/);
    expect(figures(ofTable(one.toSpliced(10, 0, sumOf(areas, 10, 14, "Devon"))))).toEqual(figures(ofTable(areas)));
  });

  test("is not seen in counts that are all multiples of one number", () => {
    const areas = areasOf(40, 9).map((area) => ({ ...area, people: 100_003 * area.people }));
    expect(warningCodes(ofTable(areas.toSpliced(10, 0, sumOf(areas, 10, 16, "X"))))).toEqual([]);
  });
});

test("populations drawn at random have no totals", () => {
  const random = createRandom(1);
  for (let trial = 0; trial < 600; trial++) {
    const counts = Float64Array.from({ length: 4 + (trial % 40) }, () => Math.round(5e4 * Math.exp(random.normal())));
    expect(findSums(trial % 2 ? counts.sort() : counts, [...counts.keys()], []).totals).toEqual([]);
  }
});

test("what one file shows to be a total is no area of the other", () => {
  const [bare, frame] = [without([nation, ...rows], "people", "region"), without([nation, ...rows], "rate", "se")];
  expect(figures(ofTable(bare, { frame, population: "people" }))).toEqual(clean);
  expect(figures(ofTable([nation, ...rows], { frame: without(bare, "rate", "se") }))).toEqual(clean);
  expect(ofRecords(peopleRows(), { frame }).areas).toHaveLength(12);
});

test("a total known only by its name in another column is skipped, whatever that column's encoding", async () => {
  const text = "district,name,rate,se\n00,Total,20,1\n01,\xcc\xee\xf1\xea\xe2\xe0,10,2\n02,\xd2\xf3\xeb\xe0,30,2\n";
  const result = ofTable(await open(Buffer.from(text, "latin1")));
  expect([column(result, "area"), warningCodes(result)]).toEqual([["01", "02"], ["total-skipped"]]);
});

test("a file's last Total is kept on request", async () => {
  const text = "district,rate,se\nA,10,2\nB,30,2\nTotal,20,1\n";
  expect(ofTable(await open(text)).areas).toHaveLength(2);
  expect(ofTable(await open(text), { keepTotals: true }).areas).toHaveLength(3);
  expect(ofTable(await open(text, { rows: "1..4" })).areas).toHaveLength(3);
});

test("records, simulations and validation samples skip totals too", () => {
  const people = peopleRows();
  expect(figures(ofRecords(people.toSpliced(24, 0, { district: "D1 Total", poor: 7 })))).toEqual(
    figures(ofRecords(people)),
  );
  const table = [nation, ...rows].map((row) => ({ ...row, n: 5 }));
  const common = { area: "district", percent: true };
  const setting = { ...common, truth: "rate", threshold: 25, penalty: 5, compare: "direct", replications: 2 };
  expect(messageOf(simulate(table, setting), "total-skipped")).toContain("Freedonia");
  expect(column(validationSample(table, { ...common, estimate: "rate", areas: 12 }), "area")).not.toContain(
    "Freedonia",
  );
});
