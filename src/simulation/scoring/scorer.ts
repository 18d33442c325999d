import { normalQuantile } from "../../numerics/normal.js";
import type { Actions } from "../../policy/decisions.js";
import { harm } from "../../policy/losses.js";
import type { Predictive } from "../../predictive/predictive.js";
import { emptyTails } from "../../predictive/predictive.js";
import { type Experiment, type LossCase, needOf } from "../experiment.js";
import { Asks } from "../funding.js";
import * as at from "./tally.js";

/** Per head: what the wrong action costs in each area, whatever the estimate. */
export function regretsOf(experiment: Experiment, { loss, scoringPenalty }: LossCase): Float64Array {
  const need = needOf(experiment);
  return experiment.country.truth.map((value, area) => {
    const distance = Math.abs(value - experiment.threshold[area]);
    return need[area]
      ? scoringPenalty[area] * harm(loss.miss, distance, loss.scale)
      : harm(loss.needless, distance, loss.scale);
  });
}

/** Sets actions, estimates and awards against the truth, under one loss case. */
export class Scorer {
  private readonly experiment: Experiment;
  private readonly lossCase: LossCase;
  private readonly need: Uint8Array;
  private readonly regrets: Float64Array;
  private readonly asks: Asks;
  private readonly stride: number;
  private readonly tail: number;
  private readonly squaredQuantile: number;
  private readonly tails = emptyTails();

  constructor(experiment: Experiment, lossCase: LossCase) {
    this.experiment = experiment;
    this.lossCase = lossCase;
    this.need = needOf(experiment);
    this.regrets = regretsOf(experiment, lossCase);
    this.asks = new Asks(experiment);
    this.stride = at.sumsPerArea(experiment);
    this.tail = (100 - experiment.level) / 200;
    this.squaredQuantile = normalQuantile(this.tail) ** 2;
  }

  /** `row` is where the replication's totals begin. */
  actions({ act, value }: Actions, { areas, totals }: at.Tally, row: number): void {
    const { need, regrets, stride } = this;
    const { truth, population } = this.experiment.country;
    const { loss, scoringPenalty } = this.lossCase;
    let estimateLoss = 0;
    let regret = 0;
    for (let area = 0; area < act.length; area++) {
      if (act[area] === need[area]) continue;
      const error = Math.abs(value[area] - truth[area]);
      // An area that is missed for want of any estimate is charged as if its estimate were the threshold.
      const own = Number.isNaN(error)
        ? regrets[area]
        : need[area] === 1
          ? scoringPenalty[area] * harm(loss.miss, error, loss.scale)
          : harm(loss.needless, error, loss.scale);
      areas[area * stride + at.WRONG]++;
      areas[area * stride + at.LOSS] += own;
      areas[area * stride + at.LOSS_SQUARED] += own * own;
      estimateLoss += population[area] * own;
      regret += population[area] * regrets[area];
    }
    totals[row + at.ESTIMATE_LOSS] = estimateLoss;
    totals[row + at.REGRET] = regret;
    totals[row + at.ASKED] = this.asks.total(act, value);
  }

  /** Without `predictive` there are no intervals to score. */
  estimates(
    estimate: Float64Array,
    predictive: Predictive | undefined,
    direct: Float64Array,
    { areas }: at.Tally,
  ): void {
    const { stride, squaredQuantile, tails, tail } = this;
    const { truth } = this.experiment.country;
    const sd = predictive?.data.kind === "normal" ? predictive.data.sd : undefined;
    for (let area = 0, base = 0; area < truth.length; area++, base += stride) {
      const value = truth[area];
      const error = estimate[area] - value;
      if (Number.isNaN(error)) continue;
      const squared = error * error;
      areas[base + at.ESTIMATED]++;
      areas[base + at.ERROR] += error;
      areas[base + at.ERROR_SQUARED] += squared;
      if (sd !== undefined) areas[base + at.COVERED] += +(squared <= squaredQuantile * sd[area] * sd[area]);
      const directError = direct[area] - value;
      if (Number.isNaN(directError)) continue;
      areas[base + at.COMPARED]++;
      areas[base + at.NEARER] += +(squared < directError * directError);
    }
    for (let area = 0; predictive && !sd && area < truth.length; area++) {
      if (Number.isNaN(estimate[area])) continue;
      predictive.tails(area, truth[area], tails);
      areas[area * stride + at.COVERED] += +(Math.max(tails.above[0], tails.below[0]) <= 1 - tail);
    }
  }

  /** Longford (2015, section 6): an area in need is charged its shortfall, and any other what it was wrongly given. */
  awards(awards: Float64Array, provision: number, { areas, totals }: at.Tally, row: number): void {
    const { need, regrets, stride } = this;
    const { country, threshold, funds } = this.experiment;
    const { loss, scoringPenalty } = this.lossCase;
    let total = 0;
    let granted = 0;
    let funded = 0;
    for (let area = 0; area < awards.length; area++) {
      const award = awards[area];
      const distance = Math.abs(country.truth[area] - threshold[area]);
      let own = 0;
      if (award === 0) own = need[area] * regrets[area];
      else if (funds.cost) own = (1 - need[area]) * regrets[area];
      else if (need[area] === 0) own = harm(loss.needless, distance + award, loss.scale);
      else if (award < distance) own = scoringPenalty[area] * harm(loss.miss, distance - award, loss.scale);
      areas[area * stride + at.AREA_BUDGET_LOSS + provision] += own;
      total += country.population[area] * own;
      granted += award * (funds.cost ? funds.cost[area] : funds.unitCost * country.population[area]);
      funded += +(award > 0);
    }
    const base = row + provision * at.PER_PROVISION;
    totals[base + at.BUDGET_LOSS] = total;
    totals[base + at.GRANTED] = granted;
    totals[base + at.FUNDED] = funded;
  }
}
