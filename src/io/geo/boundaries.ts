import { feature as topologyFeatures } from "topojson-client";
import type { Topology } from "topojson-specification";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { allBytes, type ByteSource, firstBytes, inputFrom, latin1 } from "../bytes/source.js";
import { decoding } from "../faults.js";
import { foreignKind } from "../formats.js";
import { parseJson, wholeText } from "../json/json-text.js";
import { nearest } from "../nearest-name.js";
import { type CodeMatch, looseMatchNotice, matchCodes } from "../table/join.js";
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
    const collection = (await import("./shapefile.js")).readShapefile(allBytes(input), name, layer);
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

export interface FeatureCodes {
  key: string;
  /** One for each feature: spelled as the area's where it matches one, and "" where it has none. */
  codes: string[];
  notices: Notice[];
}

interface Candidate {
  key: string;
  codes: string[];
  matched: number;
  match: CodeMatch | AreawiseError;
}

/** Finds the features' id or property that holds the area codes: the one that matches the most areas. */
export function featureCodes(boundaries: Boundaries, areaCodes: readonly string[], key?: string): FeatureCodes {
  const { name } = boundaries;
  const columns = featureColumns(boundaries.features);
  const keys = key === undefined ? [...columns.keys()] : [findKey([...columns.keys()], key, name)];
  const ranked = keys
    .map((each) => candidate(each, columns.get(each) as string[], areaCodes))
    .sort((a, b) => b.matched - a.matched || looseCount(a) - looseCount(b));
  const [best] = ranked;
  if (best?.match instanceof AreawiseError && best.matched > 0) throw best.match;
  if (!best || best.matched === 0 || best.match instanceof AreawiseError) {
    const examples = [...columns].slice(0, 8).map(([each, codes]) => `${quoted(each)} (${quoted(codes[0])})`);
    throw new AreawiseError(
      "no-matching-areas",
      `${key === undefined ? "No id or property of" : `Nothing under ${quoted(key)} in`} ${name} matches the area codes, such as ${listed(areaCodes.slice(0, 3))}. Name the one that holds them with ${mention("mapKey")}, and write them alike in both files. It has ${examples.join(", ") || "none"}.`,
      { file: name },
    );
  }
  const { index, loose } = best.match;
  const rivals = ranked.filter(
    ({ matched, match }) =>
      2 * matched > best.matched && (match instanceof AreawiseError || match.index.some((at, f) => at !== index[f])),
  );
  if (rivals[0]?.matched === best.matched) {
    throw new AreawiseError(
      "ambiguous-input",
      `In ${name}, both ${quoted(best.key)} and ${quoted(rivals[0].key)} match the area codes, and they give the areas different boundaries. Name the right one with ${mention("mapKey")}.`,
      { file: name },
    );
  }
  const notices = [looseMatchNotice(loose, name, "the areas")].filter((notice) => notice !== undefined);
  if (rivals.length > 0) {
    notices.push({
      code: "map-key-guessed",
      message: `${name}: took the area codes from ${quoted(best.key)}, though ${quoted(rivals[0].key)} also matches many. If that is wrong, give ${mention("mapKey")}.`,
    });
  }
  return { key: best.key, codes: best.codes.map((code, at) => areaCodes[index[at]] ?? code), notices };
}

function featureColumns(features: readonly Feature[]): Map<string, string[]> {
  const columns = new Map<string, string[]>();
  const idIsProperty = features.some(({ properties }) => isRecord(properties) && "id" in properties);
  for (const [at, { id, properties }] of features.entries()) {
    const entries = Object.entries(isRecord(properties) ? properties : {});
    for (const [key, value] of [[idIsProperty ? "feature.id" : "id", id], ...entries] as [string, unknown][]) {
      if (typeof value !== "string" && !Number.isFinite(value)) continue;
      const codes = columns.get(key) ?? new Array<string>(features.length).fill("");
      codes[at] = String(value).trim();
      columns.set(key, codes);
    }
  }
  return columns;
}

function findKey(keys: readonly string[], key: string, name: string): string {
  const alike = keys.filter((each) => each.toLowerCase() === key.trim().toLowerCase());
  if (keys.includes(key) || alike.length === 1) return keys.includes(key) ? key : alike[0];
  const guess = nearest(key, keys);
  throw new AreawiseError(
    "unknown-column",
    `${name} has no property ${quoted(key)}, which ${mention("mapKey")} names. ${guess ? `Did you mean ${quoted(guess)}? ` : ""}It has ${listed(keys, 12) || "none"}.`,
    { file: name, column: key },
  );
}

function candidate(key: string, codes: string[], areaCodes: readonly string[]): Candidate {
  try {
    const match = matchCodes(codes, areaCodes);
    return { key, codes, match, matched: new Set(match.index.filter((at) => at >= 0)).size };
  } catch (error) {
    if (!(error instanceof AreawiseError)) throw error;
    const present = new Set(codes);
    return { key, codes, match: error, matched: new Set(areaCodes.filter((code) => present.has(code))).size };
  }
}

function looseCount({ match }: Candidate): number {
  return match instanceof AreawiseError ? Number.MAX_SAFE_INTEGER : match.loose.length;
}
