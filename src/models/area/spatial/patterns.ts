// Where the sparse matrices of a map have entries, and the refusal of neighbours that are too dense to be a map.
import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { counted } from "../../../messages/notices.js";
import { minimumDegreeOrder, type Pattern } from "../../../numerics/sparse-order.js";
import type { Neighbours } from "../../model.js";

/** Steps to neighbours of neighbours. A map has about 40 for each area. */
const MOST_PATHS = 3e7;
/** A map has about 20 for each area. */
const MOST_ENTRIES = MOST_PATHS / 8;

/** Multiplications in one factorisation. They grow as the 1.5th power of a map's areas, and stay well below this. */
function mostWork(areas: number): number {
  return 6e8 * Math.max(1, areas / 10_000) ** 1.5;
}

export function eliminationOrder(pattern: Pattern, neighbours: Neighbours): Int32Array {
  const order = minimumDegreeOrder(pattern, mostWork(pattern.start.length - 1));
  if (order === undefined) throw tooDense(neighbours);
  return order;
}

/** Each area first, and then those within one or two steps of it. */
export function withinSteps({ start, index }: Neighbours, steps: 1 | 2): Pattern {
  let paths = 0;
  for (let area = 0; area < start.length - 1; area++) paths += Math.max(1, start[area + 1] - start[area]) ** steps;
  if (paths > MOST_PATHS) throw tooDense({ start, index });
  const starts = new Int32Array(start.length);
  const found: number[] = [];
  const latest = new Int32Array(start.length).fill(-1);
  for (let area = 0; area < start.length - 1; area++) {
    const addAround = (centre: number): void => {
      for (let k = start[centre]; k < start[centre + 1]; k++) {
        if (latest[index[k]] !== area) found.push(index[k]);
        latest[index[k]] = area;
      }
    };
    found.push(area);
    latest[area] = area;
    addAround(area);
    if (steps === 2) index.subarray(start[area], start[area + 1]).forEach(addAround);
    starts[area + 1] = found.length;
    if (found.length > MOST_ENTRIES) throw tooDense({ start, index });
  }
  const pattern = { start: starts, index: Int32Array.from(found) };
  for (let area = 0; area < start.length - 1; area++) pattern.index.subarray(starts[area] + 1, starts[area + 1]).sort();
  return pattern;
}

export function onPattern({ start, index }: Pattern, entry: (row: number, column: number) => number): Float64Array {
  const values = new Float64Array(index.length);
  for (let row = 0; row < start.length - 1; row++) {
    for (let k = start[row]; k < start[row + 1]; k++) values[k] = entry(row, index[k]);
  }
  return values;
}

function tooDense({ start, index }: Neighbours): AreawiseError {
  return new AreawiseError(
    "limit-exceeded",
    `${counted(index.length / 2, "pair")} of neighbours tie the ${counted(start.length - 1, "area")} together too closely for a spatial model, whose matrices would fill in. ` +
      `List only areas that share a border in ${mention("neighbours")}, or use a model without neighbours.`,
  );
}
