import { componentsOf, matrixMoments } from "../models/composite/matrix-moments.js";
import { firstComponent } from "../models/composite/model.js";
import { compositeMoments } from "../models/composite/moments.js";
import type { Fit, ModelInput, ModelSettings } from "../models/model.js";
import type { Sample } from "../survey/sample.js";
import type { Evidence, RuleName } from "./evidence.js";

/** `direct` is the target's own sample, where the target is not the model's main sample. */
export function evidenceOf(
  input: ModelInput,
  settings: ModelSettings,
  fit: Fit,
  direct: Sample = input.sample,
): Evidence {
  const shared = { estimate: fit.estimate, predictive: fit.predictive, sample: direct };
  if (input.companions) {
    const components = componentsOf(input.sample, input.companions);
    const { mean, between } = matrixMoments(components, settings);
    const combination = input.combination ?? firstComponent(mean.length);
    return {
      ...shared,
      mean: fit.parameters.mean,
      betweenVariance: fit.parameters.betweenVariance,
      multivariate: { components, mean, between, combination },
    };
  }
  const { mean, betweenVariance } = compositeMoments(direct, {
    mean: settings.mean?.[0],
    betweenVariance: settings.betweenVariance?.[0],
  });
  return { ...shared, mean, betweenVariance };
}

export interface RuleChoice {
  rule: RuleName;
  reason: string;
}

/** Below this share of the differences between areas, what a model explains is too little to be trusted alone. */
const WELL_EXPLAINED = 0.2;

/** Whether the model knows much more about each area than its own sample and the national mean. */
export function isInformed({ parameters }: Fit): boolean {
  return (parameters.explained ?? 0) >= WELL_EXPLAINED || Math.abs(parameters.spatialCorrelation ?? 0) >= 0.5;
}

/** What `--rule auto` picks. */
export function chooseRule(informed: boolean): RuleChoice {
  return informed
    ? {
        rule: "posterior",
        reason: "the model knows much more about each area than its own sample, and this rule uses all of it",
      }
    : {
        rule: "hedged",
        reason: "the model has little but the national mean to go on, so each area's own sample should count for more",
      };
}
