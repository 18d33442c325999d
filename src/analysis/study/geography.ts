import { type Boundaries, boundariesFrom } from "../../io/geo/boundaries.js";
import { featureCodes } from "../../io/geo/feature-codes.js";
import { readColumns } from "../../io/table/columns.js";
import { looseMatchNotice, matchCodes } from "../../io/table/join.js";
import { type TableData, tableFrom } from "../../io/table/memory.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { neighboursFromShapes } from "../../models/area/spatial/contiguity.js";
import { neighboursFromPairs } from "../../models/area/spatial/neighbours.js";
import type { Neighbours } from "../../models/model.js";
import { indicesWhere } from "../../numerics/vectors.js";
import type { InputOptions } from "../../options/input.js";
import { type Input, inputOf } from "../provenance.js";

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

/** A table of neighbours comes before those that a map implies. */
export function geographyOf(options: InputOptions, areas: readonly string[], needsNeighbours: boolean): Geography {
  const geography: Geography = { notices: [], inputs: [] };
  if (options.neighbours) geography.neighbours = readNeighbours(options.neighbours, areas, geography);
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
  if (needsNeighbours)
    geography.neighbours ??= neighboursFromShapes(
      areas.length,
      shapes.filter(({ area }) => area >= 0),
    );
  return geography;
}

function readNeighbours(data: TableData, areas: readonly string[], { notices, inputs }: Geography): Neighbours {
  const table = tableFrom(data, "the table of neighbours");
  const file = table.name;
  if (table.columns.length < 2)
    throw new AreawiseError(
      "malformed-file",
      `${file} has one column. ${mention("neighbours")} needs two, with a pair of area codes on each row.`,
      { file },
    );
  const whole = readColumns(table, { numbers: [], texts: [0, 1] });
  inputs.push(inputOf("neighbours", table, whole.sha256));
  notices.push(...whole.notices);
  if (table.columns.length > 2) {
    notices.push({
      code: "neighbour-columns",
      message: `${file}: the pairs were taken from ${listed(table.columns.slice(0, 2))}; ${listed(table.columns.slice(2))} played no part.`,
    });
  }
  const named = [...new Set(whole.texts.flatMap(({ levels }) => levels))];
  const { index, loose } = matchCodes(named, areas);
  const areaOf = new Map(named.map((code, i) => [code, index[i]]));
  const [from, to] = whole.texts.map(({ codes, levels }) => codes.map((code) => areaOf.get(levels[code]) ?? -1));
  const usable = indicesWhere(whole.rows, (row) => from[row] >= 0 && to[row] >= 0);
  if (usable.length === 0) {
    const faulty = to.every((area) => area < 0) && from.some((area) => area >= 0) ? 1 : 0;
    const example = whole.texts[faulty].levels[0];
    const found = example === undefined ? "is empty" : `has codes like ${quoted(example)}`;
    throw new AreawiseError(
      "no-matching-areas",
      `No row of ${file} pairs two known areas: its column ${quoted(table.columns[faulty])} ${found}, and the data have codes like ${quoted(areas[0])}. Its first two columns must hold area codes.`,
      { file },
    );
  }
  const unknown = named.filter((_, i) => index[i] < 0);
  if (usable.length < whole.rows) {
    const why = unknown.length > 0 ? `name unknown areas (${listed(unknown)}) or lack a code` : "lack a code";
    notices.push({
      code: "unknown-neighbours",
      message: `${file}: ${counted(whole.rows - usable.length, "pair was", "pairs were")} left out because they ${why}. A ${mention("frame")} can bring unsampled areas in.`,
    });
  }
  const looseNotice = looseMatchNotice(loose, file, "the areas");
  if (looseNotice) notices.push(looseNotice);
  return neighboursFromPairs(
    areas.length,
    usable.map((row) => from[row]),
    usable.map((row) => to[row]),
  );
}
