/** What one area gains per head at each of a rising list of awards. Between two awards the gain is interpolated. */
export interface GainCurve {
  population: number;
  /** Plain arrays: there are thousands of short curves, and a typed array is slow to make. */
  awards: readonly number[];
  gains: readonly number[];
}

/** A straight segment of a curve's concave envelope. `from` and `to` are positions among the curve's points. */
interface Segment {
  curve: number;
  from: number;
  to: number;
  slope: number;
}

/** For each curve that a branch of the search restricts, the first and last of its points that may be used. */
type Limits = ReadonlyMap<number, readonly [first: number, last: number]>;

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
interface Relaxation extends Allocation {
  limits: Limits;
  /** The segment on which the capacity ran out, and the curve's last point at or below its award. */
  critical?: Segment & { point: number };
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
  curves: readonly GainCurve[],
  capacity: number,
  mostBranches: number,
  tolerance = 0,
  leastAward = 0,
): Allocation {
  const segments = allSegments(curves, leastAward > 0);
  const root = relax(curves, segments, capacity, new Map(), leastAward);
  let best = root;
  const open = [root];
  for (let branches = 0; ; branches++) {
    open.sort((a, b) => a.bound - b.bound);
    const node = open.pop();
    if (!node?.critical || node.bound <= best.gain + tolerance || branches >= mostBranches) {
      return { ...best, bound: Math.max(best.gain, node?.bound ?? 0) };
    }
    const { curve, from, to, point } = node.critical;
    const [first, last] = node.limits.get(curve) ?? [0, curves[curve].awards.length - 1];
    const split = from === 0 ? 1 : Math.min(to - 1, Math.max(from + 1, point));
    for (const part of [[first, from === 0 ? 0 : split] as const, [split, last] as const]) {
      const branch = relax(curves, segments, capacity, new Map(node.limits).set(curve, part), leastAward);
      if (branch.gain > best.gain) best = branch;
      if (branch.critical && branch.bound > best.gain + tolerance) open.push(branch);
    }
  }
}

/** The upper bound on the gain at each of some capacities. With many areas the best allocation nearly reaches it. */
export function envelopeGains(curves: readonly GainCurve[], capacities: readonly number[]): number[] {
  const segments = allSegments(curves, false);
  return capacities.map((capacity) => relax(curves, segments, capacity, new Map(), 0).bound);
}

function allSegments(curves: readonly GainCurve[], keepsFalling: boolean): Segment[] {
  const segments: Segment[] = [];
  curves.forEach(({ awards }, curve) => {
    addEnvelope(curves, curve, 0, awards.length - 1, segments, keepsFalling);
  });
  return segments.sort(steepestFirst);
}

function steepestFirst(a: Segment, b: Segment): number {
  return b.slope - a.slope;
}

/** Adds the segments of a curve's envelope over some of its points. */
function addEnvelope(
  curves: readonly GainCurve[],
  curve: number,
  first: number,
  last: number,
  segments: Segment[],
  keepsFalling: boolean,
): void {
  const { awards, gains } = curves[curve];
  const base = segments.length;
  const slopeOf = (from: number, to: number): number => (gains[to] - gains[from]) / (awards[to] - awards[from]);
  for (let to = first + 1; to <= last; to++) {
    let from = to - 1;
    while (segments.length > base && !(segments[segments.length - 1].slope > slopeOf(from, to)))
      from = segments.pop()?.from ?? from;
    segments.push({ curve, from, to, slope: slopeOf(from, to) });
  }
  while (!keepsFalling && segments.length > base && !(segments[segments.length - 1].slope > 0)) segments.pop();
}

/** Funds the segments from the steepest down, within a branch's limits, until the capacity runs out. */
function relax(
  curves: readonly GainCurve[],
  shared: readonly Segment[],
  capacity: number,
  limits: Limits,
  leastAward: number,
): Relaxation {
  const spendsAll = leastAward > 0;
  const own: Segment[] = [];
  const limited = new Uint8Array(curves.length);
  const awards = new Float64Array(curves.length);
  let left = capacity;
  let gain = 0;
  curves.forEach(({ population, awards: points, gains }, curve) => {
    const part = limits.size === 0 ? undefined : limits.get(curve);
    if (part) {
      limited[curve] = 1;
      addEnvelope(curves, curve, part[0], part[1], own, spendsAll);
    }
    awards[curve] = points[part?.[0] ?? 0];
    left -= population * awards[curve];
    gain += population * gains[part?.[0] ?? 0];
  });
  if (left < -1e-13 * capacity) return { awards, gain: -Infinity, bound: -Infinity, multiplier: 0, limits };
  own.sort(steepestFirst);
  for (let i = 0, j = 0; i < shared.length || j < own.length; ) {
    const isOwn = i === shared.length || (j < own.length && own[j].slope > shared[i].slope);
    const segment = isOwn ? own[j++] : shared[i++];
    if (!isOwn && limited[segment.curve]) continue;
    const { population, awards: points, gains } = curves[segment.curve];
    const { curve, from, to, slope } = segment;
    const cost = population * (points[to] - points[from]);
    if (cost <= left) {
      left -= cost;
      gain += cost * slope;
      awards[curve] = points[to];
      continue;
    }
    const award = points[from] + Math.max(0, left) / population;
    let point = from;
    while (point + 1 < to && points[point + 1] <= award) point++;
    const share = (award - points[point]) / (points[point + 1] - points[point]);
    const real = population * (gains[point] + share * (gains[point + 1] - gains[point]) - gains[from]);
    const isPaid = spendsAll ? award >= leastAward : real > 0;
    if (isPaid) awards[curve] = award;
    const critical = to - from > 1 || (spendsAll && !isPaid) ? { ...segment, point } : undefined;
    return {
      awards,
      gain: gain + (isPaid ? real : 0),
      bound: gain + Math.max(0, left) * slope,
      multiplier: slope,
      limits,
      critical,
    };
  }
  if (spendsAll && left >= leastAward) gain = -Infinity;
  return { awards, gain, bound: gain, multiplier: 0, limits };
}
