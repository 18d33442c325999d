import { addMultiple, dot, symmetricEigen } from "./dense.js";

const MOST_STEPS = 50;

/**
 * √M·x for a positive semi-definite M that is known only by its products, by Lanczos's method. With a tolerance, it
 * stops once the last step has changed the answer by less than that share of its length.
 */
export function timesSquareRoot(
  times: (vector: Float64Array) => Float64Array,
  x: Float64Array,
  tolerance = 0,
): Float64Array {
  const length = Math.sqrt(dot(x, x));
  if (length === 0) return x.slice();
  const basis: Float64Array[] = [x.map((value) => value / length)];
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];
  for (;;) {
    const next = times(basis[basis.length - 1]);
    const before = Math.sqrt(dot(next, next));
    diagonal.push(dot(next, basis[basis.length - 1]));
    for (const earlier of basis.toReversed()) addMultiple(next, -dot(next, earlier), earlier);
    const left = Math.sqrt(dot(next, next));
    if (basis.length === MOST_STEPS || !(left > 1e-6 * before)) break;
    if (tolerance > 0 && basis.length % 3 === 0) {
      const weights = rootWeights(diagonal, offDiagonal, 1);
      if (weights[weights.length - 1] ** 2 < tolerance ** 2 * dot(weights, weights)) break;
    }
    offDiagonal.push(left);
    for (let i = 0; i < next.length; i++) next[i] /= left;
    basis.push(next);
  }
  const product = new Float64Array(x.length);
  for (const [k, weight] of rootWeights(diagonal, offDiagonal, length).entries())
    addMultiple(product, weight, basis[k]);
  return product;
}

/** The first column of the square root of a tridiagonal matrix, times `length`. */
function rootWeights(diagonal: readonly number[], offDiagonal: readonly number[], length: number): Float64Array {
  const size = diagonal.length;
  const tridiagonal = new Float64Array(size * size);
  for (let k = 0; k < size; k++) tridiagonal[k * size + k] = diagonal[k];
  for (let k = 1; k < size; k++) tridiagonal[k * size + k - 1] = tridiagonal[(k - 1) * size + k] = offDiagonal[k - 1];
  const { values, vectors } = symmetricEigen(tridiagonal, size);
  const scaled = values.map((value, k) => length * Math.sqrt(Math.max(0, value)) * vectors[k]);
  return values.map((_, k) => dot(vectors, scaled, size, k * size));
}
