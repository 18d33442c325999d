import { expect, test } from "vitest";
import { decideOptions } from "../../src/options/decide.js";
import { resolveOptions } from "../../src/options/declare.js";

const read = (key, text) => resolveOptions(decideOptions, { [key]: text })[key];

test.each([
  "20,000,000",
  "20 000 000",
  "20\u202f000\u202f000",
  "20.000.000",
  "20'000'000",
  "2,00,00,000",
  "20m",
  "20 Million",
  "0.02bn",
  "20,000k",
  "$20,000,000.00",
  "20.000.000,00 €",
  "EUR 20m",
  "20m USD",
  "2e7",
])("a budget of %s is twenty million", (text) => {
  expect(read("budget", text)).toBe(20_000_000);
});

test.each([
  ["budget", "500,000", 500_000],
  ["budget", "$1,500", 1500],
  ["budget", "1,5m", 1_500_000],
  ["budget", "1.1m", 1_100_000],
  ["budget", "0,500", 0.5],
  ["budget", "55.125", 55.125],
  ["unitCost", "12,50", 12.5],
  ["resurvey", "1,500", 1500],
  ["resurvey", "2k", 2000],
  ["threshold", "25,000", 25_000],
  ["threshold", "20m", "20m"],
  ["penalty", "5-20", "5..20"],
  ["penalty", "5 – 20", "5..20"],
  ["penalty", "0.5 to 2", "0.5..2"],
  ["penalty", "1e-3", 0.001],
  ["penalty", "1,000", 1000],
  ["penalty", "risk-2020", "risk-2020"],
])("%s %s is read", (key, text, value) => {
  expect(read(key, text)).toBe(value);
});

test.each([
  ["budget", "1,500", /could mean 1500 or 1\.5\./],
  ["budget", "20.000", /could mean 20000 or 20\./],
  ["budget", "€20.000", /could mean 20000 or 20\./],
  ["budget", "1,500m", /could mean 1500000000 or 1500000\./],
  ["threshold", "1,250", /could mean 1250 or 1\.25\./],
  ["penalty", "5,20", /could mean 5\.2 or 5\.\.20\./],
  ["penalty", "20-5", /lower end first/],
  ["budget", "0,000,000", /single quotes/],
  ["budget", "0m", /single quotes/],
  ["budget", "20,00,0", /such as 2500000/],
  ["budget", "20,000 000", /such as 2500000/],
  ["budget", "-5m", /at least 0/],
  ["lossScale", "5m", /takes a number/],
])("%s %s is refused", (key, text, message) => {
  expect(() => read(key, text)).toThrow(message);
});

test("the sign on a sum gives the currency, unless that is named", () => {
  expect(resolveOptions(decideOptions, { budget: "£2m" }).currency).toBe("£");
  expect(resolveOptions(decideOptions, { budget: "$2m", currency: "CAD" }).currency).toBe("CAD");
});
