import gammaln from "@stdlib/math-base-special-gammaln";
import { normalCdf, normalQuantile } from "./normal.js";
import { findRootNear } from "./roots.js";

export function logGamma(x: number): number {
  return gammaln(x);
}

/** P(X > x) for chi-square X, at any number of degrees of freedom. */
export function chiSquareUpperTail(x: number, degrees: number): number {
  if (x <= 0) return 1;
  if (x === Infinity) return 0;
  const shape = degrees / 2;
  const half = x / 2;
  const factor = Math.exp(shape * Math.log(half) - half - gammaln(shape));
  if (half >= shape + 1) {
    return factor / continuedFraction(half + 1 - shape, (k) => k * (shape - k), 2);
  }
  let term = 1 / shape;
  let sum = term;
  for (let k = 1; term > sum * 1e-16; k++) {
    term *= half / (shape + k);
    sum += term;
  }
  return 1 - factor * sum;
}

/** The regularised incomplete beta function Iₓ(a, b), by DLMF 8.17.22. */
export function betaCdf(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  if (x > (a + 1) / (a + b + 2)) return 1 - betaCdf(1 - x, b, a);
  const factor = Math.exp(gammaln(a + b) - gammaln(a) - gammaln(b) + a * Math.log(x) + b * Math.log1p(-x)) / a;
  const numerator = (k: number): number => {
    const m = Math.floor(k / 2);
    return (x * (k % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + k - 1) * (a + k));
  };
  return factor / continuedFraction(1, numerator, 0);
}

export function studentCdf(t: number, degrees: number): number {
  if (degrees > 1e7) return normalCdf(t);
  const tail = 0.5 * betaCdf(degrees / (degrees + t * t), degrees / 2, 0.5);
  return t > 0 ? 1 - tail : tail;
}

export function studentQuantile(p: number, degrees: number): number {
  return findRootNear((t) => studentCdf(t, degrees) - p, normalQuantile(p), 0.5);
}

/** P(X ≤ count) for binomial X. */
export function binomialCdf(count: number, size: number, p: number): number {
  const whole = Math.floor(count);
  if (whole < 0) return 0;
  return whole >= size ? 1 : betaCdf(1 - p, size - whole, whole + 1);
}

/** b₀ + a₁/(b₁ + a₂/(b₂ + …)) with bₖ = b₀ + k·step, by Lentz's method. */
function continuedFraction(first: number, numerator: (k: number) => number, step: number): number {
  const tiny = 1e-300;
  let value = first;
  let forward = first;
  let backward = 0;
  for (let k = 1; k < 100_000; k++) {
    const a = numerator(k);
    const b = first + k * step;
    backward = 1 / (b + a * backward || tiny);
    forward = b + a / forward || tiny;
    value *= forward * backward;
    if (Math.abs(forward * backward - 1) < 1e-15) break;
  }
  return value;
}
