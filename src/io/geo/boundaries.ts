import { feature as topologyFeatures } from "topojson-client";
import type { Topology } from "topojson-specification";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { type ByteSource, firstBytes, inputFrom, latin1, readForHash, seekable } from "../bytes/source.js";
import { decoding } from "../faults.js";
import { foreignKind } from "../formats.js";
import { parseJson, wholeText } from "../json/json-text.js";
import { isRecord } from "../table/memory.js";
import type { Feature } from "./geojson.js";
import { chooseLayer } from "./layers.js";

export interface Boundaries {
  name: string;
  /** Of the file's bytes; null for boundaries that were given in memory. */
  sha256: string | null;
  features: Feature[];
}

/** From parsed GeoJSON or TopoJSON. Boundaries that are already open pass through. */
export function boundariesFrom(data: unknown, name: string, layer?: string): Boundaries {
  const document = isRecord(data) ? data : {};
  if (document.type === undefined && "sha256" in document && Array.isArray(document.features)) {
    return data as Boundaries;
  }
  if (document.type === "Topology" && isRecord(document.objects)) {
    const topology = data as Topology;
    const object = topology.objects[chooseLayer(Object.keys(topology.objects), name, layer)];
    checkShapeTypes(object, name);
    return boundariesFrom(
      decoding(name, "TopoJSON", () => topologyFeatures(topology, object)),
      name,
    );
  }
  const features = document.type === "Feature" ? [document] : document.features;
  if (!Array.isArray(features)) throw notBoundaries(name, "holds no boundaries");
  if (layer !== undefined) {
    throw new AreawiseError(
      "invalid-option",
      `${name} is GeoJSON, which has no layers. Leave out ${mention("mapLayer")}.`,
    );
  }
  if (features.length === 0) throw new AreawiseError("empty-file", `${name} has no features.`, { file: name });
  const odd = features.findIndex((feature) => !isRecord(feature) || !isGeometry(feature.geometry ?? null));
  if (odd >= 0) throw notBoundaries(name, `has no valid geometry in feature ${odd + 1}`);
  return { name, sha256: null, features };
}

/** From GeoJSON, TopoJSON (either may be gzipped) or a zipped shapefile. */
export async function openBoundaries(source: ByteSource, layer?: string): Promise<Boundaries> {
  const { name } = source;
  let input = inputFrom(source);
  const signature = latin1(firstBytes(input.look(), 4));
  if (signature === "\0\0\x27\x0a") throw notBoundaries(name, "is one part of a shapefile");
  if (signature.startsWith("PK")) {
    const zip = seekable(input);
    const collection = (await import("./shapefile.js")).readShapefile(zip, layer);
    readForHash(zip);
    return { ...boundariesFrom(collection, name), sha256: source.sha256() };
  }
  if (signature.startsWith("\x1f\x8b")) input = (await import("../bytes/gzip.js")).gunzipped(input);
  const { text } = wholeText(input, { name, options: {}, role: "data" });
  if (text.trim() === "") throw notBoundaries(name, "is empty", "empty-file");
  // A leading comment goes on to the parser, which names it.
  if (!/^\s*(?:\{|\/[/*])/.test(text)) throw notBoundaries(name, foreignKind(text) ?? "holds no boundaries");
  return { ...boundariesFrom(parseJson(text, name), name, layer), sha256: source.sha256() };
}

function notBoundaries(
  name: string,
  complaint: string,
  code: "malformed-file" | "empty-file" = "malformed-file",
): AreawiseError {
  return new AreawiseError(
    code,
    `${name} ${complaint}. ${mention("map")} takes GeoJSON, TopoJSON, or a zip of a shapefile's .shp, .dbf and .prj files.`,
    { file: name },
  );
}

const NESTING: Record<string, number> = {
  Point: 0,
  MultiPoint: 1,
  LineString: 1,
  MultiLineString: 2,
  Polygon: 2,
  MultiPolygon: 3,
};

function isShapeType(type: unknown): type is string {
  return typeof type === "string" && Object.hasOwn(NESTING, type);
}

/** topojson-client turns a shape of an unknown type into no shape, and its area would pass for an island. */
function checkShapeTypes(shape: unknown, name: string, feature?: number): void {
  if (!isRecord(shape)) return;
  const { type, geometries, arcs, coordinates } = shape;
  if (type === "GeometryCollection") {
    if (Array.isArray(geometries))
      for (const [at, part] of geometries.entries()) checkShapeTypes(part, name, feature ?? at);
    return;
  }
  const isNoShape = (type ?? arcs ?? coordinates ?? geometries ?? null) === null;
  if (isNoShape || isShapeType(type)) return;
  throw notBoundaries(
    name,
    `has the type ${quoted(String(type ?? ""))} in feature ${(feature ?? 0) + 1}, where an area needs "Polygon" or "MultiPolygon"`,
  );
}

function isGeometry(geometry: unknown): boolean {
  if (!isRecord(geometry)) return geometry === null;
  const { type, geometries, coordinates } = geometry;
  if (type === "GeometryCollection") return Array.isArray(geometries) && geometries.every(isGeometry);
  const holdsPositions = (value: unknown, depth: number): boolean =>
    Array.isArray(value) &&
    (depth === 0
      ? Number.isFinite(value[0]) && Number.isFinite(value[1])
      : value.every((part) => holdsPositions(part, depth - 1)));
  return isShapeType(type) && holdsPositions(coordinates, NESTING[type]);
}
