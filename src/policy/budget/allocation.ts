import { Envelopes, type Segment } from "./envelopes.js";
import type { GainCurves } from "./gain-curves.js";

/** A curve that a branch of the search restricts to some of its points, with its envelope over those. */
interface Limit {
  curve: number;
  first: number;
  last: number;
  segments: Segment[];
}

export interface Allocation {
  /** One for each curve. */
  awards: Float64Array;
  gain: number;
  /** The Lagrange multiplier: the gain from one more unit of capacity. */
  multiplier: number;
  /** An upper bound on the gain of any allocation. */
  bound: number;
}

/** The best allocation when every curve is replaced by its concave envelope. */
interface Relaxation extends Omit<Allocation, "awards"> {
  /** In the order of their curves. */
  limits: readonly Limit[];
  /** The segment on which the capacity ran out, and the curve's last point at or below its award. */
  critical?: { curve: number; from: number; to: number; point: number };
}

/**
 * Shares capacity by a Lagrange multiplier: fund the steepest segments of the curves' envelopes first. That is exact
 * unless the capacity runs out where a curve sags below its envelope, as it does after the fixed cost of acting at all.
 * The search then branches on that area, best bound first, until no branch can gain more than `tolerance`.
 *
 * With `leastAward`, the capacity is spent even where that gains nothing, until less than that award is left, and no
 * curve is given an award between 0 and it. Every curve's population must then be 1.
 */
export function allocate(
  curves: GainCurves,
  capacity: number,
  mostBranches: number,
  tolerance = 0,
  leastAward = 0,
): Allocation {
  const relaxer = new Relaxer(curves, leastAward);
  let best = relaxer.relax(capacity, []);
  const awards = relaxer.awards.slice();
  // The branch with the highest bound is kept last.
  const open = [best];
  for (let branches = 0; ; branches++) {
    const node = open.pop();
    if (!node?.critical || node.bound <= best.gain + tolerance || branches >= mostBranches)
      return { awards, gain: best.gain, multiplier: best.multiplier, bound: Math.max(best.gain, node?.bound ?? 0) };
    const { curve, from, to, point } = node.critical;
    const origin = curves.start[curve];
    const { first = origin, last = curves.start[curve + 1] - 1 } = node.limits.find((one) => one.curve === curve) ?? {};
    const split = from === origin ? origin + 1 : Math.min(to - 1, Math.max(from + 1, point));
    for (const [low, high] of [
      [first, from === origin ? origin : split],
      [split, last],
    ]) {
      const limit = { curve, first: low, last: high, segments: relaxer.envelopes.over(curve, low, high) };
      const branch = relaxer.relax(capacity, withLimit(node.limits, limit));
      if (branch.gain > best.gain) {
        best = branch;
        awards.set(relaxer.awards);
      }
      if (branch.critical && branch.bound > best.gain + tolerance)
        open.splice(open.findLastIndex(({ bound }) => bound <= branch.bound) + 1, 0, branch);
    }
  }
}

/** The upper bound on the gain at each of some capacities. With many areas the best allocation nearly reaches it. */
export function envelopeGains(curves: GainCurves, capacities: readonly number[]): number[] {
  const relaxer = new Relaxer(curves, 0);
  return capacities.map((capacity) => relaxer.relax(capacity, []).bound);
}

function withLimit(limits: readonly Limit[], limit: Limit): Limit[] {
  const others = limits.filter(({ curve }) => curve !== limit.curve);
  others.splice(others.findLastIndex(({ curve }) => curve < limit.curve) + 1, 0, limit);
  return others;
}

class Relaxer {
  readonly envelopes: Envelopes;
  /** Those of the last relaxation. */
  readonly awards: Float64Array;
  private readonly curves: GainCurves;
  private readonly leastAward: number;
  private readonly limited: Uint8Array;

  constructor(curves: GainCurves, leastAward: number) {
    this.curves = curves;
    this.leastAward = leastAward;
    this.envelopes = new Envelopes(curves, leastAward > 0);
    this.awards = new Float64Array(curves.length);
    this.limited = new Uint8Array(curves.length);
  }

  /** Funds the segments from the steepest down, within a branch's limits, until the capacity runs out. */
  relax(capacity: number, limits: readonly Limit[]): Relaxation {
    const { awards, limited, leastAward } = this;
    const { awards: points, gains, start, population } = this.curves;
    const { order, curveAt, fall } = this.envelopes;
    const spendsAll = leastAward > 0;
    const own: Segment[] = [];
    let left = capacity;
    let gain = 0;
    for (let curve = 0, next = 0; curve < awards.length; curve++) {
      const limit = next < limits.length && limits[next].curve === curve ? limits[next++] : undefined;
      const first = limit ? limit.first : start[curve];
      if (limit) for (const segment of limit.segments) own.push(segment);
      limited[curve] = limit ? 1 : 0;
      awards[curve] = points[first];
      left -= population[curve] * points[first];
      gain += population[curve] * gains[first];
    }
    if (left < -1e-13 * capacity) return { gain: -Infinity, bound: -Infinity, multiplier: 0, limits };
    own.sort((a, b) => b.slope - a.slope);
    for (let i = 0, j = 0; i < order.length || j < own.length; ) {
      const segment = i === order.length || (j < own.length && own[j].slope > -fall[order[i]]) ? own[j++] : undefined;
      const to = segment ? segment.to : order[i++];
      const curve = segment ? segment.curve : curveAt[to];
      if (!segment && limited[curve]) continue;
      const from = segment ? segment.from : this.envelopes.from[to];
      const slope = segment ? segment.slope : 0 - fall[to];
      const cost = population[curve] * (points[to] - points[from]);
      if (cost <= left) {
        left -= cost;
        gain += cost * slope;
        awards[curve] = points[to];
        continue;
      }
      const award = points[from] + Math.max(0, left) / population[curve];
      let point = from;
      while (point + 1 < to && points[point + 1] <= award) point++;
      const share = (award - points[point]) / (points[point + 1] - points[point]);
      const real = population[curve] * (gains[point] + share * (gains[point + 1] - gains[point]) - gains[from]);
      const isPaid = spendsAll ? award >= leastAward : real > 0;
      if (isPaid) awards[curve] = award;
      return {
        gain: gain + (isPaid ? real : 0),
        bound: gain + Math.max(0, left) * slope,
        multiplier: slope,
        limits,
        critical: to - from > 1 || (spendsAll && !isPaid) ? { curve, from, to, point } : undefined,
      };
    }
    if (spendsAll && left >= leastAward) gain = -Infinity;
    return { gain, bound: gain, multiplier: 0, limits };
  }
}
