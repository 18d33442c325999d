// Small symmetric matrices, stored by rows in a Float64Array. These run in inner loops, so they work in place.

/**
 * Overwrites the lower triangle with the Cholesky factor L, and returns the rank. A direction with no variance left,
 * relative to its own diagonal, gets a zero column: solving then gives a generalised inverse, whatever the units.
 */
export function cholesky(matrix: Float64Array, size: number, tolerance = 1e-12): number {
  let rank = 0;
  for (let j = 0; j < size; j++) {
    const row = j * size;
    let pivot = matrix[row + j];
    for (let k = 0; k < j; k++) pivot -= matrix[row + k] * matrix[row + k];
    const usable = pivot > tolerance * matrix[row + j] && pivot > 0;
    const root = usable ? Math.sqrt(pivot) : 0;
    matrix[row + j] = root;
    if (usable) rank++;
    for (let i = j + 1; i < size; i++) {
      let sum = matrix[i * size + j];
      for (let k = 0; k < j; k++) sum -= matrix[i * size + k] * matrix[row + k];
      matrix[i * size + j] = usable ? sum / root : 0;
    }
  }
  return rank;
}

/** Overwrites `vector` with (LLᵀ)⁻¹·vector. */
export function choleskySolve(factor: Float64Array, size: number, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let sum = vector[i];
    for (let k = 0; k < i; k++) sum -= factor[i * size + k] * vector[k];
    vector[i] = factor[i * size + i] > 0 ? sum / factor[i * size + i] : 0;
  }
  for (let i = size - 1; i >= 0; i--) {
    let sum = vector[i];
    for (let k = i + 1; k < size; k++) sum -= factor[k * size + i] * vector[k];
    vector[i] = factor[i * size + i] > 0 ? sum / factor[i * size + i] : 0;
  }
}

export function choleskyInverse(factor: Float64Array, size: number): Float64Array {
  const inverse = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    inverse[i * size + i] = 1;
    choleskySolve(factor, size, inverse.subarray(i * size, (i + 1) * size));
  }
  return inverse;
}

export function choleskyLogDeterminant(factor: Float64Array, size: number): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += 2 * Math.log(factor[i * size + i]);
  return sum;
}

/** aᵀb, with `a` read from `offset`, so that it can be a row of a matrix. */
export function dot(a: Float64Array, b: Float64Array, size = b.length, offset = 0): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += a[offset + i] * b[i];
  return sum;
}

/** Writes matrix·vector into `product`. */
export function multiply(matrix: Float64Array, vector: Float64Array, size: number, product: Float64Array): void {
  for (let i = 0; i < size; i++) product[i] = dot(matrix, vector, size, i * size);
}

/** xᵀAx, with x read from `offset`. */
export function quadraticForm(matrix: Float64Array, size: number, x: Float64Array, offset = 0): number {
  let sum = 0;
  for (let i = 0; i < size; i++) {
    let row = 0.5 * matrix[i * size + i] * x[offset + i];
    for (let j = 0; j < i; j++) row += matrix[i * size + j] * x[offset + j];
    sum += row * x[offset + i];
  }
  return 2 * sum;
}

/** Eigenvalues, and eigenvectors as the columns of `vectors`, by Jacobi's rotations. */
export function symmetricEigen(matrix: Float64Array, size: number): { values: Float64Array; vectors: Float64Array } {
  const a = matrix.slice();
  const vectors = new Float64Array(size * size);
  for (let i = 0; i < size; i++) vectors[i * size + i] = 1;
  const negligible = 1e-17 * Math.sqrt(dot(a, a));
  for (let sweep = 0, rotated = true; rotated && sweep < 60; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (!(Math.abs(a[p * size + q]) > negligible)) continue;
        rotated = true;
        const cotangent = (a[q * size + q] - a[p * size + p]) / (2 * a[p * size + q]);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(cotangent, 1));
        const cosine = 1 / Math.hypot(tangent, 1);
        rotate(a, p, q, size, size, cosine, tangent * cosine);
        rotate(a, p * size, q * size, 1, size, cosine, tangent * cosine);
        rotate(vectors, p, q, size, size, cosine, tangent * cosine);
        a[p * size + q] = 0;
        a[q * size + p] = 0;
      }
    }
  }
  return { values: Float64Array.from({ length: size }, (_, i) => a[i * size + i]), vectors };
}

function rotate(
  a: Float64Array,
  p: number,
  q: number,
  stride: number,
  size: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0; k < size * stride; k += stride) {
    const first = a[p + k];
    a[p + k] = cosine * first - sine * a[q + k];
    a[q + k] = sine * first + cosine * a[q + k];
  }
}

/**
 * Makes a covariance matrix positive semi-definite in place, and says whether it had to. The correlations' negative
 * eigenvalues are set to 0, so the variances are kept and the result does not depend on units.
 */
export function makePositiveSemiDefinite(matrix: Float64Array, size: number): boolean {
  if (cholesky(matrix.slice(), size) === size) return false;
  const spread = Float64Array.from({ length: size }, (_, i) => Math.sqrt(Math.max(0, matrix[i * size + i])));
  let changed = false;
  const correlation = matrix.map((entry, cell) => {
    const product = spread[Math.floor(cell / size)] * spread[cell % size];
    if (product === 0 && entry !== 0) changed = true;
    return product > 0 ? entry / product : 0;
  });
  const { values, vectors } = symmetricEigen(correlation, size);
  if (!changed && values.every((value) => value > -1e-10)) return false;
  for (let cell = 0; cell < matrix.length; cell++) {
    const [i, j] = [Math.floor(cell / size), cell % size];
    correlation[cell] = values.reduce(
      (sum, value, k) => sum + Math.max(0, value) * vectors[i * size + k] * vectors[j * size + k],
      0,
    );
  }
  const rescale = spread.map((sd, i) => (sd > 0 ? sd / Math.sqrt(correlation[i * size + i]) : 0));
  for (let cell = 0; cell < matrix.length; cell++) {
    matrix[cell] = correlation[cell] * rescale[Math.floor(cell / size)] * rescale[cell % size];
  }
  return true;
}

/** Adds a multiple of x to the target. */
export function addMultiple(target: Float64Array, multiple: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) target[i] += multiple * x[i];
}

/** Each entry of x times its own factor. */
export function timesEach(x: Float64Array, factors: Float64Array): Float64Array {
  const product = x.slice();
  for (let i = 0; i < x.length; i++) product[i] *= factors[i];
  return product;
}
