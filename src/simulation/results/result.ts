import type { Provenance } from "../../analysis/provenance.js";
import type { Warning } from "../../analysis/warnings.js";
import type { MethodName } from "../../models/models.js";
import type { Provision } from "../../policy/budget/share.js";
import type { Direction, RuleName } from "../../policy/evidence.js";
import type { KernelName } from "../../policy/losses.js";

/**
 * What a rule costs at one penalty and loss, as an average over the samples. A name that ends in `Se` is a Monte Carlo
 * error, which is null with fewer than two replications.
 */
export interface Scores {
  /** As it was named in `compare`. */
  rule: string;
  /** What the rule was told, and what its mistakes were charged at. Null in `results` where they vary by area. */
  penalty: number | null;
  scoringPenalty: number | null;
  loss: KernelName;
  /** The papers' score, which grows with the estimate's error. Like all the losses, it is weighted by population. */
  estimateLoss: number;
  estimateLossSe: number | null;
  /** The score of the actions alone, by which rules should be compared. */
  regret: number;
  regretSe: number | null;
  /** The same two without sampling, for the univariate direct, composite and policy estimators. */
  closedFormEstimateLoss: number | null;
  closedFormRegret: number | null;
  /** Of the model's estimate or, for the policy rule, of the policy estimate. In `results`, over the sampled areas. */
  bias: number | null;
  mse: number | null;
  /** The share of intervals that hold the truth. The policy estimate has no interval. */
  coverage: number | null;
  /** The share of estimates that are nearer the truth than the direct one. */
  nearerThanDirect: number | null;
}

export interface TrueArea {
  area: string;
  label?: string | null;
  /** 1 where populations are not given. */
  population: number;
  truth: number;
  threshold: number;
  inNeed: boolean;
}

/** One row for each area and each entry of `results`, whose losses are the sums of these. */
export interface AreaSimulation extends TrueArea, Scores {
  /** The sample size, on average where it is random. */
  n: number | null;
  /** The share of samples in which the area was missed, or was selected needlessly. */
  wrongAction: number;
  /** With a budget: the loss under each provision that was asked for. */
  budgetLossOptimal?: number;
  budgetLossEqual?: number;
  budgetLossProportional?: number;
  budgetLossThreshold?: number;
  budgetLossWithdraw?: number;
}

/** The distribution over samples of the money that the selected areas ask for. */
export interface MoneyAsked {
  mean: number;
  sd: number | null;
  /** The 5th, 50th and 95th percentiles, to a thousandth of their value. */
  lower: number;
  median: number;
  upper: number;
  /** The share of samples in which it exceeds the budget. */
  overBudget: number | null;
  histogram: { from: number; to: number; share: number }[];
}

export interface ProvisionScores {
  provision: Provision;
  budgetLoss: number;
  budgetLossSe: number | null;
  granted: number;
  areasFunded: number;
}

export interface RuleSimulation extends Scores {
  /** Over the least regret of any rule at this penalty and loss. The samples are shared, so its error is small. */
  excessRegret: number;
  excessRegretSe: number | null;
  /** Areas in need that were missed: how many, their population, and their part of each score. */
  misses: number;
  missPopulation: number;
  missLoss: number;
  missRegret: number;
  /** The same for areas that were selected needlessly. */
  needlessActions: number;
  needlessPopulation: number;
  needlessLoss: number;
  needlessRegret: number;
  /** Replications whose fit failed, which the averages leave out. */
  failures: number;
  /** Null without replications. */
  asked: MoneyAsked | null;
  /** Empty without a budget. */
  provisions: ProvisionScores[];
}

export interface ContenderSummary {
  name: string;
  method: MethodName | "auto";
  rule: RuleName | "auto";
  /** What `auto` picked, and in what share of the samples; the commonest first. */
  choices: { method: MethodName; rule: RuleName; share: number }[];
  /** What it was able to use. */
  covariates: string[];
  auxiliaries: string[];
  neighbours: boolean;
}

export interface CountrySummary {
  source: "scenario" | "table" | "records";
  scenario: string | null;
  unit: "percent" | "proportion" | null;
  areas: number;
  /** Of the true values, unweighted. */
  mean: number;
  betweenVariance: number;
  direction: Direction;
  /** Null where it is given by area. */
  threshold: number | null;
  areasInNeed: number;
  /** Null without populations, when each area counts once. */
  people: number | null;
  peopleInNeed: number | null;
  /** The money that the areas would ask for if their true values were known. */
  trueNeed: number;
}

export interface SimulateSummary extends CountrySummary {
  sampledAreas: number;
  sampleSize: number | null;
  /** 0 where the figures are closed forms. */
  replications: number;
  budget: number | null;
  contenders: ContenderSummary[];
}

export interface SimulateResult {
  areas: AreaSimulation[];
  /** For each loss, each penalty and each rule, in that order. */
  results: RuleSimulation[];
  summary: SimulateSummary;
  warnings: Warning[];
  provenance: Provenance;
}
