import { symmetricEigen } from "./dense.js";

export interface Quadrature {
  nodes: Float64Array;
  /** The weights sum to 1. */
  weights: Float64Array;
}

/** Gauss–Legendre on [0, 1]: Newton's method on the Legendre polynomial. */
export function gaussLegendre(count: number): Quadrature {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 6; iteration++) {
      let previous = 1;
      let value = x;
      for (let degree = 2; degree <= count; degree++) {
        const next = ((2 * degree - 1) * x * value - (degree - 1) * previous) / degree;
        previous = value;
        value = next;
      }
      slope = (count * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    nodes[i] = (1 - x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}

/** Gauss–Hermite for expectations under the standard normal, from the eigenvectors of Golub and Welsch (1969). */
export function gaussHermite(count: number): Quadrature {
  const jacobi = new Float64Array(count * count);
  for (let i = 1; i < count; i++) {
    jacobi[i * count + i - 1] = Math.sqrt(i);
    jacobi[(i - 1) * count + i] = Math.sqrt(i);
  }
  const { values, vectors } = symmetricEigen(jacobi, count);
  return { nodes: values, weights: vectors.slice(0, count).map((first) => first * first) };
}
