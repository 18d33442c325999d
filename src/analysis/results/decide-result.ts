import type { Provision } from "../../policy/budget/share.js";
import type { Direction, RuleName } from "../../policy/evidence.js";
import type { Provenance } from "../provenance.js";
import type { Warning } from "../warnings.js";
import type { AreaEstimate, EstimateSummary } from "./estimate-result.js";

/** One area's estimate, and what to do there. */
export interface AreaDecision extends AreaEstimate {
  /** The area's own threshold, where thresholds are given by area. */
  threshold?: number;
  /** The area's own penalty, where penalties are given by area. */
  penalty?: number;
  /** What to do at the given penalty, or at the geometric mean of its range. */
  action: "intervene" | "none";
  /** Whether the action differs between the two ends of the penalty's range. */
  impasse: boolean;
  /** The chance, under the model, that the area lies beyond the threshold. */
  probability: number | null;
  /**
   * The penalty above which the rule intervenes here. It is at most 1e300, and null for the plug-in rule, which uses no
   * penalty.
   */
  breakEvenPenalty: number | null;
  /** The expected loss per head from the action being the wrong one, under the model. */
  expectedRegret: number | null;
  /** The deliberately biased estimate by which the rule acts and asks for money. Never show it as the area's value. */
  policyEstimate: number | null;
  /** The money that the area is given. It is null where no money is at stake. */
  award: number | null;
  /** With `resurvey`: the regret that more interviews here are expected to remove, times the population. */
  resurveyValue?: number | null;
  /** With `resurvey`: the area's rank by `resurveyValue`, where 1 is the greatest. */
  resurveyRank?: number | null;
}

/** What one way of sharing the budget would achieve. */
export interface ProvisionOutcome {
  /** The way in which the budget is shared. */
  provision: Provision;
  /** The sum of its awards. */
  granted: number;
  /** How many areas it gives money to. */
  areasFunded: number;
  /** The expected loss under its awards, weighted by population. */
  expectedLoss: number;
}

/** The money that was asked for, and how it was shared. */
export interface BudgetSummary {
  /** The budget. It is null where only the costs were asked for. */
  available: number | null;
  /** The money that the selected areas ask for in all. */
  asked: number;
  /** The sum of the awards. */
  granted: number;
  /** How many areas are given money. */
  areasFunded: number;
  /** The way in which the budget was shared. It is null without a budget. */
  provision: Provision | null;
  /** The outcome of every provision that applies, for comparison. */
  provisions: ProvisionOutcome[];
  /** The expected loss that one more unit of budget would save, spent in the best way. */
  marginalSaving: number | null;
}

/** The model and the decision as a whole. */
export interface DecideSummary extends EstimateSummary {
  /** The rule that was used, which `auto` may have picked. */
  rule: RuleName;
  /** Why that rule was used. The wording may change. */
  ruleReason: string;
  /** The side of the threshold on which need lies. */
  direction: Direction;
  /** The threshold, in the estimates' units. It is null where it is given by area. */
  threshold: number | null;
  /** The penalty at which the actions are shown. It is null where it is given by area. */
  penalty: number | null;
  /** The least and the greatest penalty. It is null where the penalty is given by area. */
  penaltyRange: [number, number] | null;
  /** How many areas are selected. */
  interventions: number;
  /** How many areas are at an impasse. */
  impasses: number;
  /** How many actions differ from those of simply comparing each estimate with the threshold. */
  differFromPlugIn: number;
  /** The population of the selected areas. It is null without populations. */
  peopleReached: number | null;
  /** The population of all the areas. It is null without populations. */
  people: number | null;
  /** The areas' expected regrets, summed, and weighted by population where it is known. */
  expectedRegret: number;
  /** How the money was shared. It is null where no money is at stake. */
  budget: BudgetSummary | null;
}

/** What `decide` returns. */
export interface DecideResult {
  /** The estimate and the decision for each area. */
  areas: AreaDecision[];
  /** The model, the rule and the totals. */
  summary: DecideSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
