import type { Provenance } from "../analysis/provenance.js";
import type { Warning } from "../analysis/warnings.js";
import type { Provision } from "../policy/budget/budget.js";
import type { KernelName } from "../policy/losses.js";
import type { ContenderSummary, CountrySummary, TrueArea } from "../simulation/results/result.js";

/** One way of splitting the money and sharing the sample. Its outcomes are averages over the samples. */
export interface SurveyPlan {
  /** How the sample is shared among the areas. */
  allocation: string;
  /** The total number of interviews. */
  sampleSize: number;
  /** What the interviews cost. */
  surveyCost: number;
  /** The money left for the programme, after the interviews and the fixed cost. */
  programmeBudget: number;
  /** The loss from shortfalls in areas of need and awards to other areas, weighted by population. */
  expectedLoss: number;
  /** The Monte Carlo error of `expectedLoss`. */
  expectedLossSe: number | null;
  /** How far `expectedLoss` is above the best plan's. */
  excessLoss: number;
  /** The Monte Carlo error of `excessLoss`. It is small, because the plans share their random numbers. */
  excessLossSe: number | null;
  /** The regret of the selection alone, as if the programme's money had no limit. */
  regret: number;
  /** The money that the selected areas ask for. */
  asked: number;
  /** The sum of the awards. */
  granted: number;
  /** How many areas are given money. */
  areasFunded: number;
  /** How many replications failed to fit. The averages leave them out. */
  failures: number;
}

/** An area under the best plan. */
export interface AreaPlan extends TrueArea {
  /** The area's sample size. */
  n: number;
  /** The share of samples in which the area was missed, or was selected needlessly. */
  wrongAction: number;
  /** The area's part of the plan's `expectedLoss`. */
  expectedLoss: number;
}

/** The country, the costs and the best plan. */
export interface PlanSummary extends CountrySummary {
  /** How many samples were drawn for each plan. */
  replications: number;
  /** All the money, for the survey and the programme together. */
  budget: number;
  /** The sign or code to print with sums of money, if one was given. */
  currency: string | null;
  /** The cost of one interview. */
  interviewCost: number;
  /** What the survey and the programme cost whatever their size. */
  fixedCost: number;
  /** The penalty that was used. It is null where it is given by area. */
  penalty: number | null;
  /** How the harm of a mistake grows with the distance from the threshold. */
  loss: KernelName;
  /** The way in which the budget is shared. */
  provision: Provision;
  /** The method and rule that choose the areas. */
  contender: ContenderSummary;
  /** The plan with the least expected loss. */
  best: SurveyPlan;
  /**
   * The range in which the best sample size lies, for the best allocation. Each end is the nearest size tried that is
   * clearly worse, or else the last one tried.
   */
  plausibleSizes: [number, number];
  /** The range of sample sizes whose loss is within 5% of the best, by interpolation, for the best allocation. */
  nearBestSizes: [number, number];
  /** Each allocation at its own best size, the best first. */
  allocations: SurveyPlan[];
}

/** What `plan` returns. */
export interface PlanResult {
  /** Each area under the best plan. */
  areas: AreaPlan[];
  /** One row for each allocation and each sample size, in that order. */
  results: SurveyPlan[];
  /** The country, the costs and the best plan. */
  summary: PlanSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
