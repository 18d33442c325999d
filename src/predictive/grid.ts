import { gaussLegendre } from "../numerics/quadrature.js";
import { clamp, filled } from "../numerics/vectors.js";
import { logistic, logit } from "./links.js";
import {
  certainTails,
  completeTails,
  type GridData,
  type NodeVisitor,
  type Predictive,
  type Tails,
} from "./predictive.js";

const RULE = gaussLegendre(3);

/** A distribution of any shape, as a histogram for each area. A width of 0 is a value known exactly. */
export class GridPredictive implements Predictive {
  readonly data: GridData;
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly moments = new Float64Array(3);

  constructor(data: GridData) {
    const { start, width, cells } = data;
    this.data = data;
    this.means = filled(start.length, NaN);
    this.variances = filled(start.length, NaN);
    for (let area = 0; area < start.length; area++) {
      const middle = this.valueAt(area, cells / 2);
      const [, first, second] = this.integrate(area, 0, cells, middle);
      this.means[area] = middle + first;
      this.variances[area] = width[area] === 0 ? 0 : Math.max(0, second - first * first);
    }
  }

  mean(area: number): number {
    return this.means[area];
  }

  sd(area: number): number {
    return Math.sqrt(this.variances[area]);
  }

  quantile(area: number, p: number): number {
    const { cells, mass } = this.data;
    let left = p;
    let cell = 0;
    for (; cell < cells - 1 && left > mass[area * cells + cell]; cell++) left -= mass[area * cells + cell];
    return this.valueAt(area, cell + clamp(left / mass[area * cells + cell] || 0, 0, 1));
  }

  tails(area: number, point: number, tails: Tails): void {
    const gap = this.means[area] - point;
    if (!(this.variances[area] > 0)) {
      certainTails(gap, tails);
      return;
    }
    const split = this.placeOf(area, point);
    const [outer, inner] = gap > 0 ? [tails.below, tails.above] : [tails.above, tails.below];
    outer.set(gap > 0 ? this.integrate(area, 0, split, point) : this.integrate(area, split, this.data.cells, point));
    outer[1] = Math.abs(outer[1]);
    completeTails(outer, Math.abs(gap), this.variances[area], inner);
  }

  nodes(area: number, point: number, visit: NodeVisitor): void {
    if (!(this.variances[area] > 0)) {
      visit(this.means[area], 1);
      return;
    }
    const split = this.placeOf(area, point);
    this.visitBetween(area, 0, split, visit);
    this.visitBetween(area, split, this.data.cells, visit);
  }

  widened(factors: Float64Array): Predictive {
    const { start, width, cells, mass } = this.data;
    const widenedStart = start.map((first, area) => {
      let centre = 0;
      for (let cell = 0; cell < cells; cell++) centre += mass[area * cells + cell] * (cell + 0.5);
      return first + (1 - factors[area]) * width[area] * centre;
    });
    return new GridPredictive({
      ...this.data,
      start: widenedStart,
      width: width.map((step, area) => step * factors[area]),
    });
  }

  /** The moments of θ − point, for the powers 0, 1 and 2, between two places. */
  private integrate(area: number, from: number, to: number, point: number): Float64Array {
    const moments = this.moments.fill(0);
    this.visitBetween(area, from, to, (value, probability) => {
      moments[0] += probability;
      moments[1] += probability * (value - point);
      moments[2] += probability * (value - point) * (value - point);
    });
    return moments;
  }

  /** Places are counted in cells from the start of the area's grid. */
  private visitBetween(area: number, from: number, to: number, visit: NodeVisitor): void {
    const { cells, mass } = this.data;
    for (let cell = Math.floor(from); cell < to; cell++) {
      const low = Math.max(from, cell);
      const share = Math.min(to, cell + 1) - low;
      const probability = share * mass[area * cells + cell];
      if (probability === 0) continue;
      for (let k = 0; k < RULE.nodes.length; k++) {
        visit(this.valueAt(area, low + share * RULE.nodes[k]), probability * RULE.weights[k]);
      }
    }
  }

  private valueAt(area: number, place: number): number {
    const { start, width, link, scale } = this.data;
    const x = start[area] + place * width[area];
    return link === "logit" ? scale * logistic(x) : x;
  }

  private placeOf(area: number, value: number): number {
    const { start, width, link, scale, cells } = this.data;
    return clamp(((link === "logit" ? logit(value / scale) : value) - start[area]) / width[area], 0, cells);
  }
}
