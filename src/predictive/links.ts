import { clamp } from "../numerics/vectors.js";
import type { LinkName } from "./predictive.js";

/** A scale on which a model is normal. `forward` is ±Infinity for values beyond those that `inverse` can give. */
export interface Link {
  forward(value: number): number;
  inverse(x: number): number;
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

export function logit(p: number): number {
  return p <= 0 ? -Infinity : p >= 1 ? Infinity : Math.log(p / (1 - p));
}

/** log(1 + eˣ), without overflow. */
export function softPlus(x: number): number {
  // log1p is slower, and is needed only where eˣ is tiny.
  return x > 36 ? x : x < -8 ? Math.log1p(Math.exp(x)) : Math.log(1 + Math.exp(x));
}

export const links: Readonly<Record<LinkName, Link>> = {
  log: { forward: (value) => (value <= 0 ? -Infinity : Math.log(value)), inverse: Math.exp },
  logit: { forward: logit, inverse: logistic },
  arcsine: {
    forward: (p) => (p < 0 ? -Infinity : p > 1 ? Infinity : Math.asin(Math.sqrt(p))),
    inverse: (x) => Math.sin(clamp(x, 0, Math.PI / 2)) ** 2,
  },
};

/** The mode of count·x − size·log(1 + eˣ) − (x − centre)²/2variance, by Newton's method kept inside a bracket. */
export function binomialLogitMode(
  centre: number,
  variance: number,
  count: number,
  size: number,
  start = centre,
): number {
  let low = centre + variance * (count - size);
  let high = centre + variance * count;
  let x = clamp(start, low, high);
  let lastMove = Infinity;
  for (let iteration = 0; iteration < 200; iteration++) {
    const p = logistic(x);
    const excess = variance * (count - size * p) - (x - centre);
    const step = excess / (1 + variance * size * p * (1 - p));
    if (Math.abs(step) < 1e-7) return x + step;
    if (excess > 0) low = x;
    else high = x;
    const sound = x + step > low && x + step < high && Math.abs(step) < 0.8 * lastMove;
    const next = sound ? x + step : (low + high) / 2;
    lastMove = Math.abs(next - x);
    x = next;
  }
  return x;
}
