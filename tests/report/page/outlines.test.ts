import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { feature } from "topojson-client";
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

function atlas(file: string, layer: string, keep: (code: string) => boolean = () => true) {
  const topology = JSON.parse(readFileSync(createRequire(import.meta.url).resolve(`us-atlas/${file}.json`), "utf8"));
  const { features } = feature(topology, topology.objects[layer]) as never;
  const codes = features.map(({ id }) => id);
  const drawn = outlinesOf(
    { boundaries: { name: file, sha256: null, features } as never, codes },
    new Set(codes.filter(keep)),
  );
  /** A place's box, as shares of the frame's width. */
  const boxOf = (code: string) => {
    const at = 4 * codes.indexOf(code);
    const [left, top, right, bottom] = Array.from(drawn.boxes.subarray(at, at + 4), (end) => end / drawn.width);
    return { left, top, right, bottom };
  };
  return { ...drawn, boxOf };
}

// Whatcom is the north-west corner of the 48 states, Washington in Maine the east, and Monroe the Florida Keys.
const COUNTIES = { northWest: "53073", east: "23029", south: "12087", alaska: "02290", hawaii: "15001" };
const STATES = { northWest: "53", east: "23", south: "12", alaska: "02", hawaii: "15" };

test("us-atlas's projected file has north at the top, and so has one state of it", () => {
  const { boxOf, insets } = atlas("counties-albers-10m", "counties");
  expect(boxOf(COUNTIES.northWest).top).toBeLessThan(0.03);
  expect(boxOf(COUNTIES.south).top).toBeGreaterThan(0.5);
  expect(insets).toEqual([]);
  const california = atlas("counties-albers-10m", "counties", (code) => code.startsWith("06"));
  const [delNorte, imperial] = ["06015", "06025"].map(california.boxOf);
  expect(delNorte.top).toBeLessThan(0.03);
  expect(imperial.right).toBeGreaterThan(0.9);
  expect(imperial.top).toBeGreaterThan(1.3);
});

test.each([
  ["counties", COUNTIES],
  ["states", STATES],
])("us-atlas's %s in degrees fill the frame upright, with the distant ones in boxes", (layer, places) => {
  const { boxOf, insets, paths, width, codes } = atlas(`${layer}-10m`, layer);
  const [northWest, east, south] = [places.northWest, places.east, places.south].map(boxOf);
  expect(east.right - northWest.left).toBeGreaterThan(0.85);
  // On the usual map of the 48 states, Maine stands about as high as Washington.
  expect(Math.abs(east.top - northWest.top)).toBeLessThan(0.08);
  for (const box of [places.alaska, places.hawaii].map(boxOf)) {
    expect(box.top).toBeGreaterThan(south.bottom);
    expect(insets.filter(([left, , right]) => left < box.left * width && box.right * width < right)).toHaveLength(1);
  }
  expect(codes.filter((_, place) => paths[place] === "")).toEqual([]);
});

test("Alaska alone, which crosses the 180th meridian, fills the frame in one piece", () => {
  const { boxOf, insets, width, height } = atlas("counties-10m", "counties", (code) => code.startsWith("02"));
  expect(insets).toEqual([]);
  expect(boxOf("02016").left).toBeLessThan(0.02);
  expect(boxOf("02016").right).toBeLessThan(0.45);
  expect(width / height).toBeGreaterThan(1.3);
  expect(width / height).toBeLessThan(2);
});

test("a country in two large parts is drawn whole", () => {
  const part = (west: number) => Array.from({ length: 9 }, (_, i) => [square(west + (i % 3), Math.floor(i / 3), 1)]);
  expect(outlines(...part(100), ...part(112)).insets).toEqual([]);
  expect(outlines(...part(100), ...part(103), [square(140, 20, 1)]).insets).toHaveLength(1);
});
