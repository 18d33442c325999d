import { expect, test } from "vitest";
import { formOf, withEdit } from "../../src/app/setup/form.js";
import { draftOf, previewOf } from "./drafts.js";

/** A table of two areas with these further columns, all of numbers. */
function table(columns: string, descriptions?: string[]) {
  const cells = columns
    .split("|")
    .map(() => "0.5")
    .join("|");
  return previewOf([`area|${columns}`, `A|${cells}`, `B|${cells}`], descriptions && ["", ...descriptions]);
}

const precisionFor = (data, estimate?: string) => {
  const {
    area: _,
    population: __,
    size: ___,
    ...others
  } = formOf(draftOf("estimate", { data }, estimate ? { estimate } : {})).options;
  return others;
};

test.each([
  ["B01_001E|B01_002E|B01_002M|B01_001M", "B01_001E", { moe: "B01_001M" }],
  ["DP03_0009E|DP03_0009M|DP03_0009PE|DP03_0009PM", "DP03_0009PE", { moe: "DP03_0009PM" }],
  ["incomeE|incomeM|rentE|rentM", "rentE", { moe: "rentM" }],
  ["HC01_EST_VC01|HC01_MOE_VC01|HC03_EST_VC01|HC03_MOE_VC01", "HC03_EST_VC01", { moe: "HC03_MOE_VC01" }],
  [
    "Estimate!!Total|Estimate!!Total!!Male|Margin of Error!!Total|Margin of Error!!Total!!Male",
    "Estimate!!Total",
    { moe: "Margin of Error!!Total" },
  ],
  [
    "Estimate!!Poor|Margin of Error!!Poor|Percent!!Poor|Percent Margin of Error!!Poor",
    "Percent!!Poor",
    { moe: "Percent Margin of Error!!Poor" },
  ],
  ["x_se|se|z|x|y", "y", { se: "se" }],
  ["x_se|se|z|x|y", "x", { se: "x_se" }],
  ["poor|all|all_moe|poor_moe", "poor", { moe: "poor_moe" }],
  ["seIncome|seRent|income|rent", "rent", { se: "seRent" }],
  ["est1|est2|se1|se2", "est1", { se: "se1" }],
  ["poverty_rate|poverty_se|jobless_rate|jobless_se", "jobless_rate", { se: "jobless_se" }],
  ["Men|SE|Women|SE (2)", "Men", { se: "SE" }],
  ["Men|SE|Women|SE (2)", "Women", { se: "SE (2)" }],
  ["T1 number|T1 conf|T2 numerator|T2 percent|T2 conf", "T2 percent", { moe: "T2 conf", percent: undefined }],
  ["a|a_lower|a_upper|b|b_lower|b_upper", "b", { lower: "b_lower", upper: "b_upper" }],
  ["доход|доход_se|аренда|аренда_se", "аренда", { se: "аренда_se" }],
  ["a|a_se|b|b_moe", "b", { moe: "b_moe" }],
  ["direct|direct_se|estimate|se|lower|upper|cv", "direct", { se: "direct_se" }],
  // An estimate with no margin of its own is not given another's.
  ["poor|poor_moe|all", "all", {}],
  ["rate|se|income", "income", {}],
  ["popM|popF|rate", "rate", {}],
  ["rate|lower_secondary|var1", "rate", {}],
])("in %s, %s goes with %j", (columns, estimate, expected) => {
  expect(precisionFor(table(columns), estimate)).toEqual({ estimate, ...expected });
});

test("columns with codes for names are paired by their descriptions", () => {
  const data = table("c1|c2|c3|c4", [
    "Margin of Error!!Rent",
    "Margin of Error!!Income",
    "Estimate!!Income",
    "Estimate!!Rent",
  ]);
  expect(precisionFor(data, "c4")).toEqual({ estimate: "c4", moe: "c1" });
});

test.each([
  ["B19013_001E|B19013_001M", { estimate: "B19013_001E", moe: "B19013_001M" }],
  ["rate|n|low|high", { estimate: "rate", lower: "low", upper: "high" }],
  ["income|population|se", { estimate: "income", se: "se" }],
  ["y|v|surface", { estimate: "y", variance: "v" }],
  ["B01_001E|B01_001M|B01_002E|B01_002M", {}],
])("in %s the estimate is suggested only if there is no doubt of it", (columns, expected) => {
  expect(precisionFor(table(columns))).toEqual(expected);
});

test("a margin that was picked by hand does not outlive its estimate, and another's margin is pointed out", () => {
  const first = draftOf("estimate", { data: table("a|a_moe|b|b_moe|c|c_moe") }, { estimate: "a", moe: "c_moe" });
  const margin = (draft) => formOf(draft).sections[0].fields.find(({ name }) => name === "moe");
  expect(margin(first)).toMatchObject({ value: "c_moe", belongsTo: "c", isSuggested: false });
  expect(margin(withEdit(first, "estimate", "b"))).toMatchObject({
    value: "b_moe",
    belongsTo: undefined,
    isSuggested: true,
  });
  expect(formOf(withEdit(first, "denominator", "b")).options.denominatorMoe).toBe("b_moe");
});

test("the validation sample's margin follows its own estimate", () => {
  const draft = draftOf(
    "validate",
    { data: table("estimate|se"), against: table("a|a_se|b|b_se") },
    { againstEstimate: "b" },
  );
  expect(formOf(draft).options).toMatchObject({ se: "se", againstSe: "b_se" });
});

test("a long table, rounds, a lookup and a grouped census are recognised", () => {
  const optionsOf = (previews) => formOf(draftOf("estimate", previews)).options;
  const long = previewOf(["district|measure|value", "A|rate|0.3", "A|se|0.1", "B|rate|0.2", "B|se|0.1"]);
  expect(optionsOf({ data: long })).toEqual({ area: "district", long: "measure:value", estimate: "rate", se: "se" });
  const rounds = previewOf(["area|year|y|se", "A|2020|3|1", "A|2021|4|1"]);
  expect(optionsOf({ data: rounds })).toEqual({ area: "area", period: "year", estimate: "y", se: "se" });
  const data = previewOf(["village|weight|poor", "1|9|0", "1|9|1"]);
  const lookup = previewOf(["village|district", "1|A"]);
  const census = previewOf(["village|count", "1|40"]);
  expect(optionsOf({ data, lookup, census })).toEqual({
    area: "district",
    lookupBy: "village",
    weight: "weight",
    value: "poor",
    censusCount: "count",
  });
});

test("replicate weights are suggested in place of the strata, and their kind is asked for", () => {
  const replicates = Array.from({ length: 12 }, (_, k) => `PWGTP${k + 1}`);
  const row = `A|1|0|9|${replicates.map(() => 9).join("|")}`;
  const form = formOf(
    draftOf("estimate", { data: previewOf([`area|stratum|poor|PWGTP|${replicates.join("|")}`, row, row]) }),
  );
  expect(form.options).toEqual({ area: "area", weight: "PWGTP", replicates: "PWGTP*" });
  expect(form.sections[0].fields.find(({ name }) => name === "replicateType")?.isOpen).toBe(true);
});
