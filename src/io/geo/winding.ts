import type { Geometry, Position } from "./geojson.js";

/** Twice the area of a ring in the plane: positive if it runs anticlockwise when y points up. */
export function signedArea(ring: readonly (readonly number[])[]): number {
  let area = 0;
  for (const [place, [x, y]] of ring.entries()) {
    const [nextX, nextY] = ring[(place + 1) % ring.length];
    area += (x - nextX) * (y + nextY);
  }
  return area;
}

/** The geometry with its outer rings anticlockwise and its holes clockwise, as RFC 7946 asks of those who write GeoJSON. */
export function rightHanded(geometry: Geometry): Geometry {
  const polygon = (rings: Position[][]): Position[][] =>
    rings.map((ring, place) => (signedArea(unbroken(ring)) < 0 === (place === 0) ? ring.toReversed() : ring));
  switch (geometry.type) {
    case "Polygon":
      return { ...geometry, coordinates: polygon(geometry.coordinates) };
    case "MultiPolygon":
      return { ...geometry, coordinates: geometry.coordinates.map(polygon) };
    case "GeometryCollection":
      return { ...geometry, geometries: geometry.geometries.map(rightHanded) };
    default:
      return geometry;
  }
}

/** A ring that jumps across the 180th meridian, with its western part moved east of it. */
function unbroken(ring: Position[]): Position[] {
  const jumps = ring.some(([x], place) => place > 0 && Math.abs(Math.abs(x - ring[place - 1][0]) - 330) < 30);
  return jumps && ring.every(([x]) => Math.abs(x) <= 180) ? ring.map(([x, y]) => [x < 0 ? x + 360 : x, y]) : ring;
}
