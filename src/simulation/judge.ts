import type { Moments } from "../models/area/composite/moments.js";
import { type Decisions, decideAreas } from "../policy/decisions.js";
import { exceeds, type MultivariateEvidence, negated, type Policy } from "../policy/evidence.js";
import { commonPower } from "../policy/losses.js";
import { rememberedEquilibrium } from "../policy/rules/equilibrium.js";
import { MultivariateRule } from "../policy/rules/multivariate-rule.js";
import { policyEstimate } from "../policy/rules/policy-estimator.js";
import type { Estimator } from "./estimator.js";
import { type Contender, type Experiment, type Stakes, signOf } from "./experiment.js";
import type { Replicate } from "./sampling/replicate.js";

export type Actions = Pick<Decisions, "act" | "value">;

/** In standard errors. A tie leads to no action, and rounding must not break one. */
const TIE = 1e-9;

/**
 * One contender's actions at one of the stakes. `decideAreas` also finds each area's probability and break-even
 * penalty, which cost far more than a plug-in or policy action, so those two rules' estimators are called directly.
 */
export class Judge {
  readonly estimator: Estimator;
  private readonly experiment: Experiment;
  private readonly rule: Contender["rule"];
  private readonly stakes: Stakes;
  private readonly replicate: Replicate;
  private readonly sign: number;
  private readonly actions: Actions;
  private readonly equilibrium: (penalty: number, sd: number) => number;
  /** Each area's z*, where it does not depend on the sample. */
  private readonly fixedEquilibria: Float64Array | undefined;
  private kept: { stamp: number; decisions: Decisions } | undefined;

  constructor(experiment: Experiment, { rule }: Contender, stakes: Stakes, estimator: Estimator, replicate: Replicate) {
    const areas = experiment.threshold.length;
    this.experiment = experiment;
    this.rule = rule;
    this.stakes = stakes;
    this.estimator = estimator;
    this.replicate = replicate;
    this.sign = signOf(experiment);
    this.actions = { act: new Uint8Array(areas), value: new Float64Array(areas) };
    this.equilibrium = rememberedEquilibrium(stakes.loss);
    this.fixedEquilibria =
      rule === "policy" && commonPower(stakes.loss) !== undefined
        ? stakes.penalty.map((penalty) => this.equilibrium(penalty, 1))
        : undefined;
  }

  get policy(): Policy {
    const { threshold, direction } = this.experiment;
    const { loss, penalty } = this.stakes;
    const rule = this.rule === "auto" ? this.estimator.rule : this.rule;
    return { rule, direction, threshold, leastPenalty: penalty, greatestPenalty: penalty, loss };
  }

  get decisions(): Decisions {
    const { stamp } = this.replicate;
    if (this.kept?.stamp !== stamp) this.kept = { stamp, decisions: decideAreas(this.estimator.evidence, this.policy) };
    return this.kept.decisions;
  }

  decide(): Actions {
    if (this.rule === "plug-in") return this.plugIn(this.estimator.estimates.estimate);
    if (this.rule === "policy" && this.estimator.recipe.method !== "direct") {
      const { moments } = this.replicate;
      // An area without a sample is decided by the model.
      if (moments.sampled === this.actions.act.length && moments.betweenVariance >= 0) {
        const { joint } = this.estimator;
        if (joint === undefined) return this.univariate(moments);
        if (!joint.between.some(Number.isNaN)) return this.multivariate(joint);
      }
    }
    const { act, value } = this.decisions;
    return { act, value };
  }

  private plugIn(estimate: Float64Array): Actions {
    const { sign } = this;
    const { act } = this.actions;
    const { threshold } = this.experiment;
    for (let area = 0; area < act.length; area++) act[area] = +exceeds(sign * estimate[area], sign * threshold[area]);
    return { act, value: estimate };
  }

  private univariate({ mean, betweenVariance }: Moments): Actions {
    const { sign, fixedEquilibria } = this;
    const { act, value } = this.actions;
    const { threshold } = this.experiment;
    const { estimate, variance } = this.replicate.sample;
    for (let area = 0; area < act.length; area++) {
      const direct = sign * estimate[area];
      const line = sign * threshold[area];
      const sd = Math.sqrt(variance[area]);
      const z = fixedEquilibria ? fixedEquilibria[area] : this.equilibrium(this.stakes.penalty[area], sd);
      act[area] = +exceeds(direct + (z - TIE) * sd, line);
      value[area] = sign * policyEstimate(direct, sd, line, z, sign * mean, betweenVariance);
    }
    return this.actions;
  }

  private multivariate(joint: MultivariateEvidence): Actions {
    const { sign, fixedEquilibria } = this;
    const { act, value } = this.actions;
    const { threshold } = this.experiment;
    const rule = new MultivariateRule(sign > 0 ? joint : { ...joint, combination: negated(joint.combination) });
    for (let area = 0; area < act.length; area++) {
      const sd = rule.load(area, sign * threshold[area]);
      const z = fixedEquilibria ? fixedEquilibria[area] : this.equilibrium(this.stakes.penalty[area], sd);
      value[area] = threshold[area] + sign * rule.margin(z);
      act[area] = +(rule.standardisedMargin(z) > TIE);
    }
    return this.actions;
  }
}
