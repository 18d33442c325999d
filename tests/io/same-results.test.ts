import { expect, test } from "vitest";
import { estimate, readTable } from "../../src/index.js";
import { surveyFiles, surveyRows } from "./helpers.js";

const options = { area: "area", value: "income", weight: "weight", cluster: "village" };

test.each(Object.entries(surveyFiles()))("%s gives the same estimates as the rows in memory", async (name, bytes) => {
  const expected = await estimate(surveyRows, options);
  const { areas, summary } = await estimate(await readTable(bytes, { name }), options);
  expect(areas.map(({ area }) => area)).toContain("01001");
  expect({ areas, summary }).toEqual({ areas: expected.areas, summary: expected.summary });
});
