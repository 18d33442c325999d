import { geoConicEqualAreaRaw, geoEqualEarthRaw } from "d3-geo";
import type { AreaMap } from "../../analysis/study/geography.js";
import type { Geometry, Position } from "../../io/geo/geojson.js";
import { signedArea } from "../../io/geo/winding.js";

/** Boundaries flattened onto a grid, ready to draw. The features' other properties are left behind. */
export interface Outlines {
  width: number;
  height: number;
  /** For each feature: its area's code, its SVG path, and its left, top, right and bottom. */
  codes: string[];
  paths: string[];
  boxes: Int32Array;
}

type Projection = (position: Position) => readonly number[];
type Box = [left: number, top: number, right: number, bottom: number];

const RADIANS = Math.PI / 180;

export function outlinesOf({ boundaries, codes }: AreaMap): Outlines | undefined {
  const shapes = boundaries.features.map(({ geometry }) => polygonsOf(geometry));
  const positions = shapes.flat(3);
  if (positions.length === 0) return undefined;
  const project = projectionFor(positions);
  const [left, bottom, right, top] = boxOf(positions, project);
  // Fine enough to stay smooth when the map is enlarged, and finer for many areas.
  const side = shapes.length > 1000 ? 8000 : 3000;
  const scale = side / (Math.max(right - left, top - bottom) || 1);
  const margin = side / 100;
  const onGrid: Projection = (position) => {
    const [x, y] = project(position);
    return [Math.round(margin + (x - left) * scale), Math.round(margin + (top - y) * scale)];
  };
  const boxes = new Int32Array(4 * shapes.length);
  const paths = shapes.map((polygons, feature) => {
    const rings = polygons.flatMap((polygon) => polygon.map((ring, place) => wound(ring.map(onGrid), place === 0)));
    if (rings.every((ring) => ring.length === 0)) return "";
    const box = boxOf(rings.flat() as Position[], (position) => position);
    const path = rings.map(ringPath).join("");
    // A point, or a shape smaller than the grid, is drawn as a dot.
    const radius = path ? 0 : polygons[0][0]?.length === 1 ? Math.round(margin * 0.8) : 2;
    boxes.set([box[0] - radius, box[1] - radius, box[2] + radius, box[3] + radius], 4 * feature);
    return path || `M${box[0]} ${box[1] - radius}l${radius} ${radius} -${radius} ${radius} -${radius} -${radius}z`;
  });
  const size = (length: number): number => Math.round(length * scale + 2 * margin);
  return { width: size(right - left), height: size(top - bottom), codes, paths, boxes };
}

/** What has no inside, such as a line, stands as its first point. */
function polygonsOf(geometry: Geometry | null | undefined): Position[][][] {
  if (!geometry) return [];
  if (geometry.type === "GeometryCollection") return geometry.geometries.flatMap(polygonsOf);
  if (geometry.type === "Polygon") return [geometry.coordinates];
  if (geometry.type === "MultiPolygon") return geometry.coordinates;
  const [x, y] = [geometry.coordinates].flat(3) as number[];
  return x === undefined ? [] : [[[[x, y]]]];
}

function boxOf(positions: readonly Position[], project: Projection): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const position of positions) {
    const [x, y] = project(position);
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

/**
 * Degrees get an equal-area projection, and anything else is taken as already flat. Each point is projected alone,
 * with no notion of a ring's inside on the sphere, so the direction of winding cannot turn an area inside out.
 */
function projectionFor(positions: readonly Position[]): Projection {
  const [west, south, east, north] = boxOf(positions, (position) => position);
  if (west < -360 || east > 360 || south < -90.001 || north > 90.001) return (position) => position;
  const { centre, span } = longitudes(positions);
  const third = (north - south) / 3;
  const raw = (span > 200
    ? geoEqualEarthRaw
    : geoConicEqualAreaRaw((south + third) * RADIANS, (north - third) * RADIANS)) as unknown as (
    longitude: number,
    latitude: number,
  ) => number[];
  if (span > 200) return ([longitude, latitude]) => raw((longitude - (west + east) / 2) * RADIANS, latitude * RADIANS);
  return ([longitude, latitude]) => raw((((longitude - centre + 900) % 360) - 180) * RADIANS, latitude * RADIANS);
}

/** The land lies opposite its widest gap, which keeps a country that crosses the 180th meridian in one piece. */
function longitudes(positions: readonly Position[]): { centre: number; span: number } {
  const taken = [...new Set(positions.map(([longitude]) => Math.round((longitude + 360) * 10) % 3600))];
  taken.sort((a, b) => a - b);
  const gaps = taken.map((tenths, place) => (taken[place + 1] ?? taken[0] + 3600) - tenths);
  const widest = gaps.indexOf(Math.max(...gaps));
  return { centre: ((taken[widest] + gaps[widest] / 2) / 10 + 180) % 360, span: 360 - gaps[widest] / 10 };
}

/** Outer rings one way and holes the other, so that many areas can share one path. */
function wound(ring: (readonly number[])[], isOuter: boolean): (readonly number[])[] {
  return signedArea(ring) > 0 === isOuter ? ring : ring.reverse();
}

function ringPath(ring: readonly (readonly number[])[]): string {
  const steps: string[] = [];
  let [x, y] = ring[0] ?? [0, 0];
  const start = `M${x} ${y}l`;
  for (const [nextX, nextY] of ring) {
    if (Math.abs(nextX - x) + Math.abs(nextY - y) < 3) continue;
    steps.push(`${nextX - x} ${nextY - y}`);
    [x, y] = [nextX, nextY];
  }
  return steps.length < 2 ? "" : `${start}${steps.join(" ")}z`;
}
