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

/**
 * Gauss–Hermite for expectations under the standard normal, with the nodes in rising order. Newton's method closes in
 * on each root of the Hermite polynomial from above, once the greater roots have been divided out.
 */
export function gaussHermite(count: number): Quadrature {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = count - 1; 2 * i >= count - 1; i--) {
    // No two roots are as near as 1/√count, and none lies beyond 2√count.
    let x = 2 * i === count - 1 ? 0 : i === count - 1 ? 2 * Math.sqrt(count) : nodes[i + 1] - 1 / Math.sqrt(count);
    let slope = 1;
    for (let step = 1, isLast = false; !isLast; x -= step) {
      isLast = !(Math.abs(step) > 1e-10);
      let previous = 0;
      let value = 1;
      for (let degree = 1; degree <= count; degree++) {
        const next = (x * value - Math.sqrt(degree - 1) * previous) / Math.sqrt(degree);
        previous = value;
        value = next;
      }
      slope = Math.sqrt(count) * previous;
      let divided = 0;
      for (let k = i + 1; k < count; k++) divided += 1 / (x - nodes[k]);
      step = value / (slope - value * divided);
    }
    nodes[count - 1 - i] = -x;
    nodes[i] = x;
    weights[count - 1 - i] = 1 / (slope * slope);
    weights[i] = 1 / (slope * slope);
  }
  return { nodes, weights };
}
