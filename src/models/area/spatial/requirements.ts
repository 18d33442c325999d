// What the classical and the hierarchical spatial models both ask of a map.
import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { indicesWhere } from "../../../numerics/vectors.js";
import { moransI } from "../../diagnostics/moran.js";
import type { Neighbours } from "../../model.js";

/** Sampled or not. */
export const MOST_SPATIAL_AREAS = 100_000;

/** A map may be there only to be drawn. It calls for a spatial model only up to this size, and on evidence this strong. */
export const MOST_AREAS_UNASKED = 10_000;
const SPATIAL_EVIDENCE = 0.01;

/** Moran's I of a model's residuals, if it plainly shows that neighbours are alike. */
export function likenessOfNeighbours(residuals: Float64Array, neighbours: Neighbours): number | undefined {
  const moran = moransI(residuals, neighbours);
  return moran && moran.statistic >= moran.expected && moran.pValue <= SPATIAL_EVIDENCE ? moran.statistic : undefined;
}

export function requireMap(
  neighbours: Neighbours | undefined,
  sampled: readonly number[],
  areas: number,
): asserts neighbours is Neighbours {
  if (areas > MOST_SPATIAL_AREAS) {
    throw new AreawiseError(
      "limit-exceeded",
      `A model with neighbours takes at most ${counted(MOST_SPATIAL_AREAS, "area")}, and there are ${counted(areas, "area")}. Fit each region by itself, or use a model without neighbours.`,
    );
  }
  if (neighbours === undefined) {
    throw new AreawiseError(
      "missing-option",
      `The spatial model needs to know which areas border which. Give ${mention("neighbours")} or ${mention("map")}.`,
    );
  }
  if (sampled.length > 0 && sampled.every((area) => neighbours.start[area] === neighbours.start[area + 1])) {
    throw new AreawiseError(
      "no-matching-areas",
      `No sampled area has a neighbour, so a spatial model has nothing to work on. Check the area codes and boundaries in ${mention("neighbours")} or ${mention("map")}, or use a model without neighbours.`,
    );
  }
}

export function islandNotices({ start }: Neighbours): Notice[] {
  const areas = indicesWhere(start.length - 1, (area) => start[area] === start[area + 1]);
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "area has", "areas have")} no neighbour, and so no spatial part in the estimate.`;
  return [{ code: "islands", message, areas, note: "no neighbours" }];
}
