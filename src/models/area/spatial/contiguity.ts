import type { Geometry, Position } from "../../../io/geo/geojson.js";
import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { clamp } from "../../../numerics/vectors.js";
import type { Neighbours } from "../../model.js";
import { neighboursFromPairs } from "./neighbours.js";

interface Path {
  area: number;
  points: readonly Position[];
}

/** A bounding box in a tree: of several paths, or of the points `from` to `to` of one. */
interface Box {
  west: number;
  east: number;
  south: number;
  north: number;
  /** The widest gap that counts as touching, for anything inside. */
  tolerance: number;
  path: Path | undefined;
  from: number;
  to: number;
  halves: [Box, Box] | undefined;
}

const EDGES_IN_A_LEAF = 8;
/** As shares of the smaller area's width: a gap that always counts as touching, and the most that rounding excuses. */
const LEAST_TOLERANCE = 0.001;
const MOST_TOLERANCE = 0.02;

/** Areas are neighbours if their boundaries meet anywhere, even at a corner, or would but for rounding. */
export function neighboursFromShapes(
  areas: number,
  shapes: readonly { area: number; geometry: Geometry | null }[],
): Neighbours {
  const paths = shapes.flatMap(({ area, geometry }) =>
    ringsOf(geometry)
      .flatMap(cutAtAntimeridian)
      .map((points) => ({ area, points })),
  );
  const rounding = 1.5 * roundingStep(paths);
  const boxes = paths.map((path) => pathBox(path, 0, path.points.length - 1));
  const widths = new Float64Array(areas);
  boxes.forEach(({ west, east, south, north }, i) => {
    widths[paths[i].area] = Math.max(widths[paths[i].area], Math.sqrt((east - west) * (north - south)));
  });
  boxes.forEach((box, i) => {
    const width = widths[paths[i].area];
    box.tolerance = clamp(rounding, LEAST_TOLERANCE * width, MOST_TOLERANCE * width);
  });

  const from: number[] = [];
  const to: number[] = [];
  const between = (a: Box, b: Box): void => {
    const tolerance = Math.min(a.tolerance, b.tolerance);
    if (apart(a, b, tolerance)) return;
    if (a.path && b.path) {
      if (a.path.area === b.path.area || !touch(a, b, tolerance)) return;
      from.push(a.path.area);
      if (to.push(b.path.area) > 100_000 + 50 * paths.length) throw overlappingShapes();
      return;
    }
    const [split, whole] = b.path || (!a.path && span(a) > span(b)) ? [a, b] : [b, a];
    for (const half of split.halves ?? []) between(half, whole);
  };
  const within = ({ path, halves }: Box): void => {
    if (path || !halves) return;
    halves.forEach(within);
    between(...halves);
  };
  if (boxes.length > 0) within(groupBox(boxes));
  return neighboursFromPairs(areas, from, to);
}

function overlappingShapes(): AreawiseError {
  return new AreawiseError(
    "limit-exceeded",
    `The shapes in ${mention("map")} touch more than 100 others each, so they overlap rather than divide the land. Give a map of one level of areas, or list the pairs with ${mention("neighbours")}.`,
  );
}

function ringsOf(geometry: Geometry | null): Position[][] {
  if (geometry?.type === "Polygon") return geometry.coordinates;
  if (geometry?.type === "MultiPolygon") return geometry.coordinates.flat();
  return geometry?.type === "GeometryCollection" ? geometry.geometries.flatMap(ringsOf) : [];
}

/** A step from longitude 179 to −179 is not an edge across the whole map. */
function cutAtAntimeridian(ring: Position[]): Position[][] {
  if (ring.length === 0) return [];
  const closed = [...ring, ring[0]];
  const nearIt = ([x, y]: Position): boolean => Math.abs(Math.abs(x) - 175) <= 5 && Math.abs(y) <= 90;
  const pieces: Position[][] = [];
  let first = 0;
  for (let i = 1; i < closed.length; i++) {
    if (closed[i][0] * closed[i - 1][0] >= 0 || !nearIt(closed[i]) || !nearIt(closed[i - 1])) continue;
    pieces.push(closed.slice(first, i));
    first = i;
  }
  return first === 0 ? [closed] : [...pieces, closed.slice(first)];
}

/** 0.001 if every coordinate has at most three decimals, and so on; 0 if they are not rounded. */
function roundingStep(paths: readonly Path[]): number {
  for (let scale = 1; scale <= 1e7; scale *= 10) {
    const whole = (value: number): boolean => Math.abs(value * scale - Math.round(value * scale)) < 1e-5;
    if (paths.every(({ points }) => points.every((point) => whole(point[0]) && whole(point[1])))) return 1 / scale;
  }
  return 0;
}

function pathBox(path: Path, from: number, to: number): Box {
  if (to - from > EDGES_IN_A_LEAF) {
    const middle = (from + to) >> 1;
    return joined(pathBox(path, from, middle), pathBox(path, middle, to), path);
  }
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let i = from; i <= to; i++) {
    west = Math.min(west, path.points[i][0]);
    east = Math.max(east, path.points[i][0]);
    south = Math.min(south, path.points[i][1]);
    north = Math.max(north, path.points[i][1]);
  }
  return { west, east, south, north, tolerance: 0, path, from, to, halves: undefined };
}

function groupBox(boxes: Box[], eastwards = true): Box {
  if (boxes.length === 1) return boxes[0];
  boxes.sort((a, b) => (eastwards ? a.west + a.east - b.west - b.east : a.south + a.north - b.south - b.north));
  const middle = boxes.length >> 1;
  return joined(groupBox(boxes.slice(0, middle), !eastwards), groupBox(boxes.slice(middle), !eastwards), undefined);
}

function joined(a: Box, b: Box, path: Path | undefined): Box {
  return {
    west: Math.min(a.west, b.west),
    east: Math.max(a.east, b.east),
    south: Math.min(a.south, b.south),
    north: Math.max(a.north, b.north),
    tolerance: Math.max(a.tolerance, b.tolerance),
    path,
    from: a.from,
    to: b.to,
    halves: [a, b],
  };
}

function span({ west, east, south, north }: Box): number {
  return east - west + north - south;
}

function apart(a: Box, b: Box, tolerance: number): boolean {
  return Math.max(a.west - b.east, b.west - a.east, a.south - b.north, b.south - a.north) > tolerance;
}

/** Whether two stretches of path come within the tolerance. */
function touch(a: Box, b: Box, tolerance: number): boolean {
  if (apart(a, b, tolerance)) return false;
  if (a.halves && (!b.halves || span(a) > span(b))) return a.halves.some((half) => touch(half, b, tolerance));
  if (b.halves) return b.halves.some((half) => touch(a, half, tolerance));
  const first = a.path?.points ?? [];
  const second = b.path?.points ?? [];
  for (let i = a.from; i < a.to; i++) {
    for (let j = b.from; j < b.to; j++) {
      if (edgesMeet(first[i], first[i + 1], second[j], second[j + 1], tolerance)) return true;
    }
  }
  return false;
}

function edgesMeet(p: Position, q: Position, r: Position, s: Position, tolerance: number): boolean {
  const gap = Math.min(squaredGap(p, r, s), squaredGap(q, r, s), squaredGap(r, p, q), squaredGap(s, p, q));
  return gap <= tolerance * tolerance || (side(p, r, s) * side(q, r, s) < 0 && side(r, p, q) * side(s, p, q) < 0);
}

/** Which side of the line a point lies on; 0 if rounding could decide it. */
function side(point: Position, from: Position, to: Position): number {
  const left = (to[0] - from[0]) * (point[1] - from[1]);
  const right = (to[1] - from[1]) * (point[0] - from[0]);
  return Math.abs(left - right) > 1e-9 * Math.abs(left) ? Math.sign(left - right) : 0;
}

/** The squared distance from a point to an edge. */
function squaredGap(point: Position, from: Position, to: Position): number {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const x = point[0] - from[0];
  const y = point[1] - from[1];
  const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return (x - along * dx) ** 2 + (y - along * dy) ** 2;
}
