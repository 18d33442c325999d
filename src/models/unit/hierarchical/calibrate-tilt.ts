import { clamp, sum, tabulate } from "../../../numerics/vectors.js";
import { type BrokenLine, cellsAbout, type ErrorLaw, heightAt, spreadAt } from "../errors.js";
import type { Observed, VarianceNode } from "../unit-fit.js";

const RECORDS_FOR_A_KNOT = 60;
const MOST_KNOTS = 21;
const ROUNDS = 20;
/** No height moves further than this, since where the covariates explain nearly all, a tilt can move little. */
const FURTHEST = 1.5;
/** Gauss–Hermite's rule of three points, for the area's effect. */
const EFFECTS = [
  [-Math.sqrt(3), 1 / 6],
  [0, 2 / 3],
  [Math.sqrt(3), 1 / 6],
];

/**
 * A sample whose chances jump with income, or follow its clusters' incomes, does not quite fit the model, and the tilt
 * alone then leaves a bias. So the tilt is raked until the distribution that the model predicts for the records, with
 * their weights, is the records' own weighted distribution. Each record is predicted without itself and its cluster.
 */
export function calibratedTilt(
  law: ErrorLaw & { tilt: BrokenLine },
  { error, cluster }: VarianceNode,
  { expected, expectedVariance }: Observed,
  t: Float64Array,
  weights: Float64Array,
): BrokenLine {
  const sorted = t.slice().sort();
  const count = clamp(Math.floor(t.length / RECORDS_FOR_A_KNOT), 3, MOST_KNOTS);
  const inner = tabulate(count, (k) => sorted[Math.floor(((k + 0.5) * t.length) / count)]);
  const knots = Float64Array.from(new Set([...law.tilt.knots, ...inner])).sort();
  const cuts = Float64Array.from(new Set(inner));
  if (cuts.length < 2) return law.tilt;
  const observed = new Float64Array(cuts.length);
  for (let record = 0; record < t.length; record++) share(cuts, t[record], weights[record], observed);

  const step = Math.sqrt(error) / 8;
  const atPoint = new Map<number, number>();
  for (let record = 0; record < t.length; record++) {
    for (const [score, probability] of EFFECTS) {
      const point = Math.round((expected[record] + score * Math.sqrt(expectedVariance[record])) / step);
      atPoint.set(point, (atPoint.get(point) ?? 0) + probability * weights[record]);
    }
  }
  const correction = { knots: cuts, heights: new Float64Array(cuts.length) };
  const corrected = (): BrokenLine => ({
    knots,
    heights: knots.map((knot) => heightAt(law.tilt, knot) + heightAt(correction, knot)),
  });
  const floor = sum(weights) / t.length;
  for (let round = 0; round < ROUNDS; round++) {
    const current = { ...law, tilt: corrected() };
    const predicted = new Float64Array(cuts.length);
    for (const [point, weight] of atPoint) {
      const cells = cellsAbout(current, point * step, error * spreadAt(law, point * step) + cluster);
      for (let k = 0; k < cells.probabilities.length; k++)
        share(cuts, cells.first + k * cells.step, weight * cells.probabilities[k], predicted);
    }
    correction.heights = correction.heights.map((height, k) =>
      clamp(height + Math.log((observed[k] + floor) / (predicted[k] + floor)), -FURTHEST, FURTHEST),
    );
  }
  return corrected();
}

/** Shares a weight between the two cuts beside a value. */
function share(cuts: Float64Array, value: number, weight: number, totals: Float64Array): void {
  let k = 0;
  while (k < cuts.length - 2 && value > cuts[k + 1]) k++;
  const part = clamp((value - cuts[k]) / (cuts[k + 1] - cuts[k]), 0, 1);
  totals[k] += weight * (1 - part);
  totals[k + 1] += weight * part;
}
