import { expect, test } from "vitest";
import { columnsOf, fixture, open } from "../helpers.js";

test("SPSS strings have labels and missing values too", async () => {
  const { data, texts } = columnsOf(await open(fixture("labels.sav")), ["a_rather_long_name", "wide"]);
  expect(data).toEqual({ a_rather_long_name: ["a", null, "b", "a"], wide: ["first-code", null, "other-code", null] });
  expect(texts.map((text) => text.labels[0])).toEqual(["Apple", "First"]);
});

test("a declared weight that is not used draws a warning", async () => {
  const bytes = Buffer.from(fixture("survey-plain.sav"));
  expect(columnsOf(await open(bytes), ["area"], ["poor"]).codes).toEqual([]);
  // The header gives the weight's place among the variables, counted from 1.
  bytes.writeInt32LE(3, 76);
  const table = await open(bytes);
  expect(columnsOf(table, ["area"], ["poor"]).notices[0].message).toMatch(/declares "weight" as its weight/);
  expect(columnsOf(table, ["area"], ["poor", "weight"]).codes).toEqual([]);
});
