import { findRoot } from "../../numerics/roots.js";
import type { Link } from "../../predictive/links.js";

/** Where the other areas lie on the transformed scale. */
export interface Spread {
  mean: number;
  variance: number;
}

export function spreadOf(values: Float64Array): Spread | undefined {
  if (values.length < 2) return undefined;
  const mean = values.reduce((total, value) => total + value) / values.length;
  const variance = values.reduce((total, value) => total + (value - mean) ** 2, 0) / (values.length - 1);
  return { mean, variance: Math.max(variance, 1e-4) };
}

/**
 * An estimate and variance on a link's scale for a rate at the end of its range, such as 0% with an error of 0.7 points,
 * where the delta method fails. The estimate has the likelihood exp(−(g(x) − value)² / 2·variance), with g the inverse
 * link. This is the normal likelihood with the same slope and curvature at the area's most probable value, given that
 * the areas have the spread `prior` (Laplace's method).
 */
export function edgeEstimate(link: Link, value: number, variance: number, prior: Spread): [number, number] {
  const step = 1e-4;
  const g = link.inverse;
  const slope = (x: number): number => (g(x + step) - g(x - step)) / (2 * step);
  const score = (x: number): number => ((value - g(x)) * slope(x)) / variance;
  const far = prior.mean + (value < g(prior.mean) ? -40 : 40);
  const mode = findRoot((x) => score(x) - (x - prior.mean) / prior.variance, prior.mean, far, 1e-10);
  const bend = (g(mode + step) - 2 * g(mode) + g(mode - step)) / step ** 2;
  const precision = (slope(mode) ** 2 + Math.max(0, (g(mode) - value) * bend)) / variance;
  return [mode + score(mode) / precision, 1 / precision];
}
