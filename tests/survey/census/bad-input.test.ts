import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { census, columns, survey } from "../../support/census.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";

const options = { ...columns, below: 1000, method: "nested-error" };
const at = (rows, place, change) => rows.map((row, k) => (k === place ? { ...row, ...change } : row));
const each = (rows, change) => rows.map((row) => ({ ...row, ...change(row) }));
const twice = (rows) => each(rows, (row) => ({ months: 12 * row.schooling + row.persons }));
const clean = column(estimate(survey, options), "estimate");

test.each([
  [
    "a category that the survey lacks",
    survey,
    { census: at(census, 10, { roof: "slate" }) },
    /row 11, column "roof": "slate" in area "A02" is a category that no record.*Merge it/,
  ],
  [
    "a category that the census lacks",
    at(survey, 0, { roof: "slate" }),
    {},
    /column "roof": the category "slate", met in area "A01", is nowhere in the census.*same way/,
  ],
  [
    "a first category that the census lacks",
    survey,
    { census: census.filter((row) => row.roof !== "thatch") },
    /category "thatch".* is nowhere/,
  ],
  [
    "a sampled area that the census lacks",
    survey,
    { census: census.filter((row) => row.area !== "A04") },
    /no units in the census: "A04".*add the missing rows/,
  ],
  [
    "more records than census rows",
    survey,
    { census: census.slice(6) },
    /Area "A01" has 4 records in the data but only 2 in the census.*censusCount/,
  ],
  [
    "a covariate missing in the survey",
    at(survey, 5, { schooling: null }),
    {},
    /row 6, column "schooling": a missing value in area "A02".*fill it in/,
  ],
  [
    "a number missing in the census",
    survey,
    { census: at(census, 0, { schooling: "NA" }) },
    /the census, row 1, column "schooling": a missing value in area "A01".*censusWhere/,
  ],
  [
    "a category missing in the census",
    survey,
    { census: at(census, 0, { roof: "" }) },
    /column "roof": a missing value in area "A01"/,
  ],
  [
    "text where the survey has numbers",
    survey,
    { census: at(census, 0, { schooling: "primary" }) },
    /"primary" in area "A01" is text/,
  ],
  [
    "a covariate that the census lacks",
    survey,
    { census: census.map(({ roof, ...row }) => row) },
    /the census has no column "roof"/,
  ],
  [
    "a covariate that the survey lacks",
    survey.map(({ roof, ...row }) => row),
    {},
    /column "roof".*The survey has no such column/,
  ],
  [
    "an income of 0 under a log",
    at(survey, 5, { income: 0 }),
    { transform: "log" },
    /row 6, column "income": "0" in area "A02" is not above 0.*shift.* at least 1,/,
  ],
  [
    "too small a shift",
    at(survey, 5, { income: -50 }),
    { transform: "box-cox", shift: 20 },
    /even with 20 added.* at least 51,/,
  ],
  [
    "a covariate in larger units",
    survey,
    { census: each(census, (row) => ({ schooling: row.schooling / 12 })) },
    /"schooling" seems to be in other units/,
  ],
  [
    "a covariate in smaller units",
    survey,
    { census: each(census, (row) => ({ schooling: row.schooling * 1e6 })) },
    /"schooling" seems to be in other units/,
  ],
  [
    "a covariate with a missing-value code too large to square",
    survey,
    { census: at(census, census.length - 1, { schooling: 8.988e307 }) },
    /"schooling" seems to be in other units.*missing value/,
  ],
  [
    "an income with such a code",
    at(survey, 0, { income: 8.988e300 }),
    { below: undefined },
    /"income" comes to .* in area "A01", which is too large.*`missing`/,
  ],
  [
    "collinear covariates",
    twice(survey),
    { census: twice(census), covariates: ["schooling", "roof", "persons", "months"] },
    /"schooling", "persons", "months" are collinear.*Remove one/,
  ],
  ["a constant covariate", each(survey, () => ({ persons: 2.1 })), {}, /"persons" is the same in every record/],
  [
    "a negative count",
    survey,
    { census: each(census, () => ({ count: -1 })), censusCount: "count" },
    /column "count": "-1" in area "A01" is no number of units/,
  ],
  [
    "a group that varies within an area",
    survey,
    { group: "roof" },
    /column "roof".* differs from an earlier row of area "A01"/,
  ],
  ["a bootstrap", survey, { mse: "bootstrap" }, /unit-level model cannot use/],
  [
    "a shift with no unit-level model",
    survey,
    { method: "fay-herriot", shift: 1 },
    /applies only to a unit-level model/,
  ],
])("%s is refused, with the place and the cure", (_, records, more, message) => {
  expect(refusal(() => estimate(records, { ...options, ...more })).message).toMatch(message);
});

test("a covariate whose mean differs draws a warning, and one that agrees draws none", () => {
  const result = estimate(survey, { ...options, census: each(census, (row) => ({ schooling: row.schooling + 2 })) });
  expect(result.summary.unitLevel.covariates.filter(({ disagrees }) => disagrees).map(({ name }) => name)).toEqual([
    "schooling",
  ]);
  expect(warningCodes(result)).toContain("covariate-disagrees");
  expect(warningCodes(estimate(survey, options))).not.toContain("covariate-disagrees");
});

test("a census with a column of counts that no option names draws a warning", () => {
  const grouped = { ...options, census: each(census, () => ({ Count: 2 })) };
  expect(warningCodes(estimate(survey, grouped))).toContain("census-count-unused");
  for (const used of [options, { ...grouped, censusCount: "Count" }, { ...grouped, population: "count" }])
    expect(warningCodes(estimate(survey, used))).not.toContain("census-count-unused");
});

test("rows without an area, and areas outside the frame, are counted in a warning", () => {
  const stray = estimate(survey, { ...options, census: [...census, { ...census[0], area: "" }] });
  expect(stray.warnings.find(({ code }) => code === "census-rows-without-area").message).toMatch(
    /^1 row of the census/,
  );
  const frame = [...new Set(census.map(({ area }) => area))].slice(0, 15).map((area) => ({ area }));
  const framed = estimate(survey, { ...options, frame });
  expect(framed.warnings.find(({ code }) => code === "census-outside-frame").message).toMatch(/"A16"/);
  expectClose(column(framed, "estimate"), clean.slice(0, 15));
});

test("the census takes keys of several columns, ranges, a lookup, other spellings and another name for the area", () => {
  const expectClean = (records, more) =>
    expectClose(column(estimate(records, { ...options, ...more }), "estimate"), clean);
  const split = (rows) => each(rows, ({ area }) => ({ tens: area.slice(0, 2), ones: area[2] }));
  expectClean(split(survey), { area: "tens,ones", census: split(census) });
  const withChildren = census.flatMap((row) => [
    { ...row, age: 30 },
    { ...row, age: 9, schooling: null },
  ]);
  expectClean(survey, { census: withChildren, censusWhere: "age>=18" });
  const inVillages = (rows) => rows.map(({ area, ...row }) => ({ ...row, village: `V${area}` }));
  const lookup = [...new Set(census.map(({ area }) => area))].map((area) => ({ village: `V${area}`, area }));
  expectClean(inVillages(survey), { census: inVillages(census), lookup, lookupBy: "village" });
  expectClean(survey, {
    census: census.map(({ area, roof, ...row }) => ({ ...row, district: area, roof: roof.toUpperCase() })),
    censusArea: "district",
  });
});

test("a census column that is constant in each area serves as a group or as a covariate of the areas", () => {
  const described = each(census, ({ area }) => ({
    province: area < "A09" ? "West" : "East",
    lights: Number(area.slice(1)) % 5,
  }));
  const result = estimate(survey, {
    ...options,
    census: described,
    group: "province",
    covariates: [...columns.covariates, "lights"],
  });
  expect(result.groups.map(({ group }) => group)).toEqual(["East", "West"]);
  expect(result.summary.unitLevel.agreement.map(({ group }) => group)).toEqual(["all", "East", "West"]);
  // It gives what it would as a column of both files.
  const both = estimate(
    each(survey, ({ area }) => ({ lights: Number(area.slice(1)) % 5 })),
    { ...options, census: described, covariates: [...columns.covariates, "lights"] },
  );
  expectClose(
    result.summary.coefficients.map((one) => one.estimate),
    both.summary.coefficients.map((one) => one.estimate),
    1e-6,
  );
  expectClose(column(result, "estimate"), column(both, "estimate"), 1e-3);
});

test("a census that is a sample is scaled to the units that are given", () => {
  const frame = [...new Set(census.map(({ area }) => area))].map((area) => ({
    area,
    units: 3 * census.filter((row) => row.area === area).length,
  }));
  const scaled = estimate(survey, { ...options, method: "auto", frame, units: "units" });
  const whole = estimate(survey, { ...options, method: "auto", census: [...census, ...census, ...census] });
  for (const field of ["estimate", "se", "population"]) expectClose(column(scaled, field), column(whole, field), 1e-6);
});
