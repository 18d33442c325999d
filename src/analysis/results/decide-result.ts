import type { Provision } from "../../policy/budget/budget.js";
import type { FundingStatus } from "../../policy/budget/status.js";
import type { Direction, RuleName } from "../../policy/evidence.js";
import type { Provenance } from "../provenance.js";
import type { Warning } from "../warnings.js";
import type { AreaEstimate, EstimateSummary, GroupEstimate, PeriodEstimate } from "./estimate-result.js";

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
  /** The chance, under the model, that the area lies beyond the threshold; with `top`, that it is among them. */
  probability: number | null;
  /**
   * The penalty above which the rule intervenes here. It is at most 1e300, and null for the plug-in rule, which uses no
   * penalty, and with `top`.
   */
  breakEvenPenalty: number | null;
  /** The expected loss per head from the action being the wrong one, under the model. With `top`, the chance of that. */
  expectedRegret: number | null;
  /** The deliberately biased estimate by which the rule acts and asks for money. Never show it as the area's value. */
  policyEstimate: number | null;
  /** The money that the area is given. It is null where no money is at stake. */
  award: number | null;
  /** Where money is at stake: what the area would get were money no object. It is 0 if the area is not selected. */
  ask?: number;
  /** Where money is at stake: how much of its ask the area gets. An `unfunded` area was selected, but gets nothing. */
  status?: FundingStatus;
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
  /** How many areas get all that they ask. */
  fundedInFull: number;
  /** How many areas get some of what they ask. */
  fundedInPart: number;
  /** How many selected areas get nothing. */
  unfunded: number;
  /** The code of the unfunded area with the strongest claim, or of the part-funded one if none is unfunded. */
  nextInLine: string | null;
  /** The sign or code to print with sums of money, if one was given. */
  currency: string | null;
  /** The unit of money to which the awards are rounded, such as 1 or 0.01. It is null where they keep twelve digits. */
  roundedTo: number | null;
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
  /** The threshold, in the estimates' units. It is null where it is given by area, or not at all. */
  threshold: number | null;
  /** The penalty at which the actions are shown. It is null where it is given by area, and with `top`. */
  penalty: number | null;
  /** The least and the greatest penalty. It is null where the penalty is given by area, and with `top`. */
  penaltyRange: [number, number] | null;
  /** How many of the neediest areas were asked for. It is null where the threshold decides. */
  top: number | null;
  /** The expected number of areas that truly lie beyond the threshold. It is null without a threshold. */
  areasBeyond: number | null;
  /** The lower end of that number's interval, whose level is the option `level`. */
  areasBeyondLower: number | null;
  /** The upper end of that interval. */
  areasBeyondUpper: number | null;
  /** How many areas are selected. */
  interventions: number;
  /** How many areas are at an impasse. */
  impasses: number;
  /** How many actions differ from those of simply comparing each estimate with the threshold, or with the others. */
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
  /** With `group`: the estimate for each larger area. */
  groups?: GroupEstimate[];
  /** With `period`: one row for each area and round. */
  periods?: PeriodEstimate[];
  /** The model, the rule and the totals. */
  summary: DecideSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
