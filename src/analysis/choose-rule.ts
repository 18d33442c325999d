import { ASKED_FOR } from "../messages/notices.js";
import type { Prediction } from "../models/model.js";
import type { MethodName } from "../models/models.js";
import type { RuleName } from "../policy/evidence.js";

export interface RuleChoice {
  rule: RuleName;
  reason: string;
}

/** Below this share of the differences between areas, what a model explains is too little to be trusted alone. */
const WELL_EXPLAINED = 0.2;

/** A slope this many standard errors from 0 shows a real signal, even where the share explained is poorly known. */
const PLAIN_SLOPE = 4;

/** Whether the model knows much more about each area than its own sample and the national mean. */
export function isInformed({ summary }: Prediction): boolean {
  if (summary.unitLevel || summary.periodVariance !== undefined) return true;
  // Only the hierarchical model states assumptions. The others keep the choice that stored results were made with.
  const slopes = summary.assumptions === undefined ? [] : (summary.coefficients?.slice(1) ?? []);
  if (slopes.some(({ estimate, se }) => Math.abs(estimate) > PLAIN_SLOPE * se)) return true;
  return (summary.explained ?? 0) >= WELL_EXPLAINED || Math.abs(summary.spatialCorrelation ?? 0) >= 0.5;
}

/** The rule that was asked for, or the one that `auto` picks. `informed` is called only if it matters. */
export function chooseRule(
  asked: RuleName | "auto",
  method: MethodName | "auto",
  hasOwnLoss: boolean,
  informed: () => boolean,
): RuleChoice {
  if (asked !== "auto") return { rule: asked, reason: ASKED_FOR };
  if (hasOwnLoss) return { rule: "posterior", reason: "only this rule can use a loss function of your own" };
  if (method === "direct")
    return { rule: "policy", reason: "there is no model, and this rule needs only each area's own sample" };
  return informed()
    ? {
        rule: "posterior",
        reason: "the model knows much more about each area than its own sample, and this rule uses all of it",
      }
    : {
        rule: "hedged",
        reason: "the model has little but the national mean to go on, so each area's own sample should count for more",
      };
}
