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
  /** The factors' scores, and then the areas' own. */
  const scores = new Float64Array(sources);
  const [draw, mirror] = [0, 1].map(
    (): Draw => ({ values: new Float64Array(areas.length), shared: new Float64Array(areas.length) }),
  );
  // Each loop is a function of its own, since a command is over before a long function would have been compiled.
  const drawScores = (left: number): void => {
    for (let source = 0; source < sources; source++) {
      const choice = (random.uniform() * 2 * left) | 0;
      const at = (choice >> 1) * sources + source;
      scores[source] = strata[unused[at]] * (1 - 2 * (choice & 1));
      unused[at] = unused[(left - 1) * sources + source];
    }
  };
  const findValues = (): void => {
    for (let i = 0; i < areas.length; i++) {
      const shared = dot(loadings, scores, factors, areas[i] * factors);
      const score = shared + own[i] * scores[factors + i];
      draw.shared[i] = shared;
      mirror.shared[i] = -shared;
      draw.values[i] = curves.valueAt(areas[i], score);
      mirror.values[i] = curves.valueAt(areas[i], -score);
    }
  };
  for (let left = pairs; left > 0; left--) {
    drawScores(left);
    findValues();
    visit(draw);
    visit(mirror);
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
