import { counted, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import type { Attribute } from "../../survey/areas/area-rows.js";

/** A column about the areas with a value for each cell, where the gaps have been filled from other rounds. */
export interface CellAttribute {
  /** The column for some of the cells. */
  at(cells: Int32Array, codes: readonly string[]): Attribute;
  /** For each cell: the cell whose value it has. */
  donors: Int32Array;
  /** Some area has two different values. */
  varies: boolean;
}

/** Of the cells in one's area that `holds` is true for, the nearest in time; the earlier on a tie, and -1 if none. */
export function nearestCell(cell: number, times: Float64Array, holds: (cell: number) => boolean): number {
  const round = cell % times.length;
  let [nearest, least] = [-1, Infinity];
  for (let t = 0; t < times.length; t++) {
    const gap = Math.abs(times[t] - times[round]);
    if (gap < least && holds(cell - round + t)) [nearest, least] = [cell - round + t, gap];
  }
  return nearest;
}

/** `rows` has each cell's row in the table, or -1. A cell for which `mayBorrow` is false keeps its gap. */
export function cellAttribute(
  read: (rows: Int32Array, codes: readonly string[]) => Attribute,
  rows: Int32Array,
  times: Float64Array,
  mayBorrow: (cell: number) => boolean,
): CellAttribute {
  const { numbers, texts = [] } = read(rows, []);
  const values = numbers ?? texts;
  const isKnown = (cell: number): boolean => values[cell] !== null && !Number.isNaN(values[cell]);
  const donors = rows.map((_, cell) => {
    const nearest = isKnown(cell) || !mayBorrow(cell) ? -1 : nearestCell(cell, times, isKnown);
    return nearest < 0 ? cell : nearest;
  });
  return {
    at: (cells, codes) =>
      read(
        cells.map((cell) => rows[donors[cell]]),
        codes,
      ),
    donors,
    varies: donors.some(
      (donor, cell) =>
        cell % times.length > 0 &&
        isKnown(donor) &&
        isKnown(donors[cell - 1]) &&
        values[donor] !== values[donors[cell - 1]],
    ),
  };
}

/** Says which of the cells that are `used` took a changing column's value from another round. Its areas are cells. */
export function borrowingNotices(
  name: string,
  { donors, varies }: CellAttribute,
  used: (cell: number) => boolean,
): Notice[] {
  const areas = varies ? indicesWhere(donors.length, (cell) => donors[cell] !== cell && used(cell)) : [];
  if (areas.length === 0) return [];
  const message = `${quoted(name)} changes from round to round, and is missing in ${counted(areas.length, "place")}, where the value of the area's nearest round was used. To give the right value, add a row for that area and round; its estimate may be left empty.`;
  return [{ code: "value-from-other-round", message, areas, note: `${name} taken from another round` }];
}

/** For each borrowed value: the mean squared difference between those two rounds, in the areas that have both. */
export function borrowedVariances(values: Float64Array, donors: Int32Array, rounds: number): Float64Array {
  const known = new Map<number, number>();
  const between = (t: number, s: number): number => {
    let [total, count] = [0, 0];
    for (let first = 0; first < values.length; first += rounds) {
      if (donors[first + t] !== first + t || donors[first + s] !== first + s) continue;
      total += (values[first + t] - values[first + s]) ** 2;
      count++;
    }
    return total / count || 0;
  };
  return values.map((_, cell) => {
    if (donors[cell] === cell) return 0;
    const [t, s] = [cell % rounds, donors[cell] % rounds];
    if (!known.has(t * rounds + s)) known.set(t * rounds + s, between(t, s));
    return known.get(t * rounds + s) ?? 0;
  });
}
