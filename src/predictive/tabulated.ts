import { normalDensity, rememberedQuantile } from "../numerics/normal.js";
import { gaussLegendre } from "../numerics/quadrature.js";
import { clamp, tabulate } from "../numerics/vectors.js";
import type { Atoms, NodeVisitor, Predictive, TabulatedData, Tails } from "./predictive.js";
import { certainTails, completeTails, emptyTails } from "./predictive.js";
import { SegmentMoments } from "./segment-moments.js";

/** The normal scores at which quantiles are kept: a quarter apart where intervals end, and wider far out in the tails. */
export const SCORES = Float64Array.of(-8, -6, -5, -4, -3.5, ...tabulate(25, (k) => (k - 12) / 4), 3.5, 4, 5, 6, 8);

const KNOTS = SCORES.length;
const LAST = KNOTS - 1;
const MIDDLE = LAST / 2;
const RULE = gaussLegendre(6);

/** The segments between the scores above the median. Those below it mirror them. */
const UPPER = SCORES.slice(MIDDLE);
const WIDTHS = tabulate(MIDDLE, (k) => UPPER[k + 1] - UPPER[k]);
const PER_WIDTH = WIDTHS.map((width) => 1 / width);
const SEGMENTS = Array.from(WIDTHS, (width, k) => new SegmentMoments(UPPER[k + 1], width));
const [MASS, FIRST, SECOND] = [0, 1, 2].map((j) =>
  WIDTHS.map((width, k) => SEGMENTS[k].over(width, new Float64Array(3))[j]),
);

/**
 * θ as a rising, piecewise linear function of a standard normal score. That is exact for a normal distribution and
 * close for a skewed one, and its tails have closed forms, so decisions on it are quick.
 */
export class TabulatedPredictive implements Predictive {
  readonly data: TabulatedData;
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly normalQuantile = rememberedQuantile();
  private readonly scratch = emptyTails();

  constructor(data: TabulatedData) {
    const areas = data.quantiles.length / KNOTS;
    this.data = data;
    this.means = new Float64Array(areas);
    this.variances = new Float64Array(areas);
    const { above, below } = this.scratch;
    for (let area = 0; area < areas; area++) {
      const centre = this.hasAtoms(area) ? this.quantile(area, 0.5) : data.quantiles[area * KNOTS + MIDDLE];
      if (this.hasAtoms(area)) this.atomTails(area, centre, this.scratch);
      else {
        this.outerTail(area, centre, 1, above);
        this.outerTail(area, centre, -1, below);
      }
      const shift = above[1] - below[1];
      this.means[area] = centre + shift;
      this.variances[area] = Number.isNaN(centre) ? NaN : Math.max(0, above[2] + below[2] - shift * shift);
    }
  }

  mean(area: number): number {
    return this.means[area];
  }

  sd(area: number): number {
    return Math.sqrt(this.variances[area]);
  }

  quantile(area: number, p: number): number {
    const { atoms } = this.data;
    if (atoms && this.hasAtoms(area)) {
      let at = atoms.start[area];
      for (let left = p; at < atoms.start[area + 1] - 1 && left > atoms.probability[at]; at++)
        left -= atoms.probability[at];
      return this.atomValue(atoms, area, at);
    }
    const z = clamp(this.normalQuantile(p), SCORES[0], SCORES[LAST]);
    let k = 0;
    while (k < LAST - 1 && z > SCORES[k + 1]) k++;
    return this.valueAt(area, k, z);
  }

  tails(area: number, point: number, tails: Tails): void {
    const gap = this.means[area] - point;
    if (!(this.variances[area] > 0)) certainTails(Math.abs(gap) > TIE * Math.abs(point) ? gap : gap * 0, tails);
    else if (this.hasAtoms(area)) this.atomTails(area, point, tails);
    else {
      const side = point < this.data.quantiles[area * KNOTS + MIDDLE] ? -1 : 1;
      const outer = side > 0 ? tails.above : tails.below;
      this.outerTail(area, point, side, outer);
      completeTails(outer, -side * gap, this.variances[area], side > 0 ? tails.below : tails.above);
    }
  }

  nodes(area: number, point: number, visit: NodeVisitor): void {
    const { atoms, quantiles } = this.data;
    if (!(this.variances[area] > 0)) visit(this.means[area], 1);
    else if (atoms && this.hasAtoms(area)) {
      for (let at = atoms.start[area]; at < atoms.start[area + 1]; at++)
        visit(this.atomValue(atoms, area, at), atoms.probability[at]);
    } else {
      for (let k = 0; k < LAST; k++) {
        const [low, high] = [quantiles[area * KNOTS + k], quantiles[area * KNOTS + k + 1]];
        const isSplit = point > low && point < high;
        const split = isSplit ? SCORES[k] + ((point - low) / (high - low)) * (SCORES[k + 1] - SCORES[k]) : SCORES[k];
        if (isSplit) this.visitBetween(area, k, SCORES[k], split, visit);
        this.visitBetween(area, k, split, SCORES[k + 1], visit);
      }
    }
  }

  widened(factors: Float64Array): Predictive {
    const { quantiles, atoms, bounds } = this.data;
    const about = (value: number, area: number): number =>
      this.means[area] + factors[area] * (value - this.means[area]);
    return new TabulatedPredictive({
      kind: "tabulated",
      bounds,
      quantiles: quantiles.map((value, at) => clamp(about(value, Math.floor(at / KNOTS)), bounds[0], bounds[1])),
      atoms: atoms && {
        ...atoms,
        first: atoms.first.map(about),
        step: atoms.step.map((step, area) => step * factors[area]),
      },
    });
  }

  private hasAtoms(area: number): boolean {
    const { atoms } = this.data;
    return atoms !== undefined && atoms.start[area + 1] > atoms.start[area];
  }

  private atomValue({ start, first, step }: Atoms, area: number, at: number): number {
    const { bounds } = this.data;
    return clamp(first[area] + (at - start[area]) * step[area], bounds[0], bounds[1]);
  }

  private atomTails(area: number, point: number, { above, below }: Tails): void {
    const atoms = this.data.atoms as Atoms;
    above.fill(0);
    below.fill(0);
    for (let at = atoms.start[area]; at < atoms.start[area + 1]; at++) {
      const gap = this.atomValue(atoms, area, at) - point;
      const distance = Math.abs(gap);
      if (distance <= TIE * Math.abs(point)) continue;
      const tail = gap > 0 ? above : below;
      tail[0] += atoms.probability[at];
      tail[1] += atoms.probability[at] * distance;
      tail[2] += atoms.probability[at] * distance * distance;
    }
  }

  /** The moments of the distance beyond a point, on the side of it that leads away from the median. */
  private outerTail(area: number, point: number, side: number, moments: Float64Array): void {
    const { quantiles } = this.data;
    // The scores are symmetric, so a lower tail is read as an upper one, downwards from the median.
    const origin = area * KNOTS + MIDDLE;
    let mass = 0;
    let first = 0;
    let second = 0;
    let high = side * (quantiles[origin + side * MIDDLE] - point);
    for (let k = MIDDLE - 1; k >= 0 && high > 0; k--) {
      const low = side * (quantiles[origin + side * k] - point);
      const slope = (high - low) * PER_WIDTH[k];
      if (low >= 0) {
        mass += MASS[k];
        first += low * MASS[k] + slope * FIRST[k];
        second += low * (low * MASS[k] + 2 * slope * FIRST[k]) + slope * slope * SECOND[k];
      } else {
        const part = SEGMENTS[k].over(high / slope, moments);
        mass += part[0];
        first += slope * part[1];
        second += slope * slope * part[2];
      }
      high = low;
    }
    moments[0] = mass;
    moments[1] = first;
    moments[2] = second;
  }

  private visitBetween(area: number, k: number, from: number, to: number, visit: NodeVisitor): void {
    for (let node = 0; node < RULE.nodes.length; node++) {
      const z = from + (to - from) * RULE.nodes[node];
      visit(this.valueAt(area, k, z), (to - from) * RULE.weights[node] * normalDensity(z));
    }
  }

  /** The value at a score within segment k. */
  private valueAt(area: number, k: number, z: number): number {
    const { quantiles } = this.data;
    const low = quantiles[area * KNOTS + k];
    return low + ((z - SCORES[k]) / (SCORES[k + 1] - SCORES[k])) * (quantiles[area * KNOTS + k + 1] - low);
  }
}

/** A possible value that equals a threshold but for rounding lies on neither side of it. */
const TIE = 1e-13;
