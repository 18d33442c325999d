// The inputs and results of scripts/make-formula-fixtures.R.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { peerRows } from "./numbers.js";

export const formulaResults = (name) => JSON.parse(readFileSync(`tests/fixtures/formulas/${name}.json`, "utf8"));

/** Three outcomes of the same respondents, whose sampling errors are therefore correlated. */
export const outcomes = parse(readFileSync("tests/fixtures/formulas/outcomes.csv"), { columns: true });
export const jointly = { area: "area", value: ["a", "b", "c"], contrast: "gap=a-2*b", method: "composite" };

export const areas = peerRows("areas").map((row) => ({ ...row, population: Math.round(row.x ** 2) }));
export const fayHerriot = { area: "area", covariates: "x", method: "fay-herriot", fit: "reml" };
