import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { rememberedQuantile } from "../numerics/normal.js";
import { gaussLegendre } from "../numerics/quadrature.js";
import { clamp, filled } from "../numerics/vectors.js";
import { binomialLogitMode, type Link, links, logistic, softPlus } from "./links.js";
import {
  certainTails,
  completeTails,
  type LatentData,
  type NodeVisitor,
  type Predictive,
  type Tails,
} from "./predictive.js";

const RULE = gaussLegendre(15);
/** An integral ends where the log density has fallen this much from where it began. */
const DROP = 21;
/** At this standard deviation a lognormal mean is 3,000 times the median. */
const WIDEST_LOG_SD = 4;

/**
 * A distribution with one peak on a latent scale. Each integral runs from a point away from the peak, where the
 * integrand is smooth and falling, so a short Gauss rule is accurate even far out in a tail.
 */
export class LatentPredictive implements Predictive {
  readonly data: LatentData;
  private readonly link: Link;
  private readonly mode: Float64Array;
  private readonly logNormaliser: Float64Array;
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly normalQuantile = rememberedQuantile();
  private readonly moments = new Float64Array(3);

  constructor(data: LatentData) {
    const areas = data.centre.length;
    this.data = data;
    this.link = links[data.link];
    this.mode = data.centre.slice();
    this.logNormaliser = filled(areas, 0);
    this.means = filled(areas, NaN);
    this.variances = filled(areas, NaN);
    for (let area = 0; area < areas; area++) this.summarise(area);
  }

  mean(area: number): number {
    return this.means[area];
  }

  sd(area: number): number {
    return Math.sqrt(this.variances[area]);
  }

  quantile(area: number, p: number): number {
    const mode = this.mode[area];
    const spread = 1 / Math.sqrt(this.curvature(area, mode));
    const z = this.normalQuantile(p);
    if (this.size(area) === 0 || spread === 0) return this.valueAt(area, mode + z * spread);
    const rate = logistic(mode);
    const skewness = this.size(area) * rate * (1 - rate) * (2 * rate - 1) * spread ** 3;
    let x = mode + spread * (z + clamp((skewness * (z * z + 2)) / 6, -1, 1));
    // Newton's method on the log of the nearer tail, which is concave, so the steps close in from one side.
    const side = p < 0.5 ? -1 : 1;
    const target = Math.log(Math.min(p, 1 - p));
    for (let iteration = 0; iteration < 50; iteration++) {
      const outwards = x < mode ? -1 : 1;
      const beyond = this.integrate(area, x, outwards, NaN)[0];
      const tail = outwards === side ? beyond : 1 - beyond;
      const density = Math.exp(this.logDensity(area, x));
      const step = tail > 1e-300 ? ((Math.log(tail) - target) * tail * side) / density : (mode - x) / 2;
      x += step;
      if (Math.abs(step) < 1e-3 * spread) break;
    }
    return this.valueAt(area, x);
  }

  tails(area: number, point: number, tails: Tails): void {
    const gap = this.means[area] - point;
    if (!(this.variances[area] > 0)) {
      certainTails(gap, tails);
      return;
    }
    const x = this.latentAt(area, point);
    const side = x < this.mode[area] ? -1 : 1;
    const outer = side > 0 ? tails.above : tails.below;
    if (Number.isFinite(x)) outer.set(this.integrate(area, x, side, point));
    else outer.fill(0);
    completeTails(outer, -side * gap, this.variances[area], side > 0 ? tails.below : tails.above);
  }

  nodes(area: number, point: number, visit: NodeVisitor): void {
    if (!(this.variances[area] > 0)) {
      visit(this.means[area], 1);
      return;
    }
    const mode = this.mode[area];
    const ends = [mode - this.reach(area, mode, -1), mode + this.reach(area, mode, 1)];
    const split = clamp(this.latentAt(area, point), ends[0], ends[1]);
    for (const end of ends) {
      const panels = Math.ceil((6 * Math.abs(end - split)) / (ends[1] - ends[0]));
      const width = (end - split) / panels;
      for (let panel = 0; panel < panels; panel++) {
        for (let k = 0; k < RULE.nodes.length; k++) {
          const x = split + width * (panel + RULE.nodes[k]);
          visit(this.valueAt(area, x), Math.abs(width) * RULE.weights[k] * Math.exp(this.logDensity(area, x)));
        }
      }
    }
  }

  widened(factors: Float64Array): Predictive {
    const { stretch } = this.data;
    return new LatentPredictive({
      ...this.data,
      stretch: factors.map((factor, area) => factor * (stretch?.[area] ?? 1)),
    });
  }

  private summarise(area: number): void {
    const { centre, variance, sample } = this.data;
    if (Number.isNaN(centre[area] + variance[area])) return;
    if (sample && this.size(area) > 0) {
      this.mode[area] = binomialLogitMode(centre[area], variance[area], sample.count[area], sample.size[area]);
    }
    if (this.data.link === "log" && Math.sqrt(variance[area]) * (this.data.stretch?.[area] ?? 1) > WIDEST_LOG_SD) {
      throw new AreawiseError(
        "invalid-option",
        `On the log scale some areas are uncertain by a factor of thousands, so their means would be absurd. Leave ${mention("transform", "log")} out; for rates, use ${mention("method", "logit")}.`,
      );
    }
    const mode = this.mode[area];
    const atMode = this.valueAt(area, mode);
    this.means[area] = atMode;
    this.variances[area] = 0;
    if (variance[area] === 0) return;
    this.logNormaliser[area] = this.logDensity(area, mode);
    const lower = this.integrate(area, mode, -1, atMode);
    const [massBelow, firstBelow, secondBelow] = [lower[0], lower[1], lower[2]];
    const upper = this.integrate(area, mode, 1, atMode);
    const mass = massBelow + upper[0];
    const shift = (upper[1] - firstBelow) / mass;
    this.logNormaliser[area] += Math.log(mass);
    this.means[area] += shift;
    this.variances[area] = Math.max(0, (secondBelow + upper[2]) / mass - shift * shift);
  }

  /** The moments of |θ − point| over the latent values beyond `from`; only the mass if `point` is NaN. */
  private integrate(area: number, from: number, side: number, point: number): Float64Array {
    const { data, link } = this;
    const stretch = data.stretch === undefined ? 1 : data.stretch[area];
    const reach = this.reach(area, from, side);
    // A wide range holds more of the link's own shape than one panel can follow.
    const panels = Math.min(8, Math.ceil((reach * stretch) / 8));
    const width = reach / panels;
    // This is the inner loop of every decision, so logDensity and valueAt are written out.
    const centre = data.centre[area];
    const precision = 0.5 / data.variance[area];
    const logNormaliser = this.logNormaliser[area];
    const size = this.size(area);
    const count = data.sample === undefined ? 0 : data.sample.count[area];
    const offset = this.mode[area] * (1 - stretch);
    const { nodes, weights } = RULE;
    let mass = 0;
    let first = 0;
    let second = 0;
    for (let panel = 0; panel < panels; panel++) {
      for (let k = 0; k < nodes.length; k++) {
        const x = from + side * width * (panel + nodes[k]);
        const likelihood = size === 0 ? 0 : count * x - size * softPlus(x);
        const weight = weights[k] * Math.exp(likelihood - precision * (x - centre) * (x - centre) - logNormaliser);
        mass += weight;
        if (Number.isNaN(point)) continue;
        const distance = Math.abs(data.scale * link.inverse(offset + stretch * x) - point);
        first += weight * distance;
        second += weight * distance * distance;
      }
    }
    this.moments[0] = mass * width;
    this.moments[1] = first * width;
    this.moments[2] = second * width;
    return this.moments;
  }

  /** How far beyond `from` the integrands still count. */
  private reach(area: number, from: number, side: number): number {
    // On the log scale θ² grows as exp(2x), which carries the second moment further out than the mass.
    const growth = this.data.link === "log" && side > 0 ? 2 * (this.data.stretch?.[area] ?? 1) : 0;
    const fall = -side * this.slope(area, from) - growth;
    let distance = (2 * DROP) / (fall + Math.sqrt(fall * fall + 2 * DROP * this.curvature(area, from)));
    if (this.size(area) === 0) return distance;
    const floor = this.logDensity(area, from) - DROP;
    for (let iteration = 0; iteration < 30; iteration++) {
      const end = from + side * distance;
      const excess = this.logDensity(area, end) - floor;
      if (Math.abs(excess) < 2) break;
      distance -= excess / (side * this.slope(area, end));
    }
    return distance;
  }

  private size(area: number): number {
    return this.data.sample === undefined ? 0 : this.data.sample.size[area];
  }

  private logDensity(area: number, x: number): number {
    const { centre, variance, sample } = this.data;
    const deviation = x - centre[area];
    const prior = (-0.5 * deviation * deviation) / variance[area] - this.logNormaliser[area];
    if (sample === undefined || sample.size[area] === 0) return prior;
    return prior + sample.count[area] * x - sample.size[area] * softPlus(x);
  }

  private slope(area: number, x: number): number {
    const { centre, variance, sample } = this.data;
    const prior = (centre[area] - x) / variance[area];
    return sample === undefined ? prior : prior + sample.count[area] - sample.size[area] * logistic(x);
  }

  private curvature(area: number, x: number): number {
    const p = logistic(x);
    return 1 / this.data.variance[area] + this.size(area) * p * (1 - p);
  }

  private valueAt(area: number, x: number): number {
    const { stretch, scale } = this.data;
    return scale * this.link.inverse(stretch ? this.mode[area] + stretch[area] * (x - this.mode[area]) : x);
  }

  private latentAt(area: number, value: number): number {
    const { stretch, scale } = this.data;
    const x = this.link.forward(value / scale);
    return stretch ? this.mode[area] + (x - this.mode[area]) / stretch[area] : x;
  }
}
