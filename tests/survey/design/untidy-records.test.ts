import { expect, test } from "vitest";
import { refusal, warningCodes } from "../../support/numbers.js";
import { figures, messageOf, ofRecords, peopleRows } from "../support.js";

const people = peopleRows();
const clean = figures(ofRecords(people));

test("any of several answers makes a yes, and each must occur", () => {
  const rows = people.map((row, i) => ({ ...row, reads: row.poor ? ["no", "a little, slowly"][i % 2] : "yes" }));
  expect(figures(ofRecords(rows, { value: "reads", equals: ["no", "a little, slowly"] }))).toEqual(clean);
  expect(refusal(() => ofRecords(rows, { value: "reads", equals: ["no", "nein"] })).message).toMatch(
    /no row has "nein"/,
  );
  expect(ofRecords(rows, { value: "reads", equals: ["no"] }).provenance.options.equals).toBe("no");
});

test.each(["", "NA"])("rows of non-respondents, filled with %j, are no part of the sample", (blank) => {
  const absent = { region: "North", district: "D1", village: blank, weight: blank, poor: blank };
  const rows = [absent, ...people.toSpliced(30, 0, absent)];
  for (const design of [{ strata: "region" }, { cluster: undefined }]) {
    const result = ofRecords(rows, design);
    expect(figures(result)).toEqual(figures(ofRecords(people, design)));
    expect(warningCodes(result)).toEqual(["non-respondents"]);
  }
});

test("a respondent still needs a cluster", () => {
  expect(refusal(() => ofRecords(people.with(0, { ...people[0], village: "" }))).message).toMatch(/names no cluster/);
  expect(warningCodes(ofRecords(people.with(0, { ...people[0], village: "NA" })))).toEqual([
    "design-code-may-be-missing",
  ]);
});

test("a code among the outcomes is named, also under a threshold, unless it is declared, kept or filtered out", () => {
  const rows = people.map((row) => (row.age < 10 ? { ...row, height: 9998 } : row));
  const codes = (options) => warningCodes(ofRecords(rows, { value: "height", ...options }));
  expect([codes({}), codes({ below: 160 })]).toEqual([["looks-like-missing-code"], ["looks-like-missing-code"]]);
  expect([codes({ keepCodes: true }), codes({ where: "age>=10" })]).toEqual([[], []]);
  expect(messageOf(ofRecords(rows, { value: "height", missing: "9998,9989" }), "missing-code-unused")).toMatch(
    /no value is "9989",/,
  );
});

test("a top-coded outcome counts as its bound, and as above a threshold at that bound", () => {
  const coded = (top) => people.map((row) => ({ ...row, height: row.height >= 180 ? top : row.height }));
  const read = (top, options = {}) => figures(ofRecords(coded(top), { value: "height", ...options }));
  expect(read("180+")).toEqual(read(180));
  expect(read("180+", { above: 180 })).toEqual(read(181, { above: 180 }));
});
