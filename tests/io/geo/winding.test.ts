import { expect, test } from "vitest";
import { rightHanded } from "../../../src/io/geo/winding.js";

const anticlockwise = (west: number, east: number, south: number) =>
  [west, east, east, west, west].map((x, corner) => [x, south + Number(corner === 2 || corner === 3)]);

test.each([
  ["a square", anticlockwise(0, 3, 0)],
  ["a ring across the 180th meridian", anticlockwise(179, -179, -17)],
])("%s is written anticlockwise and its hole clockwise, however they came", (_, outer) => {
  const hole = anticlockwise(1, 2, 0).toReversed();
  for (const rings of [
    [outer, hole],
    [outer.toReversed(), hole.toReversed()],
  ]) {
    expect(rightHanded({ type: "MultiPolygon", coordinates: [rings] }).coordinates).toEqual([[outer, hole]]);
  }
});
