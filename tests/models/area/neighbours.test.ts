import { feature, neighbors } from "topojson-client";
import atlas from "us-atlas/counties-10m.json" with { type: "json" };
import { describe, expect, it } from "vitest";
import { neighboursFromShapes } from "../../../src/models/area/spatial/contiguity.js";
import { neighboursFromPairs } from "../../../src/models/area/spatial/neighbours.js";

const lists = ({ start, index }) => Array.from(start.subarray(1), (end, i) => [...index.subarray(start[i], end)]);
const ring = (x, y, width = 1, height = 1) => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
  [x, y],
];
const around = (...polygons) =>
  lists(
    neighboursFromShapes(
      polygons.length,
      polygons.map((coordinates, area) => ({ area, geometry: { type: "Polygon", coordinates } })),
    ),
  );

it("takes pairs once or both ways, with repeats and self-pairs", () => {
  expect(lists(neighboursFromPairs(4, [2, 0, 1, 1, 0, 3], [0, 1, 0, 1, 1, 3]))).toEqual([[1, 2], [0], [0], []]);
});

describe("neighbours from shapes", () => {
  it("joins edges and corners, but not across a gap", () => {
    expect(around([ring(0, 0)], [ring(1, 0)], [ring(2, 1)], [ring(0, 2)])).toEqual([[1], [0, 2], [1], []]);
  });

  it("joins bricks that share no vertex, in any units, when turned and rounded", () => {
    const bricks = [ring(0, 0, 3), ring(1, 1), ring(1, 2.2)];
    for (const [scale, origin, digits] of [
      [0.01, 50, 4],
      [1000, 5e6, 0],
      [1e-3, 0, 15],
    ]) {
      const place = ([x, y]) =>
        [0.83 * x - 0.557 * y, 0.557 * x + 0.83 * y].map((z) => +(origin + scale * z).toFixed(digits));
      expect(around(...bricks.map((brick) => [brick.map(place)]))).toEqual([[1], [0], []]);
    }
  });

  it("joins an enclave, and shapes that overlap", () => {
    expect(around([ring(0, 0, 3, 3), ring(1, 1)], [ring(1, 1)], [ring(2.9, 0.5)])).toEqual([[1, 2], [0], [0]]);
  });

  it("draws no edge across the world at the antimeridian", () => {
    expect(around([ring(179, 51, -358, 2)], [ring(0, 50, 2, 2)], [ring(-179, 51)])).toEqual([[2], [], [0]]);
  });

  it("gathers an area's shapes, and passes over what has no boundary", () => {
    const shapes = [
      { area: 0, geometry: { type: "MultiPolygon", coordinates: [[ring(0, 0)], [ring(1, 0)], []] } },
      {
        area: 0,
        geometry: { type: "GeometryCollection", geometries: [{ type: "Polygon", coordinates: [ring(5, 0)] }] },
      },
      { area: 1, geometry: { type: "Polygon", coordinates: [ring(6, 0), []] } },
      { area: 2, geometry: null },
      { area: 3, geometry: { type: "Point", coordinates: [0, 0] } },
    ];
    expect(lists(neighboursFromShapes(4, shapes))).toEqual([[1], [0], [], []]);
    expect(lists(neighboursFromShapes(1, []))).toEqual([[]]);
  });

  it("refuses a heap of overlapping shapes", () => {
    expect(() => around(...Array.from({ length: 5000 }, () => [ring(0, 0)]))).toThrow(/overlap/);
  });

  it("finds the US counties that share an arc or a vertex, and hardly any others", () => {
    const { features } = feature(atlas, atlas.objects.counties);
    const found = lists(
      neighboursFromShapes(
        features.length,
        features.map(({ geometry }, area) => ({ area, geometry })),
      ),
    );
    const byArc = neighbors(atlas.objects.counties.geometries);
    expect(
      byArc.flatMap((others, area) => others.filter((other) => other !== area && !found[area].includes(other))),
    ).toEqual([]);
    const vertices = features.map(
      ({ geometry }) => new Set(geometry.coordinates.flat(geometry.type === "Polygon" ? 1 : 2).map(String)),
    );
    const unshared = found.flatMap((others, area) =>
      others.filter((other) => ![...vertices[area]].some((vertex) => vertices[other].has(vertex))),
    );
    expect(unshared.length / found.flat().length).toBeLessThan(0.002);
  });
});
