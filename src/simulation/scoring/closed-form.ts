import { compositeShrinkage } from "../../models/area/composite/moments.js";
import { sum } from "../../numerics/vectors.js";
import { type ExpectedLoss, expectedLoss } from "../../policy/expected-loss.js";
import { rememberedEquilibrium } from "../../policy/rules/equilibrium.js";
import { policyShrinkage } from "../../policy/rules/policy-estimator.js";
import { type Contender, type Experiment, type LossCase, signOf } from "../experiment.js";
import { trueVariances } from "../sampling/surveys.js";

/** Per head. */
export interface AreaExpectation extends ExpectedLoss {
  /** NaN where the area has no estimate. */
  bias: number;
  mse: number;
}

function linearEstimator({ rule, specification }: Contender): "direct" | "composite" | "policy" | undefined {
  if (specification.companions) return undefined;
  if (rule === "policy") return specification.method === "direct" ? undefined : "policy";
  return rule === "plug-in" && (specification.method === "direct" || specification.method === "composite")
    ? specification.method
    : undefined;
}

/**
 * Expected losses without sampling (Longford 2015, section 3), for the three estimators that are linear in an area's
 * own direct estimate. That estimate is taken as normal, and its variance and the national moments as known.
 */
export function closedForm(
  experiment: Experiment,
  contender: Contender,
  lossCase: LossCase,
): AreaExpectation[] | undefined {
  const { truth, survey, rateScale, units } = experiment.country;
  const estimator = linearEstimator(contender);
  const variances = estimator && trueVariances(survey, truth, rateScale, units);
  if (!variances) return undefined;
  // The rule leaves unsampled areas to a model, which has no closed form.
  if (estimator === "policy" && variances.some(Number.isNaN)) return undefined;
  const sign = signOf(experiment);
  const weights = variances.map((variance, area) => (Number.isNaN(variance) ? 0 : (survey.size?.[area] ?? 1)));
  const average = (valueAt: (area: number) => number): number =>
    sum(weights.map((weight, area) => weight * valueAt(area))) / sum(weights);
  const mean = average((area) => sign * truth[area]);
  const betweenVariance = average((area) => (sign * truth[area] - mean) ** 2);
  const moments = { mean, betweenVariance, meanVariance: 0, rawBetweenVariance: 0, sharePerUnit: 0, sampled: 0 };
  const equilibrium = rememberedEquilibrium(lossCase.loss);

  const distribution = (area: number, value: number, line: number): { mean: number; sd: number } => {
    const sd = Math.sqrt(variances[area]);
    if (Number.isNaN(sd)) return { mean: estimator === "direct" ? line : mean, sd: 0 };
    if (estimator === "policy") {
      const z = equilibrium(lossCase.penalty[area], sd);
      // At full shrinkage the estimate is the threshold, but the sample still settles the action.
      const kept = Math.max(1e-6, 1 - policyShrinkage(sd, z, line - mean, betweenVariance));
      return { mean: line + kept * (value + z * sd - line), sd: kept * sd };
    }
    const b = estimator === "direct" ? 0 : compositeShrinkage(moments, variances[area], 0);
    return { mean: value - b * (value - mean), sd: (1 - b) * sd };
  };

  return Array.from(truth, (given, area) => {
    const [value, line] = [sign * given, sign * experiment.threshold[area]];
    const estimate = distribution(area, value, line);
    const bias = estimator === "direct" && weights[area] === 0 ? NaN : sign * (estimate.mean - value);
    const losses = expectedLoss(estimate, value, line, lossCase.scoringPenalty[area], lossCase.loss);
    return { ...losses, bias, mse: bias * bias + estimate.sd ** 2 };
  });
}
