import { dot } from "../../numerics/dense.js";
import { normalQuantile } from "../../numerics/normal.js";
import { createRandom } from "../../numerics/random.js";
import { tabulate } from "../../numerics/vectors.js";
import type { Curves } from "../curves.js";
import { type Dependence, ownShare } from "../joint.js";
import type { Predictive } from "../predictive.js";

/** One joint draw. Each column follows the list of areas that was asked for, and is reused for the next draw. */
export interface Draw {
  values: Float64Array;
  /** The part of each area's score that comes from the shared factors. */
  shared: Float64Array;
}

/** The bootstrap numbers its streams from 0, and never reaches this one. */
const STREAM = 2 ** 30;

/**
 * Joint draws of some areas, in pairs that mirror each other. They form a Latin hypercube: over all the draws, each
 * factor and each area's noise takes every one of the same evenly spread normal scores once.
 */
export function drawJointly(
  curves: Curves,
  dependence: Dependence,
  areas: readonly number[],
  { pairs, seed }: { pairs: number; seed: number },
  visit: (draw: Draw) => void,
): void {
  const { factors, loadings } = dependence;
  const random = createRandom(seed, STREAM);
  const strata = tabulate(pairs, (k) => normalQuantile((k + 0.5) / (2 * pairs)));
  const sources = factors + areas.length;
  const unused = new Uint16Array(sources * pairs);
  for (let k = 0; k < pairs; k++) unused.fill(k, k * sources, (k + 1) * sources);
  const own = tabulate(areas.length, (i) => Math.sqrt(ownShare(dependence, areas[i])));
  const [factorScores, noise] = [new Float64Array(factors), new Float64Array(areas.length)];
  const draw: Draw = { values: new Float64Array(areas.length), shared: new Float64Array(areas.length) };
  const { values, shared } = draw;
  for (let left = pairs; left > 0; left--) {
    for (let source = 0; source < sources; source++) {
      const choice = random.below(2 * left);
      const at = (choice >> 1) * sources + source;
      const score = strata[unused[at]] * (1 - 2 * (choice & 1));
      unused[at] = unused[(left - 1) * sources + source];
      if (source < factors) factorScores[source] = score;
      else noise[source - factors] = score;
    }
    for (let i = 0; i < areas.length; i++) {
      shared[i] = dot(loadings, factorScores, factors, areas[i] * factors);
      values[i] = curves.valueAt(areas[i], shared[i] + own[i] * noise[i]);
    }
    visit(draw);
    for (let i = 0; i < areas.length; i++) {
      shared[i] = -shared[i];
      values[i] = curves.valueAt(areas[i], shared[i] - own[i] * noise[i]);
    }
    visit(draw);
  }
}

/**
 * The sets of areas of which the same is believed, such as unsampled ones without covariates. Pooling their draws keeps
 * chance from telling them apart. The sets hold positions in `areas`.
 */
export function alikeAreas(
  predictive: Predictive,
  { factors, loadings }: Dependence,
  areas: readonly number[],
): number[][] {
  const means = tabulate(areas.length, (i) => predictive.mean(areas[i]));
  const sds = tabulate(areas.length, (i) => predictive.sd(areas[i]));
  const compare = (a: number, b: number): number => {
    let order = means[a] - means[b] || sds[a] - sds[b];
    for (let k = 0; order === 0 && k < factors; k++)
      order = loadings[areas[a] * factors + k] - loadings[areas[b] * factors + k];
    return order;
  };
  const sets: number[][] = [];
  for (const i of areas.map((_, place) => place).sort(compare)) {
    const last = sets.at(-1);
    if (last && compare(last[0], i) === 0) last.push(i);
    else sets.push([i]);
  }
  return sets;
}
