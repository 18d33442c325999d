import type { Fit } from "../models/model.js";
import type { RuleName } from "../policy/evidence.js";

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

/** What `rule: "auto"` picks. */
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
