import { roughNormalCdf } from "../../numerics/normal.js";
import { nthSmallest } from "../../numerics/order.js";
import { clamp, filled, sum, tabulate } from "../../numerics/vectors.js";
import { type Curves, curvesOf, REACH } from "../curves.js";
import { type Dependence, INDEPENDENT, ownShare } from "../joint.js";
import type { Predictive } from "../predictive.js";
import { alikeAreas, drawJointly } from "./draws.js";

export interface TopSettings {
  areas: number;
  top: number;
  /** 1 for the highest values, and −1 for the lowest. */
  sign: number;
  seed: number;
}

/**
 * Each area's probability of being among the `top` highest (Lin and others 2006); NaN without an estimate. In each
 * draw the others set the value that an area must pass, and its chance of passing is worked out rather than drawn.
 */
export function chancesOfTop(
  predictive: Predictive,
  dependence: Dependence = INDEPENDENT,
  { areas, top, sign, seed }: TopSettings,
): Float64Array {
  const curves = curvesOf(predictive, areas);
  const { known } = curves;
  const highest = sign > 0 ? top : known.length - top;
  const chances = filled(areas, NaN);
  const { open, places } = settleClearCases(curves, highest, chances);
  if (places > 0 && places < open.length) {
    const drawn = drawnChances(curves, dependence, open, places, seed);
    for (const members of alikeAreas(predictive, dependence, open)) {
      const chance = members.reduce((total, i) => total + drawn[i], 0) / members.length;
      for (const i of members) chances[open[i]] = chance;
    }
  } else for (const area of open) chances[area] = places > 0 ? 1 : 0;
  return sign > 0 ? chances : chances.map((chance) => 1 - chance);
}

/** Gives 1 or 0 to the areas that cannot reach the cut-off, and returns the rest with the places left for them. */
function settleClearCases(curves: Curves, top: number, chances: Float64Array): { open: number[]; places: number } {
  const { known } = curves;
  if (top <= 0 || top >= known.length) return { open: [...known], places: top };
  const [least, greatest] = [-REACH, REACH].map((score) =>
    tabulate(known.length, (i) => curves.valueAt(known[i], score)),
  );
  const lowestCut = nthSmallest(least.slice(), known.length - top);
  const highestCut = nthSmallest(greatest.slice(), known.length - top - 1);
  known.forEach((area, i) => {
    if (greatest[i] < lowestCut) chances[area] = 0;
    else if (least[i] > highestCut) chances[area] = 1;
  });
  return { open: known.filter((area) => Number.isNaN(chances[area])), places: top - sum(chances) };
}

function drawnChances(
  curves: Curves,
  dependence: Dependence,
  areas: readonly number[],
  places: number,
  seed: number,
): Float64Array {
  const count = areas.length;
  const pairs = Math.round(clamp(60_000 / count, 16, 20_000));
  const own = tabulate(count, (i) => Math.sqrt(ownShare(dependence, areas[i])));
  const chances = new Float64Array(count);
  const scratch = new Float64Array(count);
  drawJointly(curves, dependence, areas, { pairs, seed }, ({ values, shared }) => {
    scratch.set(values);
    const lastIn = nthSmallest(scratch, count - places);
    let firstOut = -Infinity;
    for (let i = 0; i < count - places; i++) if (scratch[i] > firstOut) firstOut = scratch[i];
    for (let i = 0; i < count; i++) {
      const margin = (shared[i] - curves.scoreAt(areas[i], values[i] >= lastIn ? firstOut : lastIn)) / own[i];
      if (margin > -6) chances[i] += (margin > 6 ? 1 : roughNormalCdf(margin)) / (2 * pairs);
    }
  });
  // The true chances sum to the number of places. A small shift of every log odds takes out what the draws miss by.
  for (let step = 0; step < 3; step++) {
    const odds = Math.exp(clamp((places - sum(chances)) / sum(chances.map((p) => p * (1 - p))) || 0, -0.5, 0.5));
    for (let i = 0; i < count; i++) chances[i] = Math.min(1, (odds * chances[i]) / (1 + (odds - 1) * chances[i]));
  }
  return chances;
}
