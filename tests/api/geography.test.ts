import { expect, test } from "vitest";
import { geographyOf } from "../../src/analysis/study/geography.js";

test("an area whose feature has no shape is reported as not on the map", () => {
  const features = [
    { id: "A", geometry: { type: "Point", coordinates: [0, 0] } },
    { id: "B", geometry: null },
  ];
  const { notices } = geographyOf({ map: { type: "FeatureCollection", features } }, ["A", "B"], false);
  expect(notices).toMatchObject([{ code: "not-on-map", areas: [1] }]);
});

test.each([
  [{ from: "", to: "B" }, /column "from" is empty/],
  [{ from: "A", to: "" }, /column "to" is empty/],
  [{ from: "A", to: "Z" }, /column "to" has codes like "Z"/],
  [{ from: "Y", to: "Z" }, /column "from" has codes like "Y"/],
])("the useless pair %j is refused with the column at fault", (pair, cause) => {
  expect(() => geographyOf({ neighbours: [pair] }, ["A", "B"], true)).toThrow(cause);
});
