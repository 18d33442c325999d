import { normalCdf, normalQuantile } from "../../../../numerics/normal.js";
import { clamp, tabulate } from "../../../../numerics/vectors.js";
import { SCORES } from "../../../../predictive/tabulated.js";

// A Fibonacci lattice of pairs of normal scores, which covers the plane far more evenly than random draws would.
const [POINTS, STRIDE] = [610, 377];
const ACROSS = tabulate(POINTS, (k) => normalQuantile((k + 0.5) / POINTS));
const ALONG = tabulate(POINTS, (k) => ACROSS[(k * STRIDE + POINTS / 2) % POINTS]);

/** The lattice has too few points beyond this score, so the quantiles go on in a straight line. */
const REACH = 2.5;
const PLACES = SCORES.map((score) => POINTS * normalCdf(clamp(score, -REACH, REACH)) - 0.5);

function valueAt(quantiles: Float64Array, score: number): number {
  let k = clamp(Math.floor(4 * score) + (SCORES.length >> 1), 0, SCORES.length - 2);
  while (k > 0 && SCORES[k] > score) k--;
  while (k < SCORES.length - 2 && SCORES[k + 1] < score) k++;
  return quantiles[k] + ((quantiles[k + 1] - quantiles[k]) * (score - SCORES[k])) / (SCORES[k + 1] - SCORES[k]);
}

/** The quantiles at `SCORES` of later − earlier, from each one's own quantiles and the correlation of their normal scores. */
export function differenceQuantiles(earlier: Float64Array, later: Float64Array, correlation: number): Float64Array {
  const [together, apart] = [Math.sqrt((1 + correlation) / 2), Math.sqrt((1 - correlation) / 2)];
  const differences = ACROSS.map(
    (across, k) =>
      valueAt(later, together * ALONG[k] + apart * across) - valueAt(earlier, together * ALONG[k] - apart * across),
  ).sort();
  const inner = PLACES.map((place) => {
    const k = Math.floor(place);
    return differences[k] + (place - k) * (differences[k + 1] - differences[k]);
  });
  const middle = inner[SCORES.length >> 1];
  return inner.map((value, k) => middle + (value - middle) * Math.max(1, Math.abs(SCORES[k]) / REACH));
}
