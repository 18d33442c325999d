import { expect, test } from "vitest";
import { outlinesOf } from "../../../src/report/page/outlines.js";

const square = (x: number, y: number, side: number) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];

function outlines(...geometries) {
  const features = geometries.map((geometry) => ({
    type: "Feature",
    properties: { secret: 1 },
    geometry: Array.isArray(geometry) ? { type: "Polygon", coordinates: geometry } : geometry,
  }));
  return outlinesOf({
    boundaries: { name: "map", sha256: null, features } as never,
    codes: features.map((_, i) => String(i)),
  });
}

/** The area that a path fills, with holes taken off. */
function filled(path: string): number {
  let twice = 0;
  for (const [, steps] of path.matchAll(/l([^z]+)z/g)) {
    const numbers = steps.split(" ").map(Number);
    for (let at = 0, x = 0, y = 0; at < numbers.length; at += 2) {
      twice += x * numbers[at + 1] - y * numbers[at];
      x += numbers[at];
      y += numbers[at + 1];
    }
  }
  return twice / 2;
}

test("rings wound either way give the same map, holes included", () => {
  const [outer, hole] = [square(10, 50, 2), square(10.5, 50.5, 1)];
  const drawn = outlines([outer, hole], [outer]);
  expect(outlines([outer.toReversed(), hole], [outer.toReversed()])).toEqual(drawn);
  expect(outlines([outer, hole.toReversed()], [outer])).toEqual(drawn);
  expect(filled(drawn.paths[0]) / filled(drawn.paths[1])).toBeCloseTo(0.75, 2);
  expect(JSON.stringify(drawn)).not.toContain("secret");
});

test("degrees are drawn with equal areas, and north at the top", () => {
  const { paths, boxes } = outlines([square(0, 30, 4)], [square(0, 58, 4)]);
  const band = (south: number) => Math.sin(((south + 4) * Math.PI) / 180) - Math.sin((south * Math.PI) / 180);
  expect(filled(paths[1]) / filled(paths[0])).toBeCloseTo(band(58) / band(30), 2);
  expect(boxes[5]).toBeLessThan(boxes[1]);
});

test("projected coordinates keep their shape", () => {
  const { boxes, width, height } = outlines([square(400_000, 5_100_000, 1000)], [square(401_000, 5_100_000, 1000)]);
  expect([...boxes]).toEqual([30, 30, 1530, 1530, 1530, 30, 3030, 1530]);
  expect([width, height]).toEqual([3060, 1560]);
});

test("a country across the 180th meridian, or the equator, stays in one piece", () => {
  for (const south of [-18, -1]) {
    const { boxes, width, height } = outlines([square(178, south, 2)], [square(-180, south, 2)]);
    expect(Math.abs(boxes[2] - boxes[4])).toBeLessThan(3);
    expect(width / height).toBeGreaterThan(1.8);
    expect(width / height).toBeLessThan(2.1);
  }
});

test("points and specks are drawn as dots, and a feature without a shape is not", () => {
  const { paths } = outlines([square(0, 0, 10)], { type: "Point", coordinates: [5, 5] }, [square(2, 2, 1e-6)], null);
  expect(paths.map((path) => Math.sign(filled(path)))).toEqual([1, 1, 1, 0]);
  expect(outlines(null)).toBeUndefined();
});
