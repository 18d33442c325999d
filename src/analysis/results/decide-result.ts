import type { Provision } from "../../policy/budget/share.js";
import type { Direction, RuleName } from "../../policy/evidence.js";
import type { Provenance } from "../provenance.js";
import type { Warning } from "../warnings.js";
import type { AreaEstimate, EstimateSummary } from "./estimate-result.js";

export interface AreaDecision extends AreaEstimate {
  /** Where they are given by area. */
  threshold?: number;
  penalty?: number;
  /** At the penalty, or at the geometric mean of its range. */
  action: "intervene" | "none";
  /** The action differs between the two ends of the range. */
  impasse: boolean;
  /** Of lying beyond the threshold, under the model. */
  probability: number | null;
  /** Act at any greater penalty. It is at most 1e300, and null for the plug-in rule, which heeds no penalty. */
  breakEvenPenalty: number | null;
  /** Per head, for the action taken, under the model. */
  expectedRegret: number | null;
  /** The deliberately biased estimate by which the rule acts and asks for money. Never show it as the area's value. */
  policyEstimate: number | null;
  /** Null where no money is at stake. */
  award: number | null;
  /** With `resurvey`: the regret that more interviews here are expected to remove, times the population. */
  resurveyValue?: number | null;
  /** 1 where that is greatest. */
  resurveyRank?: number | null;
}

export interface ProvisionOutcome {
  provision: Provision;
  granted: number;
  areasFunded: number;
  /** Weighted by population. */
  expectedLoss: number;
}

export interface BudgetSummary {
  /** Null where only the costs were asked for. */
  available: number | null;
  asked: number;
  granted: number;
  areasFunded: number;
  provision: Provision | null;
  /** Every provision that applies, side by side. */
  provisions: ProvisionOutcome[];
  /** The expected loss that one more unit of budget would save, spent in the best way. */
  marginalSaving: number | null;
}

export interface DecideSummary extends EstimateSummary {
  /** The one used, which `auto` may have picked. */
  rule: RuleName;
  /** Why, in words that may change. */
  ruleReason: string;
  direction: Direction;
  /** Null where it is given by area, as are the next two. */
  threshold: number | null;
  /** The one at which the actions are shown. */
  penalty: number | null;
  penaltyRange: [number, number] | null;
  /** How many areas are selected. */
  interventions: number;
  /** How many are at an impasse. */
  impasses: number;
  /** How many actions differ from comparing the estimates with the threshold. */
  differFromPlugIn: number;
  /** The population of the selected areas; null without populations. */
  peopleReached: number | null;
  /** The population of all the areas. */
  people: number | null;
  /** Summed over the areas, weighted by population where it is known. */
  expectedRegret: number;
  budget: BudgetSummary | null;
}

export interface DecideResult {
  areas: AreaDecision[];
  summary: DecideSummary;
  warnings: Warning[];
  provenance: Provenance;
}
