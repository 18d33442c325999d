// Columns of numbers, in which NaN stands for missing.

export function filled(length: number, value: number): Float64Array {
  return new Float64Array(length).fill(value);
}

/** A column whose values are a function of their position. */
export function tabulate(length: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}

export function indicesWhere(length: number, holds: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let i = 0; i < length; i++) if (holds(i)) indices.push(i);
  return indices;
}

/** The values at some positions; NaN at position -1. */
export function pick(values: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = indices[i] < 0 ? NaN : values[indices[i]];
  return picked;
}

/** The sum of the values that are not missing. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) total += values[i];
  return total;
}

/** The least and the greatest of the values that are not missing. */
export function extent(values: ArrayLike<number>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

/** The median of the values that are not missing, or NaN if there is none. */
export function median(values: Float64Array): number {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** Converts a number for a result, in which NaN and Infinity are `null`, and −0 is 0. */
export function finiteOrNull(value: number | undefined): number | null {
  return value !== undefined && Number.isFinite(value) ? value + 0 : null;
}

/** In numbers. A longer column than an eighth of this gets a buffer of its own. */
const POOL_SIZE = 4096;
let pool = new ArrayBuffer(0);
let pooled = POOL_SIZE;

/**
 * A column of zeros for code that a simulation runs many times. A buffer costs far more to make than a short column
 * costs to fill, so short ones are cut from a shared buffer. No part is handed out twice; but `.buffer` is not the
 * column's own, and must not be read or transferred.
 */
export function zeros(length: number): Float64Array {
  if (length > POOL_SIZE / 8) return new Float64Array(length);
  if (pooled + length >= POOL_SIZE) {
    pool = new ArrayBuffer(8 * POOL_SIZE);
    pooled = 0;
  }
  pooled += length;
  return new Float64Array(pool, 8 * (pooled - length), length);
}

/** A copy, made as `zeros` makes its columns. */
export function copyOf(values: Float64Array): Float64Array {
  const copy = zeros(values.length);
  copy.set(values);
  return copy;
}

/** Several columns of `zeros`. */
export function columnsOf(count: number, length: number): Float64Array[] {
  const columns: Float64Array[] = [];
  for (let k = 0; k < count; k++) columns.push(zeros(length));
  return columns;
}

/** The same values in an array of at least this length, with `blank` in the new places. */
export function withRoom(values: Float64Array, length: number, blank: number): Float64Array {
  if (length <= values.length) return values;
  const larger = new Float64Array(Math.ceil(1.5 * length));
  if (blank !== 0) larger.fill(blank);
  larger.set(values);
  return larger;
}
