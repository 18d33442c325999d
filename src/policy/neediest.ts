import { sortedBy } from "../numerics/sort.js";
import { indicesWhere } from "../numerics/vectors.js";

export interface Selection {
  /** 1 or 0. */
  act: Uint8Array;
  /** Areas on both sides of the cut-off that nothing tells apart; empty if there are none. */
  tied: number[];
}

/** The `top` areas with the greatest merit, which is NaN for an area that cannot be selected. Ties go by `rank`. */
export function selectTop(merit: Float64Array, rank: Float64Array, top: number): Selection {
  const known = indicesWhere(merit.length, (area) => !Number.isNaN(merit[area]));
  const order = sortedBy(
    known,
    (area) => -merit[area],
    (a, b) => rank[a] - rank[b],
  );
  const act = new Uint8Array(merit.length);
  for (const area of order.slice(0, top)) act[area] = 1;
  const cutOff = merit[order[top - 1]];
  return {
    act,
    tied: merit[order[top]] === cutOff ? indicesWhere(merit.length, (area) => merit[area] === cutOff) : [],
  };
}
