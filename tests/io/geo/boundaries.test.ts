import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { sourceFromBytes } from "../../../src/io/bytes/hashed-bytes.js";
import { boundariesFrom, openBoundaries } from "../../../src/io/geo/boundaries.js";
import { featureCodes } from "../../../src/io/geo/feature-codes.js";
import { geojsonOf } from "../../../src/io/write/geojson.js";
import { bytesOf, shapefile } from "../helpers.js";

const point = { type: "Point", coordinates: [1, 2] };
const map = (...properties) =>
  boundariesFrom(
    { type: "FeatureCollection", features: properties.map((p) => ({ properties: p, geometry: point })) },
    "m",
  );
const opened = (bytes, layer) => openBoundaries(sourceFromBytes(bytes, "map"), layer);

test("a zipped shapefile comes in longitude and latitude", async () => {
  const files = shapefile();
  const [feature] = (await opened(zipSync(files))).features;
  expect(feature.properties).toEqual({ NAME: "Côte" });
  expect(Math.max(...feature.geometry.coordinates[0].map(([x]) => x))).toBeCloseTo(
    (1e5 / 6_378_137) * (180 / Math.PI),
    9,
  );
  await expect(opened(zipSync({ ...files, "d/areas.SHP": files["d/areas.SHP"].subarray(0, 200) }))).rejects.toThrow(
    /cut short/,
  );
  await expect(opened(zipSync({ "a.shp": files["d/areas.SHP"] }))).rejects.toThrow(/"a.dbf"/);
});

test("TopoJSON needs its layer, and its ids match codes that lost their zeros", async () => {
  const bytes = readFileSync(new URL("../../../node_modules/us-atlas/states-10m.json", import.meta.url));
  await expect(opened(bytes)).rejects.toThrow(/"states", "nation".*`mapLayer`/);
  const states = await opened(bytes, "states");
  const { key, codes, notices } = featureCodes(states, ["6", "48"]);
  expect([key, notices[0].code]).toEqual(["id", "codes-matched-loosely"]);
  expect(states.features[codes.indexOf("6")].properties.name).toBe("California");
});

test("the key is the property that matches most, and a tie is a question", () => {
  const boundaries = map({ a: 1, b: 2, c: "1" }, { a: 2, b: 1, c: "x" });
  expect(() => featureCodes(boundaries, ["1", "2"])).toThrow(/"a" and "b".*`mapKey`/);
  expect(featureCodes(boundaries, ["1", "2"], "B").codes).toEqual(["2", "1"]);
  expect(featureCodes(boundaries, ["1", "x"]).key).toBe("c");
  expect(() => featureCodes(boundaries, ["q"])).toThrow(/`mapKey`/);
});

test("what is not boundaries is refused", async () => {
  await expect(opened(bytesOf("area,x\n"))).rejects.toThrow(/holds no boundaries/);
  const features = [{ geometry: { type: "Polygon", coordinates: [[1, 2]] } }];
  expect(() => boundariesFrom({ type: "FeatureCollection", features }, "m")).toThrow(/feature 1/);
});

test.each([
  ["", /is empty. `map` takes/],
  ["```json\n{}\n```", /Markdown code fence/],
  ["<!DOCTYPE html><html>", /failed download/],
  ["// districts\n{}", /line 1: .*no comments/],
])("a map that holds %j is refused with the cause", async (text, cause) => {
  await expect(opened(bytesOf(text))).rejects.toThrow(cause);
});

test("a TopoJSON shape of an unknown type is refused, and a null one is kept", () => {
  const arcs = [
    [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 0],
    ],
  ];
  const topology = (second) => ({
    type: "Topology",
    arcs,
    objects: { d: { type: "GeometryCollection", geometries: [{ type: "Polygon", arcs: [[0]] }, second] } },
  });
  const mistyped = { type: "polygon", arcs: [[0]] };
  expect(() => boundariesFrom(topology(mistyped), "m")).toThrow(/"polygon" in feature 2/);
  expect(() => boundariesFrom(topology({ type: "GeometryCollection", geometries: [mistyped] }), "m")).toThrow(
    /"polygon" in feature 2/,
  );
  expect(() => boundariesFrom(topology({ arcs: [[0]] }), "m")).toThrow(/"" in feature 2/);
  expect(boundariesFrom(topology({ type: null }), "m").features[1].geometry).toBeNull();
});

test("GeoJSON output loses neither an area nor a boundary", () => {
  const rows = [
    { area: "A", estimate: 1 },
    { area: "C", estimate: 3 },
  ];
  const { collection, notices } = geojsonOf(map({ AREA: 5 }, {}), ["A", "B"], rows);
  expect(collection.features.map(({ properties, geometry }) => [properties, geometry])).toEqual([
    [{ area: "A", estimate: 1, map_AREA: 5 }, point],
    [{ area: "B", estimate: null }, point],
    [{ area: "C", estimate: 3 }, null],
  ]);
  expect(notices).toEqual([]);
});
