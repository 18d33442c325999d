import { expect, test } from "vitest";
import { decide } from "../../src/index.js";
import { districtRows } from "../survey/support.js";

test("an area where nobody lives is not selected, though one like it with people is", () => {
  const rows = districtRows();
  const options = {
    area: "district",
    estimate: "rate",
    se: "se",
    percent: true,
    population: "people",
    threshold: 22,
    penalty: "5..50",
  };
  const last = (people) => decide([...rows, { district: "X", people }], options).areas[12];
  expect(last(1).action).toBe("intervene");
  expect(last(0)).toMatchObject({ action: "none", impasse: false, note: expect.stringMatching(/nobody lives there/) });
});

test("nor does it take a place among the neediest", () => {
  const rows = [...districtRows(), { district: "X", rate: 60, se: 1, people: 0 }];
  const { areas } = decide(rows, {
    area: "district",
    estimate: "rate",
    se: "se",
    percent: true,
    population: "people",
    top: 3,
  });
  expect([areas[12].action, areas.filter(({ action }) => action === "intervene").length]).toEqual(["none", 3]);
});
