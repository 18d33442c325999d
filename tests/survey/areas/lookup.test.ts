import { expect, test } from "vitest";
import { simulate, validate } from "../../../src/index.js";
import { refusal, warningCodes } from "../../support/numbers.js";
import { figures, messageOf, ofRecords, peopleRows, without } from "../support.js";

const people = peopleRows();
const bare = without(people, "district");
const lookup = [
  ...new Map(people.map(({ village, district, region }) => [village, { village, district, region }])).values(),
];
const clean = figures(ofRecords(people));

test("the area comes from the lookup, which the result records", () => {
  const result = ofRecords(bare, { lookup: lookup.toReversed(), strata: "region" });
  expect(figures(result)).toEqual(figures(ofRecords(people, { strata: "region" })));
  expect([warningCodes(result), result.provenance.inputs.map(({ role }) => role)]).toEqual([[], ["data", "lookup"]]);
});

test("numbers come from it too, over more records than one batch holds", () => {
  const many = Array.from({ length: 20 }, () => people).flat();
  const weightOf = ({ village }) => 10 + village;
  const given = ofRecords(
    many.map((row) => ({ ...row, weight: weightOf(row) })),
    { where: "weight<40" },
  );
  const weights = lookup.map((row) => ({ village: row.village, weight: weightOf(row) }));
  expect(figures(ofRecords(without(many, "weight"), { lookup: weights, where: "weight<40" }))).toEqual(figures(given));
});

test("the key may have another name, another spelling or several columns", () => {
  const renamed = lookup.map(({ village, district }) => ({ id: `00${village}.0`, district }));
  expect(figures(ofRecords(bare, { lookup: renamed, lookupBy: "village:id" }))).toEqual(clean);
  const within = (rows) => rows.map((row) => ({ ...row, local: row.village % 12 }));
  const nested = without(within(lookup), "village");
  expect(figures(ofRecords(within(bare), { lookup: nested, lookupBy: "region,local" }))).toEqual(clean);
  expect(refusal(() => ofRecords(within(bare), { lookup: nested, lookupBy: "local" })).message).toMatch(
    /also on row 1, with other/,
  );
});

test("records that it lacks are counted, and a column that both have must agree", () => {
  expect(messageOf(ofRecords(bare, { lookup: lookup.slice(1) }), "not-in-lookup")).toMatch(/^8 records.*"1"/);
  const moved = lookup.with(0, { ...lookup[0], district: "D2" });
  expect(refusal(() => ofRecords(people, { lookup: moved })).message).toMatch(/"D1" differs from "D2"/);
  expect(refusal(() => ofRecords(bare, { lookup: [{ village: 99, district: "X" }] })).code).toBe("no-matching-areas");
  expect(refusal(() => ofRecords(bare, { lookup: [{ village: 1, district: "" }] })).message).toMatch(
    /"district" is empty/,
  );
});

test("simulations and validations take one", () => {
  const setting = {
    area: "district",
    value: "poor",
    fraction: 0.5,
    threshold: 0.3,
    penalty: 5,
    compare: "direct",
    replications: 2,
  };
  expect(simulate(bare, { ...setting, lookup, lookupBy: "village" }).areas).toEqual(simulate(people, setting).areas);
  const { areas } = ofRecords(people.slice(3));
  const sample = { againstArea: "district", againstValue: "poor", againstCluster: "village" };
  expect(validate(areas, { ...sample, against: bare, againstLookup: lookup }).areas).toEqual(
    validate(areas, { ...sample, against: people }).areas,
  );
});
