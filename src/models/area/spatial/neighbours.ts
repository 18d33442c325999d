import type { Neighbours } from "../../model.js";

/** Each area's neighbours, in order. A pair may be given once or both ways; repeats and self-pairs are harmless. */
export function neighboursFromPairs(areas: number, from: ArrayLike<number>, to: ArrayLike<number>): Neighbours {
  const bounds = new Int32Array(areas + 1);
  for (let pair = 0; pair < from.length; pair++) {
    if (!(from[pair] >= 0 && from[pair] < areas && to[pair] >= 0 && to[pair] < areas)) {
      throw new RangeError(`Pair ${pair} names an area outside 0 to ${areas - 1}.`);
    }
    bounds[from[pair] + 1]++;
    bounds[to[pair] + 1]++;
  }
  for (let area = 0; area < areas; area++) bounds[area + 1] += bounds[area];
  const next = bounds.slice();
  const listed = new Int32Array(2 * from.length);
  for (let pair = 0; pair < from.length; pair++) {
    listed[next[from[pair]]++] = to[pair];
    listed[next[to[pair]]++] = from[pair];
  }
  const start = new Int32Array(areas + 1);
  let kept = 0;
  for (let area = 0; area < areas; area++) {
    let previous = -1;
    for (const other of listed.subarray(bounds[area], bounds[area + 1]).sort()) {
      if (other !== previous && other !== area) listed[kept++] = other;
      previous = other;
    }
    start[area + 1] = kept;
  }
  return { start, index: listed.slice(0, kept) };
}
