import { filled } from "../numerics/vectors.js";
import { NormalPredictive } from "./normal.js";
import type { AffineData, NodeVisitor, Predictive, Tails } from "./predictive.js";

/** The distribution of shift + slope × θ. No slope may be 0. */
export function affinePredictive(inner: Predictive, shift: Float64Array, slope: Float64Array): Predictive {
  if (inner.data.kind !== "normal") return new AffinePredictive(inner, shift, slope);
  return new NormalPredictive(
    inner.data.mean.map((mean, area) => shift[area] + slope[area] * mean),
    inner.data.sd.map((sd, area) => Math.abs(slope[area]) * sd),
  );
}

/** The distribution of −θ, which turns "below a threshold" into "above" it. */
export function mirroredPredictive(inner: Predictive, areas: number): Predictive {
  return affinePredictive(inner, filled(areas, 0), filled(areas, -1));
}

class AffinePredictive implements Predictive {
  readonly data: AffineData;
  private readonly inner: Predictive;

  constructor(inner: Predictive, shift: Float64Array, slope: Float64Array) {
    this.inner = inner;
    this.data = { kind: "affine", inner: inner.data, shift, slope };
  }

  mean(area: number): number {
    return this.outer(area, this.inner.mean(area));
  }

  sd(area: number): number {
    return Math.abs(this.data.slope[area]) * this.inner.sd(area);
  }

  quantile(area: number, p: number): number {
    return this.outer(area, this.inner.quantile(area, this.data.slope[area] < 0 ? 1 - p : p));
  }

  tails(area: number, point: number, tails: Tails): void {
    const slope = this.data.slope[area];
    this.inner.tails(area, (point - this.data.shift[area]) / slope, tails);
    const { above, below } = tails;
    for (let power = 0, factor = 1; power <= 2; power++, factor *= Math.abs(slope)) {
      const over = factor * above[power];
      const under = factor * below[power];
      above[power] = slope < 0 ? under : over;
      below[power] = slope < 0 ? over : under;
    }
  }

  nodes(area: number, point: number, visit: NodeVisitor): void {
    const innerPoint = (point - this.data.shift[area]) / this.data.slope[area];
    this.inner.nodes(area, innerPoint, (value, probability) => visit(this.outer(area, value), probability));
  }

  widened(factors: Float64Array): Predictive {
    return new AffinePredictive(this.inner.widened(factors), this.data.shift, this.data.slope);
  }

  private outer(area: number, value: number): number {
    return this.data.shift[area] + this.data.slope[area] * value;
  }
}
