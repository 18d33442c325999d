import { ascending } from "../../numerics/order.js";
import { clamp, filled } from "../../numerics/vectors.js";
import { Curves } from "../curves.js";
import { type Dependence, INDEPENDENT } from "../joint.js";
import type { Predictive } from "../predictive.js";
import { alikeAreas, drawJointly } from "./draws.js";
import { type RankBeliefs, ranksOfMany } from "./many-areas.js";

export interface Ranks extends RankBeliefs {
  /** The place by expected rank (Laird and Louis 1989). Of areas that are alike, the earlier comes first. */
  rank: Float64Array;
}

export interface RankSettings {
  areas: number;
  /** The probability beyond each end of an interval. */
  tail: number;
  seed: number;
}

/** Beyond this many areas, the approximation for many is as accurate as the draws that there is time for. It fits in a byte. */
const FEW_AREAS = 150;

export function ranksOf(predictive: Predictive, dependence: Dependence = INDEPENDENT, settings: RankSettings): Ranks {
  const { areas, tail } = settings;
  const curves = new Curves(predictive, areas);
  const beliefs = { expected: filled(areas, NaN), lower: filled(areas, NaN), upper: filled(areas, NaN) };
  if (curves.known.length > FEW_AREAS) ranksOfMany(curves, dependence, tail, beliefs);
  else ranksOfFew(predictive, curves, dependence, settings, beliefs);
  const { expected, lower, upper } = beliefs;
  const rank = filled(areas, NaN);
  ascending(expected, curves.known).forEach((area, place) => {
    rank[area] = place + 1;
    // Among many areas that are alike, the first and the last places lie outside the middle 95% of them.
    lower[area] = Math.min(lower[area], place + 1);
    upper[area] = Math.max(upper[area], place + 1);
  });
  return { rank, ...beliefs };
}

function ranksOfFew(
  predictive: Predictive,
  curves: Curves,
  dependence: Dependence,
  { tail, seed }: RankSettings,
  { expected, lower, upper }: RankBeliefs,
): void {
  const { known } = curves;
  const count = known.length;
  const pairs = Math.round(clamp(30_000 / count, 500, 2000));
  const sets = alikeAreas(predictive, dependence, known);
  const setOf = new Int32Array(count);
  for (const [set, members] of sets.entries()) for (const i of members) setOf[i] = set;
  const tallies = new Int32Array(sets.length * count);
  const sorted = new Float64Array(count);
  const bytes = new Uint8Array(sorted.buffer);
  const lowest = new Uint8Array(Float64Array.of(1).buffer)[0] === 0 ? 0 : 7;
  drawJointly(curves, dependence, known, { pairs, seed }, ({ values }) => {
    // Each value carries its area's set in its last byte, far below any digit that counts, so no search follows the sort.
    sorted.set(values);
    for (let i = 0; i < count; i++) bytes[8 * i + lowest] = setOf[i];
    sorted.sort();
    for (let i = 0; i < count; i++) tallies[bytes[8 * i + lowest] * count + count - 1 - i]++;
  });
  sets.forEach((members, set) => {
    const draws = 2 * pairs * members.length;
    let [seen, total, first, last] = [0, 0, 0, 0];
    for (let rank = 1; rank <= count; rank++) {
      if (seen <= tail * draws) first = rank;
      if (seen < (1 - tail) * draws) last = rank;
      seen += tallies[set * count + rank - 1];
      total += rank * tallies[set * count + rank - 1];
    }
    for (const i of members) [expected[known[i]], lower[known[i]], upper[known[i]]] = [total / draws, first, last];
  });
}
