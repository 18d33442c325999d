import { normalDensity } from "../../numerics/normal.js";
import type { Population } from "./indicator.js";
import { weightedQuantile } from "./quantile.js";

/** The density of a sorted sample's values at a point, by a normal kernel with Silverman's bandwidth. */
export function densityAt(sample: Population, point: number): number {
  const { values, weights } = sample;
  let [weight, squaredWeights, total] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    weight += weights[i];
    squaredWeights += weights[i] ** 2;
    total += weights[i] * values[i];
  }
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += weights[i] * (values[i] - total / weight) ** 2;
  const sd = Math.sqrt(squares / weight);
  const quartileSpread = (weightedQuantile(sample, 0.75) - weightedQuantile(sample, 0.25)) / 1.34;
  const bandwidth = 0.9 * Math.min(sd, quartileSpread || sd) * (weight ** 2 / squaredWeights) ** -0.2;
  // Equal values have no density away from themselves.
  if (!(bandwidth > 1e-12 * Math.abs(point)))
    return Math.abs(total / weight - point) <= 1e-12 * Math.abs(point) ? Infinity : 0;
  let mass = 0;
  for (let i = 0; i < values.length; i++) mass += weights[i] * normalDensity((point - values[i]) / bandwidth);
  return mass / (weight * bandwidth);
}
