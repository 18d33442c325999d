import { type Boundaries, boundariesFrom } from "../../io/geo/boundaries.js";
import { featureCodes } from "../../io/geo/feature-codes.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice } from "../../messages/notices.js";
import { neighboursFromShapes } from "../../models/area/spatial/contiguity.js";
import type { Neighbours } from "../../models/model.js";
import { indicesWhere } from "../../numerics/vectors.js";
import type { InputOptions } from "../../options/input.js";
import { type Input, inputOf } from "../provenance.js";
import { readNeighbours } from "./neighbour-table.js";

/** Boundaries, and the area code of each of their features. */
export interface AreaMap {
  boundaries: Boundaries;
  codes: string[];
}

export interface Geography {
  neighbours?: Neighbours;
  map?: AreaMap;
  notices: Notice[];
  inputs: Input[];
}

/** A table of neighbours comes before those that a map implies. `shown` is the areas in the order of their file. */
export function geographyOf(
  options: Partial<Pick<InputOptions, "neighbours" | "map" | "mapKey" | "mapLayer" | "frame" | "value">>,
  areas: readonly string[],
  needsNeighbours: boolean,
  shown: Int32Array,
): Geography {
  const geography: Geography = { notices: [], inputs: [] };
  if (options.neighbours) {
    const fileOrder = options.frame || !options.value ? shown : undefined;
    const { neighbours, notices, input } = readNeighbours(options.neighbours, { codes: areas, fileOrder });
    Object.assign(geography, { neighbours, notices, inputs: [input] });
  }
  if (!options.map) return geography;
  const boundaries = boundariesFrom(options.map, "the map", options.mapLayer);
  const { codes, notices } = featureCodes(boundaries, areas, options.mapKey);
  geography.notices.push(...notices);
  geography.map = { boundaries, codes };
  geography.inputs.push(inputOf("map", boundaries, boundaries.sha256));
  const position = new Map(areas.map((code, area) => [code, area]));
  const shapes = boundaries.features.map(({ geometry }, feature) => ({
    area: position.get(codes[feature]) ?? -1,
    geometry,
  }));
  const drawn = new Set(codes.filter((_, feature) => shapes[feature].geometry));
  const undrawn = indicesWhere(areas.length, (area) => !drawn.has(areas[area]));
  const strays = codes.filter((code) => !position.has(code));
  if (undrawn.length > 0) {
    const message = `${counted(undrawn.length, "area is", "areas are")} not on ${boundaries.name}: ${listed(undrawn.map((area) => areas[area]))}.`;
    geography.notices.push({ code: "not-on-map", message, areas: undrawn });
  }
  if (strays.length > 0) {
    const { name } = boundaries;
    geography.notices.push({
      code: "only-on-map",
      message: `${counted(strays.length, `boundary in ${name} matches`, `boundaries in ${name} match`)} no area: ${listed(strays)}. A ${mention("frame")} can bring unsampled areas in.`,
    });
  }
  const ofAreas = shapes.filter(({ area }) => area >= 0);
  if (needsNeighbours) geography.neighbours ??= { ...neighboursFromShapes(areas.length, ofAreas), isFromMap: true };
  return geography;
}
