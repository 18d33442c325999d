import { findRootNear } from "../numerics/roots.js";
import { rememberedEquilibrium } from "./equilibrium.js";
import { type Evidence, exceeds, type Policy } from "./evidence.js";
import { commonPower, RegretMeter } from "./losses.js";
import { MultivariateRule } from "./multivariate-rule.js";
import { policyEstimate } from "./policy-estimator.js";

/** A rule's word on one area, with need lying above the threshold. */
export interface Verdict {
  /** Act at any greater penalty. */
  breakEven: number;
  /** The estimate by which the rule acts and asks for money; it exceeds the threshold where the rule acts. */
  value: number;
}

/** Undefined where the rule cannot judge the area. */
export type Rule = (area: number, threshold: number, penalty: number) => Verdict | undefined;

/** A value known without error, or taken to be: no penalty changes the action. */
export function certainVerdict(value: number, threshold: number): Verdict {
  return { breakEven: exceeds(value, threshold) ? 0 : Infinity, value };
}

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
    if (gain) return { breakEven: meter.measureCustom(predictive, area, threshold, gain).breakEven, value: NaN };
    if (sd === 0) return certainVerdict(mean, threshold);
    return { breakEven: meter.measure(predictive, area, threshold).breakEven, value: tossUp(area, penalty, mean, sd) };
  };
}

/** Longford (2015): act where direct + z*·se exceeds the threshold, or where the multivariate policy estimate does. */
export function policyRule(evidence: Evidence, { loss }: Policy): Rule {
  const meter = new RegretMeter(loss);
  const equilibrium = rememberedEquilibrium(loss);
  const { sample, mean, betweenVariance, multivariate } = evidence;
  const joint = multivariate && new MultivariateRule(multivariate);
  return (area, threshold, penalty) => {
    const direct = sample.estimate[area];
    const sd = joint ? joint.load(area, threshold) : Math.sqrt(sample.variance[area]);
    if (Number.isNaN(direct + sd)) return undefined;
    if (sd === 0) return certainVerdict(direct, threshold);
    const z = equilibrium(penalty, sd);
    if (joint) {
      const value = threshold + joint.margin(z);
      return { breakEven: meter.measureNormal(-joint.flippingEquilibrium(z) * sd, sd).breakEven, value };
    }
    // With one area there is no country to shrink toward.
    const value = Number.isNaN(betweenVariance)
      ? direct + z * sd
      : policyEstimate(direct, sd, threshold, z, mean, betweenVariance);
    return { breakEven: meter.measureNormal(direct - threshold, sd).breakEven, value };
  };
}
