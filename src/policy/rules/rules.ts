import { findRootBySecant, findRootNear } from "../../numerics/roots.js";
import { clamp } from "../../numerics/vectors.js";
import type { Sample } from "../../survey/direct/sample.js";
import { type Evidence, exceeds, type Policy } from "../evidence.js";
import { commonPower, RegretMeter } from "../losses.js";
import { rememberedEquilibrium } from "./equilibrium.js";
import { MultivariateRule } from "./multivariate-rule.js";
import { policyEstimate } from "./policy-estimator.js";

/** A rule's word on one area, with need lying above the threshold. */
export interface Verdict {
  act: boolean;
  /** Act at any greater penalty. A rule that need not explain itself may leave it as NaN. */
  breakEven: number;
  /** The estimate by which the rule acts and asks for money; it exceeds the threshold where the rule acts. */
  value: number;
}

/** Undefined where the rule cannot judge the area. */
export type Rule = (area: number, threshold: number, penalty: number) => Verdict | undefined;

/** A value known without error, or taken to be: no penalty changes the action. */
function certainVerdict(value: number, threshold: number): Verdict {
  const act = exceeds(value, threshold);
  return { act, breakEven: act ? 0 : Infinity, value };
}

/** A tie leads to no action, and rounding must not break one. */
export function actsAt(penalty: number, breakEven: number): boolean {
  return penalty > breakEven * (1 + 1e-9);
}

function verdictAt(penalty: number, breakEven: number, value: number): Verdict {
  return { act: actsAt(penalty, breakEven), breakEven, value };
}

/** The same allowance for a tie, in standard errors. */
const TIE = 1e-9;

export function plugInRule({ estimate }: Evidence): Rule {
  return (area, threshold) => (Number.isNaN(estimate[area]) ? undefined : certainVerdict(estimate[area], threshold));
}

/** Act where the expected regret of acting is the lower, under the model's predictive distribution. */
export function posteriorRule({ predictive }: Evidence, { loss, gain }: Policy): Rule {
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

  return (area, threshold, penalty) => {
    const mean = predictive.mean(area);
    const sd = predictive.sd(area);
    if (Number.isNaN(mean)) return undefined;
    if (gain) return verdictAt(penalty, meter.measureCustom(predictive, area, threshold, gain).breakEven, NaN);
    if (sd === 0) return certainVerdict(mean, threshold);
    return verdictAt(penalty, meter.measure(predictive, area, threshold).breakEven, tossUp(area, penalty, mean, sd));
  };
}

/** The hedged rule's weight on the model; the rest is on the area's own sample. docs/decision-quality.md says why. */
const TRUST_IN_MODEL = 1 / 3;

/**
 * A weighted geometric mean of two break-even penalties: the posterior rule's, and the one that the area's own sample
 * gives under a flat prior. A model with only the national mean to go on gains a little where the areas follow its
 * bell curve and loses much where the needy ones do not; this keeps some of the gain and little of the loss.
 */
export function hedgedRule(evidence: Evidence, policy: Policy): Rule {
  const { predictive, sample } = evidence;
  const posterior = posteriorRule(evidence, policy);
  const meter = new RegretMeter(policy.loss);
  const equilibrium = rememberedEquilibrium(policy.loss);
  const bounded = (breakEven: number): number => clamp(Math.log(breakEven), -700, 700);
  return (area, threshold, penalty) => {
    const direct = sample.estimate[area];
    const sd = Math.sqrt(varianceAtThreshold(sample, area, threshold));
    if (!(sd > 0 && predictive.sd(area) > 0))
      return sd === 0 ? certainVerdict(direct, threshold) : posterior(area, threshold, penalty);
    const logBreakEven = (point: number): number =>
      TRUST_IN_MODEL * bounded(meter.measure(predictive, area, point).breakEven) +
      (1 - TRUST_IN_MODEL) * bounded(meter.measureNormal(direct - point, sd).breakEven);
    const spread = TRUST_IN_MODEL * predictive.sd(area) + (1 - TRUST_IN_MODEL) * sd;
    const guess =
      TRUST_IN_MODEL * predictive.mean(area) + (1 - TRUST_IN_MODEL) * direct + equilibrium(penalty, spread) * spread;
    const logPenalty = Math.log(penalty);
    return verdictAt(
      penalty,
      Math.exp(logBreakEven(threshold)),
      findRootBySecant((point) => logBreakEven(point) - logPenalty, guess, 0.1 * spread),
    );
  };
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
export function policyRule(evidence: Evidence, { loss }: Policy, explains: boolean): Rule {
  const meter = new RegretMeter(loss);
  const equilibrium = rememberedEquilibrium(loss);
  const { sample, multivariate } = evidence;
  const { mean, betweenVariance } = multivariate ? { mean: NaN, betweenVariance: NaN } : evidence;
  const joint = multivariate && new MultivariateRule(multivariate);
  return (area, threshold, penalty) => {
    const direct = sample.estimate[area];
    const sd = joint ? joint.load(area, threshold) : Math.sqrt(sample.variance[area]);
    if (Number.isNaN(direct + sd)) return undefined;
    if (sd === 0) return certainVerdict(direct, threshold);
    const z = equilibrium(penalty, sd);
    if (joint) {
      const value = threshold + joint.margin(z);
      const act = joint.standardisedMargin(z) > TIE;
      return {
        act,
        breakEven: explains ? meter.measureNormal(-joint.flippingEquilibrium(z) * sd, sd).breakEven : NaN,
        value,
      };
    }
    // With one area there is no country to shrink toward.
    const value = Number.isNaN(betweenVariance)
      ? direct + z * sd
      : policyEstimate(direct, sd, threshold, z, mean, betweenVariance);
    const act = exceeds(direct + (z - TIE) * sd, threshold);
    return { act, breakEven: explains ? meter.measureNormal(direct - threshold, sd).breakEven : NaN, value };
  };
}
