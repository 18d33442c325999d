import type { AreaMap } from "../../analysis/study/geography.js";
import type { Geometry } from "../../io/geo/geojson.js";
import { signedArea } from "../../io/geo/winding.js";
import { clamp, sum } from "../../numerics/vectors.js";
import { landsOf } from "./distant-lands.js";
import {
  type Box,
  boxOf,
  equalAreaProjection,
  flatProjection,
  isInDegrees,
  type Projection,
  type Shape,
} from "./projection.js";

/** Boundaries flattened onto a grid, ready to draw. The features' other properties are left behind. */
export interface Outlines {
  width: number;
  height: number;
  /** For each feature: its area's code, its SVG path, and its left, top, right and bottom. */
  codes: string[];
  paths: string[];
  boxes: Int32Array;
  /** The frames of distant lands, which are not drawn in their place or to scale. */
  insets: Box[];
}

/** A land's features, how they are flattened, and the box that they then fill. */
interface Land {
  features: readonly number[];
  project: Projection;
  box: Box;
}

/** The least and the greatest size of a distant land, as shares of the main one's longer side. */
const INSET_SIZES = [0.05, 0.17] as const;
const INSET_PADDING = 0.012;

/**
 * `areas` are the codes that have figures. If they are a small part of the map, such as one state's counties, the frame
 * closes in on them. A distant land with no figures is left out.
 */
export function outlinesOf({ boundaries, codes }: AreaMap, areas?: ReadonlySet<string>): Outlines | undefined {
  const shapes = boundaries.features.map(({ geometry }) => polygonsOf(geometry));
  const hasFigure = (feature: number): boolean => areas?.has(codes[feature]) !== false;
  const isPart = 2 * codes.filter((_, feature) => hasFigure(feature)).length < codes.length;
  const ofAreas = shapes.map((shape, feature) => (isPart && !hasFigure(feature) ? [] : shape));
  if (boxOf(ofAreas)[0] === Infinity) return undefined;
  const flat = isInDegrees(shapes) ? undefined : flatProjection(shapes);
  const [main, ...distant] = (
    flat ? [[...shapes.keys()]] : landsOf(ofAreas).filter((features, place) => place === 0 || features.some(hasFigure))
  ).map((features): Land => {
    const own = features.map((feature) => ofAreas[feature]);
    const project = flat ?? equalAreaProjection(own);
    return { features, project, box: boxOf(own, project) };
  });
  // Fine enough to stay smooth when the map is enlarged, and finer for many areas.
  const side = shapes.length > 1000 ? 8000 : 3000;
  const margin = side / 100;
  const { width, height, insets, placed } = laidOut(main, distant, side, margin);
  const paths = shapes.map(() => "");
  const boxes = new Int32Array(4 * shapes.length);
  const draw = (feature: number, onGrid: Projection): void => {
    const box = boxOf([shapes[feature]], onGrid);
    const isInFrame = box[0] >= 0 && box[1] >= 0 && box[2] <= width && box[3] <= height;
    if (!isInFrame || box[0] === Infinity) return;
    const rings = shapes[feature].flatMap((polygon) =>
      polygon.map((ring, place) => wound(ring.map(onGrid), place === 0)),
    );
    const path = rings.map(ringPath).join("");
    // A point, or a shape smaller than the grid, is drawn as a dot.
    const radius = path ? 0 : shapes[feature][0][0]?.length === 1 ? Math.round(margin * 0.8) : 2;
    boxes.set([box[0] - radius, box[1] - radius, box[2] + radius, box[3] + radius], 4 * feature);
    paths[feature] =
      path || `M${box[0]} ${box[1] - radius}l${radius} ${radius} -${radius} ${radius} -${radius} -${radius}z`;
  };
  for (const [place, { features }] of [main, ...distant].entries())
    for (const feature of features) if (ofAreas[feature].length > 0) draw(feature, placed[place]);
  for (const feature of shapes.keys()) {
    if (ofAreas[feature].length > 0) continue;
    const box = boxOf([shapes[feature]], placed[0]);
    if (insets.every((inset) => box[3] < inset[1])) draw(feature, placed[0]);
  }
  return { width, height, codes, paths, boxes, insets };
}

/** The main land fills the frame, and the distant ones stand in boxes in a row beneath it. */
function laidOut(
  main: Land,
  distant: readonly Land[],
  side: number,
  margin: number,
): Pick<Outlines, "width" | "height" | "insets"> & { placed: Projection[] } {
  const sizeOf = ({ box }: Land): number[] => [box[2] - box[0], box[3] - box[1]];
  const onGrid =
    ({ project, box }: Land, scale: number, left: number, top: number): Projection =>
    (position) => {
      const [x, y] = project(position);
      return [Math.round(left + (x - box[0]) * scale), Math.round(top + (box[3] - y) * scale)];
    };
  const scale = side / (Math.max(...sizeOf(main)) || 1);
  const [width, height] = sizeOf(main).map((length) => length * scale + 2 * margin);
  const padding = INSET_PADDING * side;
  // A distant land keeps the main one's scale, unless it would then be too large or too small to see.
  const scales = distant.map((land) => {
    const [across, down] = sizeOf(land);
    const size = Math.max(across / 2, down) || 1;
    return clamp(size * scale, INSET_SIZES[0] * side, INSET_SIZES[1] * side) / size;
  });
  const wanted = sum(distant.map((land, place) => sizeOf(land)[0] * scales[place]));
  const squeeze = Math.min(1, (side - 3 * padding * distant.length) / wanted);
  const placed = [onGrid(main, scale, margin, margin)];
  const insets: Box[] = [];
  for (const [place, land] of distant.entries()) {
    const [across, down] = sizeOf(land).map((length) => length * scales[place] * squeeze + 2 * padding);
    const left = place === 0 ? margin : insets[place - 1][2] + padding;
    insets.push([left, height, left + across, height + down].map(Math.round) as Box);
    placed.push(onGrid(land, scales[place] * squeeze, left + padding, height + padding));
  }
  const reach = (whole: number, end: 2 | 3): number =>
    Math.round(Math.max(whole, ...insets.map((inset) => inset[end] + margin)));
  return { width: reach(width, 2), height: reach(height, 3), insets, placed };
}

/** What has no inside, such as a line, stands as its first point. */
function polygonsOf(geometry: Geometry | null | undefined): Shape {
  if (!geometry) return [];
  if (geometry.type === "GeometryCollection") return geometry.geometries.flatMap(polygonsOf);
  if (geometry.type === "Polygon") return [geometry.coordinates];
  if (geometry.type === "MultiPolygon") return geometry.coordinates;
  const [x, y] = [geometry.coordinates].flat(3) as number[];
  return x === undefined ? [] : [[[[x, y]]]];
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
