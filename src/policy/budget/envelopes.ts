import { ascendingOrder } from "../../numerics/sort.js";
import type { GainCurves } from "./gain-curves.js";

/** A straight segment of a curve's concave envelope. `from` and `to` are positions among all the curves' points. */
export interface Segment {
  curve: number;
  from: number;
  to: number;
  slope: number;
}

/** The segments of all the curves' concave envelopes. Each is known by the point at which it ends. */
export class Envelopes {
  /** The points at which segments end, from the steepest segment down. */
  readonly order: Int32Array;
  readonly curveAt: Int32Array;
  readonly from: Int32Array;
  /** The slope with its sign changed, which is what is sorted. It is NaN where no segment ends. */
  readonly fall: Float64Array;
  private readonly curves: GainCurves;
  private readonly keepsFalling: boolean;
  private readonly corners: number[] = [];

  /** Segments that gain nothing are left out, unless `keepsFalling`. */
  constructor(curves: GainCurves, keepsFalling: boolean) {
    const { start } = curves;
    const { corners } = this;
    const points = start[curves.length];
    this.curves = curves;
    this.keepsFalling = keepsFalling;
    this.curveAt = new Int32Array(points);
    this.from = new Int32Array(points);
    this.fall = new Float64Array(points).fill(NaN);
    for (let curve = 0; curve < curves.length; curve++) {
      for (let k = this.trace(start[curve], start[curve + 1] - 1); k > 0; k--) {
        this.curveAt[corners[k]] = curve;
        this.from[corners[k]] = corners[k - 1];
        this.fall[corners[k]] = 0 - this.slope(corners[k - 1], corners[k]);
      }
    }
    this.order = ascendingOrder(this.fall);
  }

  /** The segments of one curve's envelope over some of its points. */
  over(curve: number, first: number, last: number): Segment[] {
    const count = this.trace(first, last);
    const segments: Segment[] = [];
    for (let k = 1; k <= count; k++) {
      const [from, to] = [this.corners[k - 1], this.corners[k]];
      segments.push({ curve, from, to, slope: this.slope(from, to) });
    }
    return segments;
  }

  /** Writes the corners of the envelope over some points into `corners`, and gives the number of segments. */
  private trace(first: number, last: number): number {
    const { corners } = this;
    let count = 0;
    corners[0] = first;
    for (let to = first + 1; to <= last; to++) {
      while (count > 0 && !(this.slope(corners[count - 1], corners[count]) > this.slope(corners[count], to))) count--;
      corners[++count] = to;
    }
    while (!this.keepsFalling && count > 0 && !(this.slope(corners[count - 1], corners[count]) > 0)) count--;
    return count;
  }

  private slope(from: number, to: number): number {
    const { awards, gains } = this.curves;
    return (gains[to] - gains[from]) / (awards[to] - awards[from]);
  }
}
