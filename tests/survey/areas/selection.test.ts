import { expect, test } from "vitest";
import { column, refusal } from "../../support/numbers.js";
import { figures, messageOf, ofRecords, ofTable, peopleRows } from "../support.js";

const people = peopleRows();

test.each([
  [["age=15..64"], (age) => age >= 15 && age <= 64],
  [["age>15", "age <= 64"], (age) => age > 15 && age <= 64],
  [["age>=15", "age<64"], (age) => age >= 15 && age < 64],
  [["age=..20", "age=60..", "age=40"], (age) => age <= 20 || age >= 60 || age === 40],
  [["age!=30..50"], (age) => age < 30 || age > 50],
])("%j is a domain of the whole design", (where, holds) => {
  const flagged = people.map((row) => ({ ...row, kept: Number(holds(row.age)) }));
  expect(figures(ofRecords(people, { where }))).toEqual(figures(ofRecords(flagged, { where: "kept=1" })));
});

const kept = (cells, where, name = "x") => {
  const rows = cells.map((cell, district) => ({ district, rate: 10, se: 1, [name]: cell }));
  return ofTable(rows, { where });
};

test("a top-coded age counts as its bound, and cells with no number are reported", () => {
  const result = kept([20, "95+", "", "refused", 70], "x>=65");
  expect(column(result, "area")).toEqual(["1", "4"]);
  expect(messageOf(result, "no-number-to-compare")).toMatch(/2 rows.*"refused"/);
});

test("dates compare to as many places as the bound has", () => {
  const dates = ["2019-12-31", "2020-01-01", "2020-03-31 14:00:00", "2020-04-01"];
  expect(column(kept(dates, "x=2020-01..2020-03"), "area")).toEqual(["1", "2"]);
  expect(refusal(() => kept(["1/2/2020"], "x>2020-01-01")).message).toMatch(/holds "1\/2\/2020"/);
});

test("names and values that look like conditions are taken as they are", () => {
  expect(column(kept(["0..14", "15..64"], "x=15..64"), "area")).toEqual(["1"]);
  expect(column(kept(["no", "yes"], "age>=65=yes", "age>=65"), "area")).toEqual(["1"]);
  expect(column(kept(["<5", "5+"], "x=<5"), "area")).toEqual(["0"]);
});

test.each([
  ["x=64..15", /lower end first/],
  ["x=15-64", /For a range, write 15\.\.64/],
  ["x>old", /takes a number/],
  ["x", /COL=VALUE/],
  ["x>100", /no row meets/],
])("%s is refused", (where, message) => {
  expect(refusal(() => kept([20, 30], where)).message).toMatch(message);
});
