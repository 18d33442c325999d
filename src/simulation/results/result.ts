import type { Provenance } from "../../analysis/provenance.js";
import type { Warning } from "../../analysis/warnings.js";
import type { MethodName } from "../../models/models.js";
import type { Provision } from "../../policy/budget/budget.js";
import type { Direction, RuleName } from "../../policy/evidence.js";
import type { KernelName } from "../../policy/losses.js";

/**
 * What a rule costs at one penalty and loss, averaged over the samples. Monte Carlo errors are null with fewer than two
 * replications.
 */
export interface Scores {
  /** The contender, as it was named in `compare`. */
  rule: string;
  /** The penalty that the rule was given. It is null in `results` where it varies by area. */
  penalty: number | null;
  /** The penalty at which the rule's mistakes were charged. It is null in `results` where it varies by area. */
  scoringPenalty: number | null;
  /** How the harm of a mistake grows with the distance from the threshold. */
  loss: KernelName;
  /**
   * The score in Longford's papers, which grows with the estimate's error. Like all the losses, it is weighted by
   * population.
   */
  estimateLoss: number;
  /** The Monte Carlo error of `estimateLoss`. */
  estimateLossSe: number | null;
  /** The score of the actions alone, by which rules should be compared. */
  regret: number;
  /** The Monte Carlo error of `regret`. */
  regretSe: number | null;
  /** `estimateLoss` by formula, without sampling, for the univariate direct, composite and policy estimators. */
  closedFormEstimateLoss: number | null;
  /** `regret` by formula, for the same estimators. */
  closedFormRegret: number | null;
  /**
   * The mean error of the model's estimate or, for the policy rule, of the policy estimate. In `results` it is averaged
   * over the sampled areas.
   */
  bias: number | null;
  /** The mean squared error of the same estimate. */
  mse: number | null;
  /** The share of intervals that hold the truth. The policy estimate has no interval. */
  coverage: number | null;
  /** The share of estimates that are nearer the truth than the direct one. */
  nearerThanDirect: number | null;
}

/** An area of the simulated country. */
export interface TrueArea {
  /** The area's code, as text. */
  area: string;
  /** The area's name, where names were given. */
  label?: string | null;
  /** The area's population. It is 1 where populations are not given. */
  population: number;
  /** The area's true value. */
  truth: number;
  /** The threshold that applies to this area. */
  threshold: number;
  /** Whether the true value lies beyond the threshold. */
  inNeed: boolean;
}

/** One area's scores under one entry of `results`. That entry's losses are the sums of its areas'. */
export interface AreaSimulation extends TrueArea, Scores {
  /** The sample size, or its average where it is random. */
  n: number | null;
  /** The share of samples in which the area was missed, or was selected needlessly. */
  wrongAction: number;
  /** With a budget: the area's loss under the optimal provision, if that was compared. */
  budgetLossOptimal?: number;
  /** The area's loss under the equal provision, if that was compared. */
  budgetLossEqual?: number;
  /** The area's loss under the proportional provision, if that was compared. */
  budgetLossProportional?: number;
  /** The area's loss under the threshold provision, if that was compared. */
  budgetLossThreshold?: number;
  /** The area's loss under the withdraw provision, if that was compared. */
  budgetLossWithdraw?: number;
  /** The area's loss under the capped provision, if that was compared. */
  budgetLossCapped?: number;
}

/** The distribution over samples of the money that the selected areas ask for. */
export interface MoneyAsked {
  /** The average over the samples. */
  mean: number;
  /** The standard deviation over the samples. */
  sd: number | null;
  /** The 5th percentile, accurate to a thousandth of its value. */
  lower: number;
  /** The median, to the same accuracy. */
  median: number;
  /** The 95th percentile, to the same accuracy. */
  upper: number;
  /** The share of samples that ask for more than the budget. It is null without a budget. */
  overBudget: number | null;
  /** The distribution, in bins. */
  histogram: {
    /** The bin's lower end. */
    from: number;
    /** The bin's upper end. */
    to: number;
    /** The share of samples in the bin. */
    share: number;
  }[];
}

/** What one way of sharing the budget achieves, averaged over the samples. */
export interface ProvisionScores {
  /** The way in which the budget is shared. */
  provision: Provision;
  /** The loss from shortfalls in areas of need and awards to other areas, weighted by population. */
  budgetLoss: number;
  /** The Monte Carlo error of `budgetLoss`. */
  budgetLossSe: number | null;
  /** The sum of the awards. */
  granted: number;
  /** How many areas are given money. */
  areasFunded: number;
}

/** One rule's scores over all the areas. */
export interface RuleSimulation extends Scores {
  /** How far `regret` is above the least of any rule at this penalty and loss. */
  excessRegret: number;
  /** The Monte Carlo error of `excessRegret`. It is small, because the rules share their samples. */
  excessRegretSe: number | null;
  /** How many areas in need were missed. */
  misses: number;
  /** The population of the missed areas. */
  missPopulation: number;
  /** The part of `estimateLoss` that comes from missed areas. */
  missLoss: number;
  /** The part of `regret` that comes from missed areas. */
  missRegret: number;
  /** How many areas were selected needlessly. */
  needlessActions: number;
  /** The population of the areas that were selected needlessly. */
  needlessPopulation: number;
  /** The part of `estimateLoss` that comes from needless actions. */
  needlessLoss: number;
  /** The part of `regret` that comes from needless actions. */
  needlessRegret: number;
  /** How many replications failed to fit. The averages leave them out. */
  failures: number;
  /** The money that the selected areas ask for. It is null without replications. */
  asked: MoneyAsked | null;
  /** The scores of each way of sharing the budget. It is empty without a budget. */
  provisions: ProvisionScores[];
}

/** A way of choosing areas that was simulated: a method with a rule. */
export interface ContenderSummary {
  /** The name that it was given in the options. */
  name: string;
  /** The method that estimates the areas. */
  method: MethodName | "auto";
  /** The rule that decides from the estimates. */
  rule: RuleName | "auto";
  /** The methods and rules that `auto` picked, the commonest first. */
  choices: {
    /** The method that was picked. */
    method: MethodName;
    /** The rule that was picked. */
    rule: RuleName;
    /** The share of samples in which they were picked. */
    share: number;
  }[];
  /** The covariates that it was able to use. */
  covariates: string[];
  /** The auxiliaries that it was able to use. */
  auxiliaries: string[];
  /** Whether it was able to use the areas' neighbours. */
  neighbours: boolean;
}

/** The simulated country, whose true values are known. */
export interface CountrySummary {
  /** Where the true values came from: a built-in scenario, a table of areas, or respondents' records. */
  source: "scenario" | "table" | "records";
  /** The built-in scenario's name, if one was used. */
  scenario: string | null;
  /** Whether the values are proportions or percentages. It is null unless they are known to be rates. */
  unit: "percent" | "proportion" | null;
  /** How many areas there are. */
  areas: number;
  /** The unweighted mean of the true values. */
  mean: number;
  /** The unweighted variance of the true values. */
  betweenVariance: number;
  /** The side of the threshold on which need lies. */
  direction: Direction;
  /** The threshold, in the units of the true values. It is null where it is given by area. */
  threshold: number | null;
  /** How many areas truly lie beyond the threshold. */
  areasInNeed: number;
  /** The population of all the areas. It is null without populations, and each area then counts once. */
  people: number | null;
  /** The population of the areas in need. It is null without populations. */
  peopleInNeed: number | null;
  /** The money that the areas would ask for if their true values were known. */
  trueNeed: number;
}

/** The country and the design of a simulation. */
export interface SimulateSummary extends CountrySummary {
  /** How many areas are sampled. */
  sampledAreas: number;
  /** The total sample size, where it is known. */
  sampleSize: number | null;
  /** How many samples were drawn. It is 0 where the figures come from formulas alone. */
  replications: number;
  /** The budget, if one was given. */
  budget: number | null;
  /** The sign or code to print with sums of money, if one was given. */
  currency: string | null;
  /** The methods and rules that were compared. */
  contenders: ContenderSummary[];
}

/** What `simulate` returns. */
export interface SimulateResult {
  /** One row for each area and each entry of `results`. */
  areas: AreaSimulation[];
  /** One row for each loss, each penalty and each rule, in that order. */
  results: RuleSimulation[];
  /** The country, the sample and the contenders. */
  summary: SimulateSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
