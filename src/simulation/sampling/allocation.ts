import { findRoot } from "../../numerics/roots.js";
import { extent, indicesWhere, sum } from "../../numerics/vectors.js";

/** With fewer, an area's sample says nothing of its own precision. */
export const LEAST_INTERVIEWS = 2;

/** Whole sample sizes that add up to `total` and follow `weights` as nearly as they can, with none below `least`. */
export function allocateSample(total: number, weights: Float64Array, least = LEAST_INTERVIEWS): Float64Array {
  const scale = extent(weights)[1];
  const at = (rate: number): Float64Array => weights.map((weight) => Math.max(least, (rate * weight) / scale));
  const exact = at(findRoot((rate) => sum(at(rate)) - total, 0, total + 1, 1e-9));
  const sizes = exact.map((size) => Math.floor(size + 1e-6));
  const byRemainder = Array.from(sizes.keys()).sort((a, b) => exact[b] - sizes[b] - (exact[a] - sizes[a]));
  for (const area of byRemainder.slice(0, total - sum(sizes))) sizes[area]++;
  return sizes;
}

/**
 * The same, with no area above its `most`. What a full area cannot take is shared among the others by their weights,
 * or equally if those have none. `total` must not exceed the sum of `most`.
 */
export function allocateWithin(total: number, weights: Float64Array, most: Float64Array): Float64Array {
  const sizes = most.slice();
  let open = indicesWhere(most.length, (area) => most[area] > LEAST_INTERVIEWS);
  while (open.length > 0) {
    for (const area of open) sizes[area] = 0;
    const own = Float64Array.from(open, (area) => weights[area]);
    const shares = allocateSample(total - sum(sizes), sum(own) > 0 ? own : own.fill(1));
    for (const [place, area] of open.entries()) sizes[area] = Math.min(shares[place], most[area]);
    const within = open.filter((area, place) => shares[place] <= most[area]);
    if (within.length === open.length) break;
    open = within;
  }
  return sizes;
}

/** The largest survey that can be simulated or planned. */
export const MOST_INTERVIEWS = 1_000_000_000;
