// Ranks without draws. Given an area's value, the number of others above it is a sum of many independent events, and
// so nearly normal. Its mean and variance are tabulated once, for all values.
import { normalCdf, normalQuantile } from "../../numerics/normal.js";
import { ascending, countAtMost } from "../../numerics/order.js";
import { clamp, filled, tabulate } from "../../numerics/vectors.js";
import { type Curves, REACH, STEP } from "../curves.js";
import { type Dependence, ownShare } from "../joint.js";
import { ValueCounts } from "./value-counts.js";

/** An even density between knots adds this much to a normal distribution's spread, so the knots are drawn in by it. */
const WIDENING = Math.sqrt(1 + (STEP * STEP) / 6);
const ANGLES = 4;

/** What is believed of each area's rank, where 1 is the highest value. An area without an estimate has NaN. */
export interface RankBeliefs {
  expected: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

export function ranksOfMany(curves: Curves, dependence: Dependence, tail: number, beliefs: RankBeliefs): void {
  const { known, stepped } = curves;
  const medians = filled(stepped.length, NaN);
  for (const area of known) medians[area] = curves.valueAt(area, 0);
  const spreads = relativeSpreads(curves, dependence, medians);
  const valueAt = (area: number, score: number): number =>
    medians[area] + spreads[area] * (curves.valueAt(area, score) - medians[area]);
  const counts = new ValueCounts(
    gridFor(curves, valueAt),
    curves,
    medians,
    spreads.map((spread, area) => (stepped[area] ? 1 : spread / WIDENING)),
  );
  counts.expectedRanks(beliefs.expected);

  // A rank depends on two normal scores, the area's own and that of the count above it. An end of its interval is
  // the furthest rank that they reach on the circle whose radius is the interval's normal quantile.
  const radius = -normalQuantile(tail);
  const ownScores = tabulate(ANGLES + 1, (k) => radius * Math.cos((k * Math.PI) / (2 * ANGLES)));
  const countScores = ownScores.map((score) => Math.sqrt(Math.max(0, radius * radius - score * score)));
  const ownTails = ownScores.map((score) => normalCdf(-score));
  const others = known.length - 1;
  const furthest = (area: number, side: number): number => {
    let best = -Infinity;
    for (let k = 0; k <= ANGLES; k++) {
      counts.read(valueAt(area, -side * ownScores[k]));
      const above = clamp(counts.above - (side > 0 ? 1 - ownTails[k] : ownTails[k]), 0, others);
      const variance = Math.max(0, counts.variance - ownTails[k] * (1 - ownTails[k]));
      const sd = Math.sqrt(variance);
      // Near either end of the ranking the count is skewed, as a Poisson count is.
      const skew =
        Math.min(1, sd) *
        (variance / (above + variance / 9 + 1e-9) - variance / (others - above + variance / 9 + 1e-9));
      best = Math.max(best, side * (above + (skew * (countScores[k] * countScores[k] - 1)) / 6) + countScores[k] * sd);
    }
    return 1 + clamp(Math.round(side * best), 0, others);
  };
  for (const area of known) {
    beliefs.lower[area] = furthest(area, -1);
    beliefs.upper[area] = furthest(area, 1);
  }
}

/**
 * An error that an area shares with the areas ranked near it changes no rank. This gives the factor by which its
 * spread changes once their mean error is taken out, after which the areas are treated as independent.
 */
function relativeSpreads(curves: Curves, dependence: Dependence, medians: Float64Array): Float64Array {
  const { factors, loadings } = dependence;
  const spreads = filled(medians.length, 1);
  if (factors === 0) return spreads;
  const order = ascending(medians, curves.known);
  const sds = tabulate(order.length, (i) => (curves.valueAt(order[i], 1) - curves.valueAt(order[i], -1)) / 2);
  const sortedMedians = tabulate(order.length, (i) => medians[order[i]]);
  // An area's rivals are those within two standard deviations of it, or more where that leaves too few.
  const from = sds.map((sd, i) => Math.max(0, Math.min(i - 2, countAtMost(sortedMedians, sortedMedians[i] - 2 * sd))));
  const to = sds.map((sd, i) =>
    Math.min(order.length, Math.max(i + 3, countAtMost(sortedMedians, sortedMedians[i] + 2 * sd))),
  );
  const variances = tabulate(order.length, (i) => ownShare(dependence, order[i]));
  const running = new Float64Array(order.length + 1);
  for (let k = 0; k < factors; k++) {
    for (let i = 0; i < order.length; i++) running[i + 1] = running[i] + sds[i] * loadings[order[i] * factors + k];
    for (let i = 0; i < order.length; i++) {
      const common = (running[to[i]] - running[i + 1] + running[i] - running[from[i]]) / (to[i] - from[i] - 1);
      const left = loadings[order[i] * factors + k] - common / sds[i];
      variances[i] += left * left;
    }
  }
  for (let i = 0; i < order.length; i++) if (!curves.stepped[order[i]]) spreads[order[i]] = Math.sqrt(variances[i]);
  // Areas that are alike may stand in different windows, and must still get the same answer.
  for (let i = 1; i < order.length; i++)
    if (sortedMedians[i] === sortedMedians[i - 1] && sds[i] === sds[i - 1]) spreads[order[i]] = spreads[order[i - 1]];
  return spreads;
}

/** This many areas, evenly picked, lay out a grid that is fine wherever areas crowd. */
const SAMPLED = 200;

/** Three values of some areas. A precise area, or one that reaches far out, always has its own on the grid. */
function gridFor(curves: Curves, valueAt: (area: number, score: number) => number): Float64Array {
  const { known } = curves;
  const points: number[] = [];
  const add = (i: number): void => {
    // Multiples of the golden ratio spread evenly, so areas that are alike give different points.
    const turn = (i * 0.6180339887) % 1;
    points.push(valueAt(known[i], -2 - 1.5 * turn), valueAt(known[i], 4 * turn - 2), valueAt(known[i], 2 + 1.5 * turn));
  };
  const sampled = Array.from({ length: SAMPLED }, (_, k) => Math.floor((k * known.length) / SAMPLED));
  sampled.forEach(add);
  const coarse = Float64Array.from(points).sort();
  let [least, greatest] = [Infinity, -Infinity];
  known.forEach((area, i) => {
    const [first, last] = [countAtMost(coarse, valueAt(area, -2)), countAtMost(coarse, valueAt(area, 2))];
    if (last - first < 40 || first < 8 || last > coarse.length - 8) add(i);
    least = Math.min(least, valueAt(area, -REACH));
    greatest = Math.max(greatest, valueAt(area, REACH));
  });
  for (const i of sampled) for (const edge of curves.edgesOf(known[i])) points.push(edge);
  points.push(least, greatest);
  const grid = Float64Array.from(points).sort();
  let distinct = 1;
  for (let i = 1; i < grid.length; i++) if (grid[i] > grid[distinct - 1]) grid[distinct++] = grid[i];
  return grid.slice(0, distinct);
}
