import { pick } from "./vectors.js";

/** How many of some sorted values are at most `value`. The answer must lie from `from` to `to`. */
export function countAtMost(sorted: Float64Array, value: number, from = 0, to = sorted.length): number {
  let low = from;
  let size = to - from;
  // The comparison is used as a number, since a branch here would be mispredicted half the time.
  while (size > 1) {
    const half = size >> 1;
    low += half & -Number(sorted[low + half - 1] <= value);
    size -= half;
  }
  return size === 0 ? low : low + Number(sorted[low] <= value);
}

/** Finds the cell of an uneven grid in which a value lies. Even buckets narrow the search to a few points. */
export class CellFinder {
  private readonly grid: Float64Array;
  private readonly origin: number;
  private readonly perUnit: number;
  /** How many points lie in the buckets before each. */
  private readonly before: Int32Array;

  constructor(grid: Float64Array) {
    // A few points far out would stretch the buckets, so the first and last buckets take them in.
    const trimmed = grid.length >> 7;
    this.grid = grid;
    this.origin = grid[trimmed];
    this.before = new Int32Array(4 * grid.length + 1);
    this.perUnit = (4 * grid.length) / (grid[grid.length - 1 - trimmed] - this.origin);
    for (let i = 0; i < grid.length; i++) this.before[this.bucketOf(grid[i]) + 1]++;
    for (let bucket = 1; bucket < this.before.length; bucket++) this.before[bucket] += this.before[bucket - 1];
  }

  /** Cell k lies between points k and k + 1. A value beyond the grid is given the nearest cell. */
  cellOf(value: number): number {
    const bucket = this.bucketOf(value);
    const cell = countAtMost(this.grid, value, this.before[bucket], this.before[bucket + 1]) - 1;
    return Math.max(0, Math.min(cell, this.grid.length - 2));
  }

  private bucketOf(value: number): number {
    const place = (value - this.origin) * this.perUnit;
    const last = this.before.length - 2;
    return place > 0 ? (place < last ? place | 0 : last) : 0;
  }
}

/** The value that sorting would put at `place`, by Hoare's method. The lesser values are moved in front of it. */
export function nthSmallest(values: Float64Array, place: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[(low + high) >> 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < place) low = i;
    if (place < i) high = j;
  }
  return values[place];
}

/** Some positions, in the order of their values. Equal values keep their order. It is quicker than a comparing sort. */
export function ascending(values: Float64Array, positions: readonly number[]): Int32Array {
  const sorted = pick(values, positions).sort();
  const order = new Int32Array(positions.length);
  const taken = new Int32Array(positions.length + 1);
  for (let i = positions.length - 1; i >= 0; i--) {
    const end = countAtMost(sorted, values[positions[i]]);
    order[end - ++taken[end]] = positions[i];
  }
  return order;
}
