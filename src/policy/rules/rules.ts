import { findRootBySecant, findRootNear } from "../../numerics/roots.js";
import { clamp, indicesWhere } from "../../numerics/vectors.js";
import type { Sample } from "../../survey/direct/sample.js";
import { centralPenalty, type Evidence, exceeds, type Policy } from "../evidence.js";
import { commonPower, RegretMeter } from "../losses.js";
import { rememberedEquilibrium } from "./equilibrium.js";
import { MultivariateRule } from "./multivariate-rule.js";
import { policyEstimate } from "./policy-estimator.js";

/** A rule's word on each area, with need lying above the threshold. */
export interface Verdicts {
  act: Uint8Array;
  /** The estimate by which the rule acts and asks for money; it exceeds the threshold where the rule acts. */
  value: Float64Array;
  /** Act at any greater penalty. Without this column a rule need not explain itself. */
  breakEven: Float64Array | undefined;
}

/** Enters each area's verdict, and returns the areas that it cannot judge. */
export type Rule = (evidence: Evidence, policy: Policy, verdicts: Verdicts) => number[];

/** Enters one area's verdict, or returns false if it cannot. */
type Judge = (area: number) => boolean;

function enter(verdicts: Verdicts, area: number, act: boolean, value: number, breakEven: number): true {
  verdicts.act[area] = +act;
  verdicts.value[area] = value + 0;
  if (verdicts.breakEven !== undefined) verdicts.breakEven[area] = breakEven;
  return true;
}

/** A value known without error, or taken to be: no penalty changes the action. */
function enterCertain(verdicts: Verdicts, area: number, value: number, threshold: number): true {
  const act = exceeds(value, threshold);
  return enter(verdicts, area, act, value, act ? 0 : Infinity);
}

/** A tie leads to no action, and rounding must not break one. */
export function actsAt(penalty: number, breakEven: number): boolean {
  return penalty > breakEven * (1 + 1e-9);
}

/** The same allowance for a tie, in standard errors. */
const TIE = 1e-9;

export function plugInRule({ estimate }: Evidence, { threshold }: Policy, verdicts: Verdicts): number[] {
  const left: number[] = [];
  for (let area = 0; area < threshold.length; area++) {
    if (Number.isNaN(estimate[area])) left.push(area);
    else enterCertain(verdicts, area, estimate[area], threshold[area]);
  }
  return left;
}

/** Act where the expected regret of acting is the lower, under the model's predictive distribution. */
export function posteriorRule(evidence: Evidence, policy: Policy, verdicts: Verdicts): number[] {
  const judge = posteriorJudge(evidence, policy, verdicts);
  return indicesWhere(policy.threshold.length, (area) => !judge(area));
}

export function posteriorJudge({ predictive }: Evidence, policy: Policy, verdicts: Verdicts): Judge {
  const { loss, gain } = policy;
  const meter = new RegretMeter(loss);
  const equilibrium = rememberedEquilibrium(loss);
  const power = commonPower(loss);

  /** The threshold at which the area would be a toss-up: estimate + z*·se, for a normal distribution. */
  const tossUp = (area: number, penalty: number, mean: number, sd: number): number => {
    let point = mean + equilibrium(penalty, sd) * sd;
    if (predictive.data.kind === "normal") return point;
    if (power === 0) return predictive.quantile(area, penalty / (1 + penalty));
    const { above, below } = meter.tails;
    for (let iteration = 0; power !== undefined && iteration < 12; iteration++) {
      predictive.tails(area, point, meter.tails);
      const step = (penalty * above[power] - below[power]) / (power * (penalty * above[power - 1] + below[power - 1]));
      point += step;
      if (Math.abs(step) < 1e-4 * sd) return point;
    }
    return findRootNear(
      (at) => meter.measure(predictive, area, at).needless - penalty * meter.miss,
      mean,
      sd,
      1e-9 * sd,
    );
  };

  return (area) => {
    const threshold = policy.threshold[area];
    const penalty = centralPenalty(policy, area);
    const mean = predictive.mean(area);
    const sd = predictive.sd(area);
    if (Number.isNaN(mean)) return false;
    if (sd === 0 && !gain) return enterCertain(verdicts, area, mean, threshold);
    const { breakEven } = gain
      ? meter.measureCustom(predictive, area, threshold, gain)
      : meter.measure(predictive, area, threshold);
    return enter(verdicts, area, actsAt(penalty, breakEven), gain ? NaN : tossUp(area, penalty, mean, sd), breakEven);
  };
}

/** The hedged rule's weight on the model; the rest is on the area's own sample. docs/decision-quality.md says why. */
const TRUST_IN_MODEL = 1 / 3;

/**
 * A weighted geometric mean of two break-even penalties: the posterior rule's, and the one that the area's own sample
 * gives under a flat prior. A model with only the national mean to go on gains a little where the areas follow its
 * bell curve and loses much where the needy ones do not; this keeps some of the gain and little of the loss.
 */
export function hedgedRule(evidence: Evidence, policy: Policy, verdicts: Verdicts): number[] {
  const { predictive, sample } = evidence;
  const posterior = posteriorJudge(evidence, policy, verdicts);
  const meter = new RegretMeter(policy.loss);
  const equilibrium = rememberedEquilibrium(policy.loss);
  const bounded = (breakEven: number): number => clamp(Math.log(breakEven), -700, 700);
  const judge: Judge = (area) => {
    const threshold = policy.threshold[area];
    const penalty = centralPenalty(policy, area);
    const direct = sample.estimate[area];
    const sd = Math.sqrt(varianceAtThreshold(sample, area, threshold));
    if (!(sd > 0 && predictive.sd(area) > 0))
      return sd === 0 ? enterCertain(verdicts, area, direct, threshold) : posterior(area);
    const logBreakEven = (point: number): number =>
      TRUST_IN_MODEL * bounded(meter.measure(predictive, area, point).breakEven) +
      (1 - TRUST_IN_MODEL) * bounded(meter.measureNormal(direct - point, sd).breakEven);
    const spread = TRUST_IN_MODEL * predictive.sd(area) + (1 - TRUST_IN_MODEL) * sd;
    const guess =
      TRUST_IN_MODEL * predictive.mean(area) + (1 - TRUST_IN_MODEL) * direct + equilibrium(penalty, spread) * spread;
    const logPenalty = Math.log(penalty);
    const breakEven = Math.exp(logBreakEven(threshold));
    const value = findRootBySecant((point) => logBreakEven(point) - logPenalty, guess, 0.1 * spread);
    return enter(verdicts, area, actsAt(penalty, breakEven), value, breakEven);
  };
  return indicesWhere(policy.threshold.length, (area) => !judge(area));
}

/** The equilibrium is that of an area at the threshold, and for a rate the variance there is known, not estimated. */
function varianceAtThreshold(
  { variance, size, binomial, rateScale = 1, unasked }: Sample,
  area: number,
  threshold: number,
): number {
  // A problem that was mirrored has a negative threshold.
  const rate = Math.abs(threshold);
  return binomial && size && variance[area] > 0 && rate > 0 && rate < rateScale
    ? ((unasked?.[area] ?? 1) * (rate * (rateScale - rate))) / size[area]
    : variance[area];
}

/** Longford (2015): act where direct + z*·se exceeds the threshold, or where the multivariate policy estimate does. */
export function policyRule(evidence: Evidence, policy: Policy, verdicts: Verdicts): number[] {
  const meter = verdicts.breakEven && new RegretMeter(policy.loss);
  const equilibrium = rememberedEquilibrium(policy.loss);
  const { sample, multivariate } = evidence;
  const joint = multivariate && new MultivariateRule(multivariate);
  const mean = joint ? NaN : evidence.mean;
  const betweenVariance = joint ? NaN : evidence.betweenVariance;
  const left: number[] = [];
  for (let area = 0; area < policy.threshold.length; area++) {
    const threshold = policy.threshold[area];
    const direct = sample.estimate[area];
    const sd = joint ? joint.load(area, threshold) : Math.sqrt(sample.variance[area]);
    if (Number.isNaN(direct + sd)) left.push(area);
    else if (sd === 0) enterCertain(verdicts, area, direct, threshold);
    else if (joint) {
      const z = equilibrium(centralPenalty(policy, area), sd);
      const value = threshold + joint.margin(z);
      const act = joint.standardisedMargin(z) > TIE;
      const breakEven = meter ? meter.measureNormal(-joint.flippingEquilibrium(z) * sd, sd).breakEven : NaN;
      enter(verdicts, area, act, value, breakEven);
    } else {
      const z = equilibrium(centralPenalty(policy, area), sd);
      // With one area there is no country to shrink toward.
      const value = Number.isNaN(betweenVariance)
        ? direct + z * sd
        : policyEstimate(direct, sd, threshold, z, mean, betweenVariance);
      const act = exceeds(direct + (z - TIE) * sd, threshold);
      enter(verdicts, area, act, value, meter ? meter.measureNormal(direct - threshold, sd).breakEven : NaN);
    }
  }
  return left;
}
