// Sparse algebra spends most of its time locating entries. Working on four vectors ("lanes") at once shares that cost.
import type { Pattern } from "./sparse-order.js";

export const LANES = 4;

/** Four vectors, interleaved: entry i of vector k is at 4i + k. */
export type Lanes = Float64Array;

/** Up to four vectors of one length, as lanes. */
function toLanes(vectors: readonly Float64Array[]): Lanes {
  const lanes = new Float64Array(LANES * vectors[0].length);
  vectors.forEach((vector, lane) => {
    for (let i = 0; i < vector.length; i++) lanes[LANES * i + lane] = vector[i];
  });
  return lanes;
}

function laneOf(lanes: Lanes, lane: number): Float64Array {
  const vector = new Float64Array(lanes.length / LANES);
  for (let i = 0; i < vector.length; i++) vector[i] = lanes[LANES * i + lane];
  return vector;
}

/** Applies a linear map on lanes to any number of vectors. */
export function mapVectors(vectors: readonly Float64Array[], map: (lanes: Lanes) => Lanes): Float64Array[] {
  const images: Float64Array[] = [];
  for (let first = 0; first < vectors.length; first += LANES) {
    const some = vectors.slice(first, first + LANES);
    const image = map(toLanes(some));
    for (let lane = 0; lane < some.length; lane++) images.push(laneOf(image, lane));
  }
  return images;
}

/** The sparse matrix times x, written into `product`, which must not be x. */
export function sparseProduct({ start, index }: Pattern, values: Float64Array, x: Lanes, product: Lanes): Lanes {
  for (let row = 0; row < start.length - 1; row++) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      const at = index[k] << 2;
      const value = values[k];
      a += value * x[at];
      b += value * x[at + 1];
      c += value * x[at + 2];
      d += value * x[at + 3];
    }
    const at = row << 2;
    product[at] = a;
    product[at + 1] = b;
    product[at + 2] = c;
    product[at + 3] = d;
  }
  return product;
}

/** diag(factors) times x, written into `product`. */
export function scaleRows(factors: Float64Array, x: Lanes, product: Lanes = x): Lanes {
  for (let row = 0; row < factors.length; row++) {
    const at = row << 2;
    const factor = factors[row];
    product[at] = factor * x[at];
    product[at + 1] = factor * x[at + 1];
    product[at + 2] = factor * x[at + 2];
    product[at + 3] = factor * x[at + 3];
  }
  return product;
}

/** The inner product of x and y in each lane. */
export function laneDots(x: Lanes, y: Lanes): number[] {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let at = 0; at < x.length; at += LANES) {
    a += x[at] * y[at];
    b += x[at + 1] * y[at + 1];
    c += x[at + 2] * y[at + 2];
    d += x[at + 3] * y[at + 3];
  }
  return [a, b, c, d];
}
