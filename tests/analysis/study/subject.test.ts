import { expect, test } from "vitest";
import { decide, estimate } from "../../../src/index.js";
import { areawise, folderWith } from "../../support/command.js";

const records = Array.from({ length: 80 }, (_, i) => ({
  district: `D${i % 4}`,
  net_income: 500 + ((i * 37) % 101) * 20,
  rent: 100 + ((i * 13) % 17),
  status: i % 3 === 0 ? "idle" : "working",
  illiterate: Number(i % 7 < 2),
  sex: i % 8 < 4 ? "f" : "m",
  size: 1 + (i % 5),
}));
const summaryOf = (options) => estimate(records, { area: "district", method: "direct", ...options }).summary;

test.each([
  [{}, "Average net income", null],
  [{ below: 1100 }, "Share with net income below 1,100", "percent"],
  [{ below: 2000, above: 900 }, "Share with net income above 900 and below 2,000", "percent"],
  [
    { below: "60%median", persons: "size" },
    "Share of people with net income below 60% of the national median",
    "percent",
  ],
  [{ value: "status", equals: "idle" }, "Share with status “idle”", "percent"],
  [{ value: "illiterate" }, "Share marked “illiterate”", "percent"],
  [{ indicator: "median" }, "Median net income", null],
  [{ indicator: "total", weight: "size" }, "Total net income", null],
  [{ indicator: "total", weight: "size", below: 900 }, "Number with net income below 900", null],
  [{ indicator: "ratio", denominator: "rent" }, "Ratio of net income to rent", null],
])("the measure of %j is named after its columns", (options, measure, unit) => {
  expect(summaryOf({ value: "net_income", ...options }).subject).toEqual({
    title: `${measure}, by district`,
    measure,
    unit,
    source: null,
  });
});

test("each component has its own measure", () => {
  const measures = (options) => summaryOf(options).components.map(({ subject }) => subject.measure);
  expect(measures({ value: "net_income,rent" })).toEqual(["Average net income", "Average rent"]);
  expect(measures({ value: "rent", by: "sex", contrast: "gap=f-m" })).toEqual([
    "Average rent: f",
    "Average rent: m",
    "Gap (f-m)",
  ]);
  expect(measures({ value: "rent", by: "sex", measure: "Rent" })).toEqual(["Rent: f", "Rent: m"]);
  expect(measures({ value: "net_income", indicator: "mean,gini" })).toEqual([
    "Average net income",
    "Inequality of net income (Gini coefficient)",
  ]);
});

test("the user's words change no number, and are stored with the result", () => {
  const options = { area: "district", value: "rent", threshold: 108, penalty: 2 };
  const words = { title: "Rents", measure: "Weekly rent", unit: "pounds", source: "Housing survey, 2024" };
  const result = decide(records, { ...options, ...words });
  expect(result.summary.subject).toEqual(words);
  expect(result.provenance.options).toMatchObject(words);
  expect(result.areas).toEqual(decide(records, options).areas);
  expect(() => decide(records, { ...options, title: "Two\nlines" })).toThrow(/`title` cannot be .* one line/s);
});

test("a published table's label gives the measure and its unit", () => {
  const label = "Median household income in the past 12 months (in 2020 dollars)";
  const rows = Array.from({ length: 6 }, (_, i) => `1400000US1703101010${i},${40000 + 3000 * i},5000`);
  const lines = ["GEO_ID,B19013_001E,B19013_001M", `Geography,Estimate!!${label},Margin of Error!!${label}`, ...rows];
  const cwd = folderWith({ "acs.csv": lines.join("\n") });
  const args = "estimate acs.csv --area GEO_ID --estimate B19013_001E --moe B19013_001M --moe-level 90 --format json";
  expect(JSON.parse(areawise(args.split(" "), { cwd }).stdout).summary.subject).toEqual({
    title: "Median household income in the past 12 months, by area",
    measure: "Median household income in the past 12 months",
    unit: "2020 dollars",
    source: null,
  });
  expect(areawise(args.replace("json", "table"), { cwd }).stdout.replace(/\s+/g, " ")).toMatch(
    /\d \(in 2020 dollars\)/,
  );
});
