import { dot } from "../../numerics/dense.js";
import { normalCdf, normalDensity, normalQuantile, roughNormalCdf } from "../../numerics/normal.js";
import { clamp, indicesWhere, sum, tabulate } from "../../numerics/vectors.js";
import { type Dependence, INDEPENDENT } from "../joint.js";

export interface Count {
  mean: number;
  lower: number;
  upper: number;
}

const STEP = 1 / 3;
const STEPS_EACH_WAY = 12;
/** With a greater variance than this, a count is near enough to normal. */
const EXACT_VARIANCE = 9;
const NEGLIGIBLE = 1e-9;

/**
 * How many areas lie beyond their thresholds, given each one's chance of it (NaN for none). The shared errors act on
 * the count mainly through one combination of the factors. Given that, the areas are independent, so the count's
 * distribution is a mixture over it and needs no draws.
 */
export function countBeyond(chances: Float64Array, dependence: Dependence = INDEPENDENT, tail: number): Count {
  const open = indicesWhere(chances.length, (area) => chances[area] > NEGLIGIBLE && chances[area] < 1 - NEGLIGIBLE);
  const certain = indicesWhere(chances.length, (area) => chances[area] >= 1 - NEGLIGIBLE).length;
  const scores = tabulate(open.length, (i) => normalQuantile(chances[open[i]]));
  const loadings = leadingLoadings(dependence, open, scores.map(normalDensity));
  const [centres, slopes] = [scores.slice(), loadings.slice()];
  for (let i = 0; i < open.length; i++) {
    const own = Math.sqrt(Math.max(1e-8, 1 - loadings[i] * loadings[i]));
    centres[i] /= own;
    slopes[i] *= STEP / own;
  }
  const steps = loadings.some((loading) => loading !== 0) ? STEPS_EACH_WAY : 0;
  const distribution = new Float64Array(open.length + 1);
  const given = new Float64Array(open.length);
  let previousMean = NaN;
  for (let step = -steps; step <= steps; step++) {
    const { mean, spread, third } = momentsGiven(centres, slopes, step, given);
    // The factor's range within one step adds to the spread, which keeps the mixture smooth.
    const variance = spread + ((mean - previousMean) ** 2 / 12 || 0);
    previousMean = mean;
    const weight = normalDensity(step * STEP);
    if (variance > EXACT_VARIANCE) addNormal(distribution, weight, mean, Math.sqrt(variance), third / variance ** 1.5);
    else addExact(distribution, weight, given);
  }
  const total = sum(distribution);
  let [seen, lower, upper] = [0, 0, 0];
  for (let count = 0; count < distribution.length; count++) {
    if (seen <= tail * total) lower = count;
    if (seen < (1 - tail) * total) upper = count;
    seen += distribution[count];
  }
  return { mean: sum(chances), lower: certain + lower, upper: certain + upper };
}

/** The count's first three cumulants at one step of the factor. Each area's chance there is written into `chances`. */
function momentsGiven(
  centres: Float64Array,
  slopes: Float64Array,
  step: number,
  chances: Float64Array,
): { mean: number; spread: number; third: number } {
  let mean = 0;
  let spread = 0;
  let third = 0;
  for (let i = 0; i < chances.length; i++) {
    const p = roughNormalCdf(centres[i] + slopes[i] * step);
    chances[i] = p;
    mean += p;
    spread += p * (1 - p);
    third += p * (1 - p) * (1 - 2 * p);
  }
  return { mean, spread, third };
}

/** The loadings on the combination of factors that moves the count most. `slopes` says how each score moves it. */
function leadingLoadings(
  { factors, loadings, nearby }: Dependence,
  areas: readonly number[],
  slopes: Float64Array,
): Float64Array {
  const direction = new Float64Array(factors);
  let fromNeighbours = 0;
  areas.forEach((area, i) => {
    for (let k = 0; k < factors; k++) direction[k] += slopes[i] * loadings[area * factors + k];
    if (nearby) fromNeighbours += slopes[i] * slopes[i] * nearby[area];
  });
  const length = Math.sqrt(dot(direction, direction));
  // What neighbours add to the count's variance is carried by the same factor.
  const extra = (Math.sqrt(length * length + Math.max(0, fromNeighbours)) - length) / sum(slopes);
  return tabulate(areas.length, (i) =>
    clamp((dot(loadings, direction, factors, areas[i] * factors) / length || 0) + extra, -1, 1),
  );
}

/** A normal distribution with the first correction for skewness. */
function addNormal(distribution: Float64Array, weight: number, mean: number, sd: number, skewness: number): void {
  const first = Math.max(0, Math.floor(mean - 5 * sd));
  const last = Math.min(distribution.length - 1, Math.ceil(mean + 5 * sd));
  let below = 0;
  for (let count = first; count <= last; count++) {
    const z = (count + 0.5 - mean) / sd;
    const upTo = count === last ? 1 : normalCdf(z - (skewness * (z * z - 1)) / 6);
    distribution[count] += weight * (upTo - below);
    below = upTo;
  }
}

/** The distribution of the number of independent events, built one event at a time over the counts that matter. */
function addExact(distribution: Float64Array, weight: number, chances: Float64Array): void {
  const own = new Float64Array(distribution.length);
  own[0] = 1;
  let [first, last] = [0, 0];
  for (const p of chances) {
    own[++last] = 0;
    for (let count = last; count > first; count--) own[count] += p * (own[count - 1] - own[count]);
    own[first] *= 1 - p;
    if (own[first] < NEGLIGIBLE) first++;
    if (own[last] < NEGLIGIBLE) last--;
  }
  for (let count = first; count <= last; count++) distribution[count] += weight * own[count];
}
