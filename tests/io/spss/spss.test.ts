import { expect, test } from "vitest";
import { columnsOf, fixture, open } from "../helpers.js";

test("SPSS strings have labels and missing values too", async () => {
  const { data, texts } = columnsOf(await open(fixture("labels.sav")), ["a_rather_long_name", "wide"]);
  expect(data).toEqual({ a_rather_long_name: ["a", null, "b", "a"], wide: ["first-code", null, "other-code", null] });
  expect(texts.map((text) => text.labels[0])).toEqual(["Apple", "First"]);
});
