import { normalDensity } from "../../numerics/normal.js";
import { clamp, sum, tabulate } from "../../numerics/vectors.js";
import { meanAndSd } from "./pilot.js";

/** How a unit's transformed value varies about its expected value. It is plain data. */
export interface ErrorLaw {
  /** The probabilities of evenly spaced cells, for an error with mean 0 and variance 1. */
  shape: { first: number; step: number; probabilities: Float64Array };
  /** The log of what the error variance is multiplied by, as a function of the expected value. */
  spread?: BrokenLine;
  /** The log of how many unsampled units a sampled one stands for, as a function of its own value. */
  tilt?: BrokenLine;
}

/** A function that is straight between its knots, and constant beyond them. */
export interface BrokenLine {
  knots: Float64Array;
  heights: Float64Array;
}

export function heightAt({ knots, heights }: BrokenLine, at: number): number {
  let k = 0;
  while (k < knots.length - 2 && at > knots[k + 1]) k++;
  return heights[k] + clamp((at - knots[k]) / (knots[k + 1] - knots[k]), 0, 1) * (heights[k + 1] - heights[k]);
}

export function spreadAt({ spread }: Pick<ErrorLaw, "spread">, expected: number): number {
  return spread ? Math.exp(heightAt(spread, expected)) : 1;
}

/** Fine enough that indicators agree with their closed forms to five digits. */
export function normalShape(): ErrorLaw["shape"] {
  const [first, step] = [-9, 1 / 128];
  return {
    first,
    step,
    probabilities: tabulate(1 - (2 * first) / step, (k) => step * normalDensity(first + k * step)),
  };
}

/** Residuals further out than this many standard deviations are put here. */
const FURTHEST = 12;
const CELLS_IN_A_DEVIATION = 24;

/** The residuals' own distribution, smoothed by a normal kernel of Silverman's width and brought back to variance 1. */
export function residualShape(residuals: Float64Array): ErrorLaw["shape"] {
  const [mean, sd] = meanAndSd(residuals);
  const cells = residuals.map((value) => CELLS_IN_A_DEVIATION * clamp((value - mean) / sd, -FURTHEST, FURTHEST)).sort();
  const quartile = (k: number): number => cells[Math.floor((k * cells.length) / 4)];
  const width = Math.max(
    1.5,
    0.9 * Math.min(CELLS_IN_A_DEVIATION, (quartile(3) - quartile(1)) / 1.34) * cells.length ** -0.2,
  );
  const reach = Math.ceil(4 * width);
  const lowest = Math.round(cells[0]) - reach;
  const counts = new Float64Array(Math.round(cells[cells.length - 1]) + reach - lowest + 1);
  for (const cell of cells) counts[Math.round(cell) - lowest]++;
  const smooth = new Float64Array(counts.length);
  counts.forEach((count, k) => {
    if (count > 0) for (let j = -reach; j <= reach; j++) smooth[k + j] += count * normalDensity(j / width);
  });
  const total = sum(smooth);
  const probabilities = smooth.map((value) => value / total);
  const middle = sum(probabilities.map((p, k) => p * k));
  const step = 1 / Math.sqrt(sum(probabilities.map((p, k) => p * (k - middle) ** 2)));
  return { first: -middle * step, step, probabilities };
}

/** The distribution of a unit's transformed value: cells of equal width, the first centred at `first`. */
export function cellsAbout(law: ErrorLaw, expected: number, variance: number): ErrorLaw["shape"] {
  const { shape, tilt } = law;
  const sd = Math.sqrt(variance);
  const [first, step] = [expected + sd * shape.first, sd * shape.step];
  if (!tilt) return { first, step, probabilities: shape.probabilities };
  // The unsampled units' density is the sampled units' times the weight (Pfeffermann and Sverchkov 2007).
  const tilted = shape.probabilities.map((p, k) => p * Math.exp(heightAt(tilt, first + k * step)));
  const total = sum(tilted);
  return { first, step, probabilities: tilted.map((p) => p / total) };
}
