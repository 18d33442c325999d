import { expect, test } from "vitest";
import { open } from "../../io/helpers.js";
import { column, refusal } from "../../support/numbers.js";
import { districtRows, figures, ofTable } from "../support.js";

const wide = districtRows();
const long = ["rate", "se"].flatMap((measure) =>
  [2020, 2021].flatMap((year) =>
    wide.map(({ district, people, ...row }) => ({
      district,
      people,
      year,
      measure,
      value: row[measure] + year - 2020,
    })),
  ),
);
const options = { long: "measure:value", where: ["year=2020"] };

test("the measures become columns, and the other columns stay", () => {
  const result = ofTable(long, { ...options, population: "people", where: ["year=2020", "rate>20"] });
  const expected = wide.filter(({ rate }) => rate > 20);
  expect(column(result, "area")).toEqual(expected.map(({ district }) => district));
  expect(column(result, "population")).toEqual(expected.map(({ people }) => people));
  for (const [i, { se }] of expected.entries()) expect(result.areas[i].directSe).toBeCloseTo(se, 10);
});

test("a repeated measure names the column that tells its rows apart", () => {
  expect(refusal(() => ofTable(long, { long: "measure:value" })).message).toMatch(
    /row 13.*"rate" is repeated.*year=2021/,
  );
});

test("each measure has its own style, and an error names the cell's own line", async () => {
  const text = "district;measure;value\nA;rate;12,5%\nA;se;1,5\nB;rate;20%\nB;se;2\nC;rate;5%\n";
  const read = async (content) => ofTable(await open(content), { long: "measure:value" });
  expect(figures(await read(text))).toEqual([
    ["A", 12.5, 1.5],
    ["B", 20, 2],
    ["C", 5, null],
  ]);
  await expect(read(text.replace("B;se;2", "B;se;two"))).rejects.toThrow(/line 5, column "se": "two"/);
});
