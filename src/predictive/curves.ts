import { normalCdf, normalQuantile } from "../numerics/normal.js";
import { countAtMost } from "../numerics/order.js";
import { gaussHermite } from "../numerics/quadrature.js";
import { clamp, indicesWhere, pick, sum, tabulate } from "../numerics/vectors.js";
import { links } from "./links.js";
import type { LatentData, Predictive, PredictiveData } from "./predictive.js";

export const STEP = 0.5;
export const REACH = 5;
const KNOTS = (2 * REACH) / STEP + 1;
const RULE = gaussHermite(7);
const MIDDLE = (KNOTS - 1) / 2;

/** Normal scores, with the probability below each. The first and the last take in the tails beyond them. */
export interface Knots {
  scores: readonly number[];
  below: readonly number[];
}

const EVEN: Knots = {
  scores: Array.from({ length: KNOTS }, (_, k) => k * STEP - REACH),
  below: Array.from({ length: KNOTS }, (_, k) => (k === 0 ? 0 : k === KNOTS - 1 ? 1 : normalCdf(k * STEP - REACH))),
};

/**
 * Each area's value, less `centre`, as a rising and piecewise linear function of its normal score. A value that has a
 * probability of its own is spread evenly over a tiny width, the same in every area, which breaks ties at random.
 */
export class Curves {
  /** The areas that have an estimate. No other may be asked for. */
  readonly known: readonly number[];
  readonly centre: number;
  /** 1 for an area that is exact, or has values with a probability of their own. */
  readonly stepped: Uint8Array;
  private readonly values: Float64Array;
  /** Where `scoreAt` last found each area, which is usually where the next draw finds it. */
  private readonly lastKnot: Uint8Array;
  private readonly atomic: (AtomicCurve | undefined)[];

  constructor(predictive: Predictive, areas: number) {
    const means = tabulate(areas, (area) => predictive.mean(area) + 0 * predictive.sd(area));
    this.known = indicesWhere(areas, (area) => Number.isFinite(means[area]));
    this.centre = sum(means) / this.known.length;
    const spread = sum(pick(means, this.known).map((mean) => Math.abs(mean - this.centre))) / this.known.length;
    const tieWidth = 1e-9 * (Math.max(spread, 1e-4 * Math.abs(this.centre)) || 1);
    const source = unwrapped(predictive.data);
    const atoms = source.data.kind === "tabulated" ? source.data.atoms?.start : undefined;
    this.stepped = new Uint8Array(areas);
    this.lastKnot = new Uint8Array(areas);
    this.atomic = new Array(areas).fill(undefined);
    const hasAtoms = (area: number): boolean =>
      atoms !== undefined && atoms[area + 1] > atoms[area] && predictive.sd(area) > 0;
    const smooth = atoms ? this.known.filter((area) => !hasAtoms(area)) : this.known;
    this.values = quantilesAtKnots(predictive, source, smooth, areas, this.centre);
    for (const area of this.known) {
      if (hasAtoms(area)) {
        this.atomic[area] = atomicCurve(predictive, area, this.centre, tieWidth);
        this.stepped[area] = 1;
      } else if (spreadTies(this.values, area * KNOTS, tieWidth) > 0.01) this.stepped[area] = 1;
    }
  }

  knotsOf(area: number): Knots {
    return this.atomic[area] ?? EVEN;
  }

  /** The values on both sides of each of the area's steps. */
  edgesOf(area: number): number[] {
    const { scores = [], values = [] } = this.atomic[area] ?? {};
    return values.filter((_, k) => scores[k] === scores[k - 1] || scores[k] === scores[k + 1]);
  }

  /** Writes the area's values at its knots into `into`, stretched about a point. */
  stretched(area: number, about: number, factor: number, into: Float64Array): void {
    const own = this.atomic[area];
    if (own !== undefined)
      for (let k = 0; k < own.values.length; k++) into[k] = about + factor * (own.values[k] - about);
    else for (let k = 0; k < KNOTS; k++) into[k] = about + factor * (this.values[area * KNOTS + k] - about);
  }

  valueAt(area: number, score: number): number {
    const own = this.atomic[area];
    if (own !== undefined) return interpolate(own.scores, own.values, score);
    const place = (clamp(score, -REACH, REACH) + REACH) / STEP;
    const knot = Math.min(KNOTS - 2, place | 0);
    const low = this.values[area * KNOTS + knot];
    return low + (place - knot) * (this.values[area * KNOTS + knot + 1] - low);
  }

  /** The area's mean value if its score is normal with this mean and standard deviation. */
  meanGiven(area: number, mean: number, sd: number): number {
    const own = this.atomic[area];
    let total = own === undefined ? 0 : own.values[0];
    if (own === undefined)
      for (let k = 0; k < RULE.nodes.length; k++)
        total += RULE.weights[k] * this.valueAt(area, mean + sd * RULE.nodes[k]);
    else {
      // A quadrature would miss the steps, so each is counted with the chance of passing it.
      for (let k = 1; k < own.scores.length; k++)
        if (own.scores[k] === own.scores[k - 1])
          total += (own.values[k] - own.values[k - 1]) * normalCdf((mean - own.scores[k]) / Math.max(sd, 1e-9));
    }
    return total;
  }

  /** The score at which the area has this value; infinite for a value out of its reach. */
  scoreAt(area: number, value: number): number {
    const own = this.atomic[area];
    if (own !== undefined) {
      const { values, scores } = own;
      return value < values[0]
        ? -Infinity
        : value > values[values.length - 1]
          ? Infinity
          : interpolate(values, scores, value);
    }
    const first = area * KNOTS;
    let next = first + this.lastKnot[area];
    const isThere =
      (next === first || this.values[next - 1] <= value) && (next === first + KNOTS || value < this.values[next]);
    if (!isThere) {
      next = countAtMost(this.values, value, first, first + KNOTS);
      this.lastKnot[area] = next - first;
    }
    if (next === first || next === first + KNOTS) return next === first ? -Infinity : Infinity;
    const low = this.values[next - 1];
    return STEP * (next - 1 - first + (value - low) / (this.values[next] - low)) - REACH;
  }
}

const madeCurves = new WeakMap<Predictive, Curves>();

/** The distributions' curves, which are made once, since a page asks for them whenever a control moves. */
export function curvesOf(predictive: Predictive, areas: number): Curves {
  const curves = madeCurves.get(predictive) ?? new Curves(predictive, areas);
  madeCurves.set(predictive, curves);
  return curves;
}

interface AtomicCurve extends Knots {
  values: readonly number[];
}

/** The line through the points (from[k], to[k]), at x. It is level beyond its ends. */
function interpolate(from: readonly number[], to: readonly number[], x: number): number {
  let low = 0;
  let high = to.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= x) low = middle;
    else high = middle;
  }
  const share = (x - from[low]) / (from[high] - from[low]);
  return to[low] + (share > 0 ? Math.min(1, share) : 0) * (to[high] - to[low]);
}

/** The distributions that lie under any shifts and scalings, and the way from their values to the outer ones. */
interface Source {
  data: PredictiveData;
  outer(area: number, value: number): number;
}

function unwrapped(data: PredictiveData): Source {
  if (data.kind !== "affine") return { data, outer: (_, value) => value };
  const inner = unwrapped(data.inner);
  return { data: inner.data, outer: (area, value) => data.shift[area] + data.slope[area] * inner.outer(area, value) };
}

function quantilesAtKnots(
  predictive: Predictive,
  { data, outer }: Source,
  known: readonly number[],
  areas: number,
  centre: number,
): Float64Array {
  const values = new Float64Array(areas * KNOTS);
  if (data.kind === "normal") {
    for (const area of known) {
      const mean = predictive.mean(area) - centre;
      const sd = predictive.sd(area);
      for (let k = 0; k < KNOTS; k++) values[area * KNOTS + k] = mean + sd * EVEN.scores[k];
    }
    return values;
  }
  // Knot by knot, because a distribution remembers the normal quantile that it was last asked for.
  const isCostly = data.kind === "latent" && data.sample !== undefined;
  for (const k of isCostly ? [MIDDLE - 4, MIDDLE, MIDDLE + 4] : EVEN.scores.keys()) {
    const p = normalCdf(EVEN.scores[k]);
    for (const area of known) values[area * KNOTS + k] = predictive.quantile(area, p);
  }
  if (isCostly) for (const area of known) fillOnLatentScale(values, area, data, outer);
  for (let at = 0; at < values.length; at++) values[at] -= centre;
  return values;
}

/** A binomial posterior's quantiles are slow to find, and on its latent scale a parabola through three gives the rest. */
function fillOnLatentScale(values: Float64Array, area: number, data: LatentData, outer: Source["outer"]): void {
  const link = links[data.link];
  const origin = outer(area, 0);
  const unit = outer(area, data.scale) - origin;
  const latentAt = (k: number): number => clamp(link.forward((values[area * KNOTS + k] - origin) / unit), -40, 40);
  const [low, middle, high] = [latentAt(MIDDLE - 4), latentAt(MIDDLE), latentAt(MIDDLE + 4)];
  const slope = (high - low) / 4;
  // The parabola runs straight beyond a score of 3, and may not bend so much that it turns back.
  const bend = clamp((high + low - 2 * middle) / 8, -Math.abs(slope) / 7, Math.abs(slope) / 7);
  for (let k = 0; k < KNOTS; k++) {
    const z = EVEN.scores[k];
    const square = Math.abs(z) < 3 ? z * z : 6 * Math.abs(z) - 9;
    values[area * KNOTS + k] = origin + unit * link.inverse(middle + slope * z + bend * square);
  }
}

/** Tilts each run of equal values, and returns the probability that the runs hold. */
function spreadTies(values: Float64Array, offset: number, width: number): number {
  const { below } = EVEN;
  let tied = 0;
  for (let first = 0, last = 0; first < KNOTS; first = ++last) {
    const value = values[offset + first];
    while (last < KNOTS - 1 && values[offset + last + 1] <= value) last++;
    if (last === first) continue;
    const mass = below[last] - below[first];
    tied += mass;
    for (let k = first; k <= last; k++) values[offset + k] = value + width * ((below[k] - below[first]) / mass - 0.5);
  }
  return tied;
}

/** A staircase, with knots at both edges of each step and at the even scores within it. */
function atomicCurve(predictive: Predictive, area: number, centre: number, width: number): AtomicCurve {
  const atoms: [value: number, probability: number][] = [];
  predictive.nodes(area, centre, (value, probability) => {
    if (probability > 1e-7) atoms.push([value - centre, probability]);
  });
  atoms.sort((a, b) => a[0] - b[0]);
  const total = atoms.reduce((mass, [, probability]) => mass + probability, 0);
  const [scores, below, values]: number[][] = [[], [], []];
  const add = (score: number, p: number, value: number): void => {
    scores.push(score);
    below.push(p);
    values.push(Math.max(value, values.at(-1) ?? value));
  };
  let from = 0;
  let k = 1;
  for (const [value, probability] of atoms) {
    const to = Math.min(1, from + probability / total);
    add(scores.at(-1) ?? -REACH, from, value - width / 2);
    for (; k < KNOTS - 1 && EVEN.below[k] < to; k++)
      add(EVEN.scores[k], EVEN.below[k], value + width * ((EVEN.below[k] - from) / (to - from) - 0.5));
    add(clamp(normalQuantile(to), -REACH, REACH), to, value + width / 2);
    from = to;
  }
  return { scores, below, values };
}
