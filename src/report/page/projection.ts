import { geoConicEqualAreaRaw, geoEqualEarthRaw } from "d3-geo";
import type { Position } from "../../io/geo/geojson.js";
import { signedArea } from "../../io/geo/winding.js";

/** A feature's polygons, each with its outer ring first. */
export type Shape = Position[][][];
/** Gives a point on a plane whose y runs upwards. */
export type Projection = (position: Position) => readonly number[];
export type Box = [leastX: number, leastY: number, greatestX: number, greatestY: number];

export const RADIANS = Math.PI / 180;
/** No map that is drawn in pixels is larger than this, and no country is so small in metres or feet. */
const GREATEST_PIXEL = 4096;

export function boxOf(shapes: readonly Shape[], project: Projection = (position) => position): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const position of positionsOf(shapes)) {
    const [x, y] = project(position);
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export function* positionsOf(shapes: readonly Shape[]): Iterable<Position> {
  for (const shape of shapes) for (const polygon of shape) yield* polygon[0] ?? [];
}

export function isInDegrees(shapes: readonly Shape[]): boolean {
  const [west, south, east, north] = boxOf(shapes);
  return west >= -360 && east <= 360 && south >= -90.001 && north <= 90.001;
}

/**
 * For coordinates that are flat already. Those in metres or feet have north upwards. Those projected for a screen, as
 * us-atlas's are, run downwards from its corner: they are small, and their outer rings are clockwise on that screen.
 */
export function flatProjection(shapes: readonly Shape[]): Projection {
  const isSmall = boxOf(shapes).every((end) => end > -0.05 * GREATEST_PIXEL && end < GREATEST_PIXEL);
  const winding = (): number => shapes.flat().reduce((total, [outer = []]) => total + signedArea(outer), 0);
  return isSmall && winding() > 0 ? ([x, y]) => [x, -y] : (position) => position;
}

/**
 * An equal-area projection about the middle of some shapes in degrees. Each point is projected alone, with no notion
 * of a ring's inside on the sphere, so the direction of winding cannot turn an area inside out.
 */
export function equalAreaProjection(shapes: readonly Shape[]): Projection {
  const [west, south, east, north] = boxOf(shapes);
  const { centre, span } = longitudes(shapes);
  const third = (north - south) / 3;
  const raw = (span > 200
    ? geoEqualEarthRaw
    : geoConicEqualAreaRaw((south + third) * RADIANS, (north - third) * RADIANS)) as unknown as (
    longitude: number,
    latitude: number,
  ) => number[];
  if (span > 200) return ([longitude, latitude]) => raw((longitude - (west + east) / 2) * RADIANS, latitude * RADIANS);
  return ([longitude, latitude]) => raw(eastOf(centre, longitude) * RADIANS, latitude * RADIANS);
}

/** How far a longitude lies east of another, between -180 and 180. */
export function eastOf(centre: number, longitude: number): number {
  return ((longitude - centre + 900) % 360) - 180;
}

/** The land lies opposite its widest gap, which keeps a country that crosses the 180th meridian in one piece. */
export function longitudes(shapes: readonly Shape[]): { centre: number; span: number } {
  const seen = new Set<number>();
  for (const [longitude] of positionsOf(shapes)) seen.add(Math.round((longitude + 360) * 10) % 3600);
  const taken = [...seen].sort((a, b) => a - b);
  const gaps = taken.map((tenths, place) => (taken[place + 1] ?? taken[0] + 3600) - tenths);
  const widest = gaps.indexOf(Math.max(...gaps));
  return { centre: ((taken[widest] + gaps[widest] / 2) / 10 + 180) % 360, span: 360 - gaps[widest] / 10 };
}
