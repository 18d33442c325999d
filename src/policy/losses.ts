import { logNormalCdf, normalCdf } from "../numerics/normal.js";
import { normalTails } from "../predictive/normal.js";
import { emptyTails, type Predictive } from "../predictive/predictive.js";

export const KERNELS = ["quadratic", "linear", "constant", "exponential"] as const;
export type KernelName = (typeof KERNELS)[number];

/** How the harm of each kind of mistake grows with the distance from the threshold, measured in units of `scale`. */
export interface Loss {
  miss: KernelName;
  needless: KernelName;
  scale: number;
}

/** For an area with a given true value: how much worse it is not to act than to act. Negative where acting is worse. */
export type CustomGain = (area: number, value: number) => number;

const POWERS = { constant: 0, linear: 1, quadratic: 2, exponential: undefined };

export function powerOf(kernel: KernelName): number | undefined {
  return POWERS[kernel];
}

/** The power that both kernels have, if they do. The equilibrium then does not depend on the standard error. */
export function commonPower({ miss, needless }: Loss): number | undefined {
  return miss === needless ? POWERS[miss] : undefined;
}

/** The harm of a mistake at a distance that is not negative. */
export function harm(kernel: KernelName, distance: number, scale: number): number {
  const x = distance / scale;
  return kernel === "quadratic" ? x * x : kernel === "linear" ? x : kernel === "constant" ? 1 : Math.expm1(x);
}

/** Measures an area's two expected regrets before the penalty. It keeps its last reading, so that nothing is allocated. */
export class RegretMeter {
  /** Expected harm of not acting, and of acting. */
  miss = 0;
  needless = 0;
  readonly tails = emptyTails();
  readonly loss: Loss;
  private readonly missPower: number | undefined;
  private readonly needlessPower: number | undefined;

  constructor(loss: Loss) {
    this.loss = loss;
    this.missPower = POWERS[loss.miss];
    this.needlessPower = POWERS[loss.needless];
  }

  /** Of lying beyond the threshold. */
  get probability(): number {
    return this.tails.above[0];
  }

  /** The penalty at which both actions are as bad; beyond it, act. */
  get breakEven(): number {
    return this.miss > 0 ? this.needless / this.miss : Infinity;
  }

  measure(predictive: Predictive, area: number, threshold: number): this {
    const { data } = predictive;
    if (data.kind === "normal") return this.measureNormal(data.mean[area] - threshold, data.sd[area]);
    predictive.tails(area, threshold, this.tails);
    this.readPowers();
    if (this.missPower !== undefined && this.needlessPower !== undefined) return this;
    predictive.nodes(area, threshold, (value, probability) => {
      const growth = probability * Math.expm1(Math.abs(value - threshold) / this.loss.scale);
      if (value > threshold && this.missPower === undefined) this.miss += growth;
      if (value < threshold && this.needlessPower === undefined) this.needless += growth;
    });
    return this;
  }

  /** For a normal value whose mean lies `gap` beyond the threshold. */
  measureNormal(gap: number, sd: number): this {
    normalTails(gap, sd, this.tails);
    this.readPowers();
    if (this.missPower === undefined) this.miss = expectedGrowth(gap / this.loss.scale, sd / this.loss.scale);
    if (this.needlessPower === undefined) this.needless = expectedGrowth(-gap / this.loss.scale, sd / this.loss.scale);
    return this;
  }

  measureCustom(predictive: Predictive, area: number, threshold: number, gain: CustomGain): this {
    predictive.tails(area, threshold, this.tails);
    this.miss = 0;
    this.needless = 0;
    predictive.nodes(area, threshold, (value, probability) => {
      const difference = probability * gain(area, value);
      if (difference > 0) this.miss += difference;
      else this.needless -= difference;
    });
    return this;
  }

  private readPowers(): void {
    this.miss = this.scaled(this.tails.above, this.missPower);
    this.needless = this.scaled(this.tails.below, this.needlessPower);
  }

  private scaled(moments: Float64Array, power: number | undefined): number {
    if (power === undefined) return 0;
    return this.loss.scale === 1 ? moments[power] : moments[power] / this.loss.scale ** power;
  }
}

/** E(exp(X) − 1; X > 0) for X ~ N(mean, sd²), in a form that neither cancels nor overflows early. */
function expectedGrowth(mean: number, sd: number): number {
  if (sd === 0) return Math.expm1(Math.max(0, mean));
  const z = mean / sd;
  const logTilted = mean + (sd * sd) / 2 + logNormalCdf(z + sd);
  const logRatio = logTilted - logNormalCdf(z);
  return logRatio > 1 ? Math.exp(logTilted) - normalCdf(z) : normalCdf(z) * Math.expm1(Math.max(0, logRatio));
}
