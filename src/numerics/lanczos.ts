import { dot, symmetricEigen } from "./dense.js";

const MOST_STEPS = 50;

/** √M·x for a positive semi-definite M that is known only by its products, by Lanczos's method. */
export function timesSquareRoot(times: (vector: Float64Array) => Float64Array, x: Float64Array): Float64Array {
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
    offDiagonal.push(left);
    basis.push(next.map((value) => value / left));
  }
  const size = basis.length;
  const tridiagonal = new Float64Array(size * size);
  for (let k = 0; k < size; k++) tridiagonal[k * size + k] = diagonal[k];
  for (let k = 1; k < size; k++) tridiagonal[k * size + k - 1] = tridiagonal[(k - 1) * size + k] = offDiagonal[k - 1];
  const { values, vectors } = symmetricEigen(tridiagonal, size);
  const scaled = values.map((value, k) => length * Math.sqrt(Math.max(0, value)) * vectors[k]);
  const product = new Float64Array(x.length);
  for (let k = 0; k < size; k++) addMultiple(product, dot(vectors, scaled, size, k * size), basis[k]);
  return product;
}

function addMultiple(target: Float64Array, multiple: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) target[i] += multiple * x[i];
}
