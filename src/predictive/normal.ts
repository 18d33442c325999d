import { normalCdf, normalDensity, normalPartialMoment, rememberedQuantile } from "../numerics/normal.js";
import { gaussLegendre } from "../numerics/quadrature.js";
import { clamp } from "../numerics/vectors.js";
import {
  certainTails,
  completeTails,
  type NodeVisitor,
  type NormalData,
  type Predictive,
  type Tails,
} from "./predictive.js";

const PANEL = gaussLegendre(8);
/** In standard deviations: beyond it lies less than 1e-18. */
const REACH = 9;

export class NormalPredictive implements Predictive {
  readonly data: NormalData;
  private readonly normalQuantile = rememberedQuantile();

  constructor(mean: Float64Array, sd: Float64Array) {
    this.data = { kind: "normal", mean, sd };
  }

  mean(area: number): number {
    return Number.isNaN(this.data.sd[area]) ? NaN : this.data.mean[area];
  }

  sd(area: number): number {
    return this.data.sd[area];
  }

  quantile(area: number, p: number): number {
    return this.data.mean[area] + this.normalQuantile(p) * this.data.sd[area];
  }

  tails(area: number, point: number, tails: Tails): void {
    normalTails(this.data.mean[area] - point, this.data.sd[area], tails);
  }

  nodes(area: number, point: number, visit: NodeVisitor): void {
    const mean = this.data.mean[area];
    const sd = this.data.sd[area];
    if (sd === 0) {
      visit(mean, 1);
      return;
    }
    const split = clamp((point - mean) / sd, -REACH, REACH);
    for (const end of [-REACH, REACH]) {
      const panels = Math.ceil(Math.abs(end - split));
      const width = (end - split) / panels;
      for (let panel = 0; panel < panels; panel++) {
        for (let k = 0; k < PANEL.nodes.length; k++) {
          const z = split + width * (panel + PANEL.nodes[k]);
          visit(mean + sd * z, Math.abs(width) * PANEL.weights[k] * normalDensity(z));
        }
      }
    }
  }

  widened(factors: Float64Array): Predictive {
    return new NormalPredictive(
      this.data.mean,
      this.data.sd.map((sd, area) => sd * factors[area]),
    );
  }
}

/** The tails of a normal value whose mean lies `gap` above the point. */
export function normalTails(gap: number, sd: number, tails: Tails): void {
  if (sd === 0) {
    certainTails(gap, tails);
    return;
  }
  const z = -Math.abs(gap) / sd;
  const thin = gap > 0 ? tails.below : tails.above;
  thin[0] = normalCdf(z);
  if (z < -12) {
    thin[1] = sd * normalPartialMoment(1, z);
    thin[2] = sd * sd * normalPartialMoment(2, z);
  } else {
    const first = z * thin[0] + normalDensity(z);
    thin[1] = sd * first;
    thin[2] = sd * sd * (thin[0] + z * first);
  }
  const thick = gap > 0 ? tails.above : tails.below;
  if (gap === 0) thick.set(thin);
  else completeTails(thin, Math.abs(gap), sd * sd, thick);
}
