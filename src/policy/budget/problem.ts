import { tabulate } from "../../numerics/vectors.js";
import type { Predictive } from "../../predictive/predictive.js";
import { commonPower, type Loss, powerOf, RegretMeter } from "../losses.js";

/** Money to be shared among the selected areas, with need lying above the threshold. Awards here are per head. */
export interface BudgetProblem {
  predictive: Predictive;
  threshold: Float64Array;
  penalty: Float64Array;
  loss: Loss;
  population: Float64Array;
  /** The areas that the rule selected, and how far beyond the threshold it puts each area. */
  selected: readonly number[];
  excess: Float64Array;
  /** The budget over the cost per head and unit: the most that Σ population × award may be. */
  capacity: number;
}

/**
 * One head's expected budget loss at an award a: R·k(θ − T − a) where θ > T + a, and k(T + a − θ) where θ ≤ T and a > 0.
 * The second part follows from the moments at T, so each award costs one look at the distribution.
 */
export class BudgetLoss {
  private readonly problem: BudgetProblem;
  private readonly meter: RegretMeter;
  /** For each area: the loss with no award; P(θ ≤ T), E(T − θ)₊ and the expected harm of acting. */
  private readonly unfunded: Float64Array;
  private readonly probabilityBelow: Float64Array;
  private readonly shortfall: Float64Array;
  private readonly needless: Float64Array;
  /** The last award and loss of each area are kept, because several provisions often give it the same award. */
  private readonly lastAward: Float64Array;
  private readonly lastLoss: Float64Array;

  constructor(problem: BudgetProblem) {
    const { predictive, threshold, penalty, loss } = problem;
    const areas = threshold.length;
    this.problem = problem;
    this.meter = new RegretMeter(loss);
    this.probabilityBelow = new Float64Array(areas);
    this.shortfall = new Float64Array(areas);
    this.needless = new Float64Array(areas);
    this.lastAward = new Float64Array(areas);
    this.lastLoss = new Float64Array(areas);
    this.unfunded = tabulate(areas, (area) => {
      if (Number.isNaN(predictive.mean(area))) return NaN;
      const { tails, miss, needless } = this.meter.measure(predictive, area, threshold[area]);
      this.probabilityBelow[area] = Math.max(tails.below[0], 1 - tails.above[0]);
      this.shortfall[area] = tails.below[1] / loss.scale;
      this.needless[area] = needless;
      return penalty[area] * miss;
    });
  }

  /**
   * The expected loss per head in an area at an award per head. It is NaN if the area has no predictive distribution.
   */
  at(area: number, award: number): number {
    if (award === 0 || Number.isNaN(this.unfunded[area])) return this.unfunded[area];
    if (award !== this.lastAward[area]) {
      const { predictive, threshold, penalty } = this.problem;
      const { miss } = this.meter.measure(predictive, area, threshold[area] + award);
      this.lastAward[area] = award;
      this.lastLoss[area] = penalty[area] * miss + this.needlessLoss(area, award);
    }
    return this.lastLoss[area];
  }

  /** The expected loss per head that an award saves. */
  gain(area: number, award: number): number {
    return this.unfunded[area] - this.at(area, award);
  }

  /** Whether both kernels are quadratic. The loss then has a continuous slope, whatever the distribution. */
  get isQuadratic(): boolean {
    return commonPower(this.problem.loss) === 2;
  }

  /** For a quadratic loss at a positive award: how fast the loss per head falls, and how fast that rate falls. */
  derivatives(area: number, award: number): { saving: number; curvature: number } {
    const { predictive, threshold, penalty, loss } = this.problem;
    const { above } = this.meter.measure(predictive, area, threshold[area] + award).tails;
    const probability = this.probabilityBelow[area];
    const needless = this.shortfall[area] * loss.scale + award * probability;
    const factor = 2 / loss.scale ** 2;
    return {
      saving: factor * (penalty[area] * above[1] - needless) || 0,
      // Where the loss is flat, a little curvature keeps Newton's step finite.
      curvature: factor * Math.max(penalty[area] * above[0] + probability || 0, 1e-9 * penalty[area]),
    };
  }

  /** Whether any award could lower the area's loss. */
  canGain(area: number): boolean {
    return this.unfunded[area] > this.needlessLoss(area, 0);
  }

  /** The expected loss of all the areas at these awards per head, weighted by population. */
  total(awards: Float64Array): number {
    let total = 0;
    for (let area = 0; area < awards.length; area++)
      total += this.problem.population[area] * this.at(area, awards[area]) || 0;
    return total;
  }

  /** The expected loss from paying an award to an area that is not in need: E{k(T + a − θ); θ ≤ T}. */
  private needlessLoss(area: number, award: number): number {
    const { loss } = this.problem;
    const a = award / loss.scale;
    const [probability, needless] = [this.probabilityBelow[area], this.needless[area]];
    switch (powerOf(loss.needless)) {
      case 0:
        return probability;
      case 1:
        return needless + a * probability;
      case 2:
        return needless + a * (2 * this.shortfall[area] + a * probability);
      default:
        return needless + (probability > 0 ? Math.expm1(a) * (needless + probability) : 0);
    }
  }
}
