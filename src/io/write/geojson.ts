import type { Notice } from "../../messages/notices.js";
import type { Boundaries } from "../geo/boundaries.js";
import type { Feature } from "../geo/geojson.js";
import { rightHanded } from "../geo/winding.js";
import { matchCodes } from "../table/join.js";

/**
 * The boundaries with each area's results among their properties; `codes` has each feature's area code. An area with
 * several rows gets a feature for each. Nothing is dropped: an area without a boundary has a null geometry, and a
 * boundary without an area has null results.
 */
export function geojsonOf(
  boundaries: Boundaries,
  codes: readonly string[],
  rows: readonly { area: string }[],
): { collection: object; notices: Notice[] } {
  const { name } = boundaries;
  const areas = rows.map((row) => row.area);
  const { index } = matchCodes(codes, areas);
  const rowsOf = new Map<string, object[]>();
  for (const row of rows) {
    const others = rowsOf.get(row.area);
    if (others) others.push(row);
    else rowsOf.set(row.area, [row]);
  }
  const blank = Object.fromEntries(Object.keys(rows[0] ?? {}).map((key) => [key, null]));
  const taken = new Set(Object.keys(blank).map((key) => key.toLowerCase()));

  const features = boundaries.features.flatMap(({ id, geometry, properties }, at): Feature[] => {
    // Many map programs ignore the case of a field's name.
    const own = Object.entries(properties ?? {}).map(([key, value]) => [
      taken.has(key.toLowerCase()) ? `map_${key}` : key,
      value,
    ]);
    const results = rowsOf.get(areas[index[at]]) ?? [{ ...blank, area: codes[at] || null }];
    return results.map((result) => ({
      type: "Feature",
      ...(id === undefined || results.length > 1 ? {} : { id }),
      properties: { ...result, ...Object.fromEntries(own) },
      geometry: geometry ? rightHanded(geometry) : null,
    }));
  });
  const mapped = new Set(Array.from(index, (at) => areas[at]));
  const unmapped = areas.flatMap((area, at) => (mapped.has(area) ? [] : [at]));
  for (const at of unmapped) features.push({ type: "Feature", properties: { ...rows[at] }, geometry: null });

  const notices: Notice[] = [];
  if (boundaries.features.some(isProjected)) {
    notices.push({
      code: "projected-boundaries",
      message: `${name} is not in longitude and latitude, as GeoJSON should be. Its coordinates are written unchanged, so tell your map program their projection.`,
    });
  }
  return { collection: { type: "FeatureCollection", features }, notices };
}

function isProjected({ geometry }: Feature): boolean {
  let position: unknown = geometry && "coordinates" in geometry ? geometry.coordinates : [];
  while (Array.isArray(position) && Array.isArray(position[0])) position = position[0];
  const [x, y] = position as number[];
  return Math.abs(x) > 360 || Math.abs(y) > 90;
}
