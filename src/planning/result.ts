import type { Provenance } from "../analysis/provenance.js";
import type { Warning } from "../analysis/warnings.js";
import type { Provision } from "../policy/budget/share.js";
import type { KernelName } from "../policy/losses.js";
import type { ContenderSummary, CountrySummary, TrueArea } from "../simulation/results/result.js";

/** One way of splitting the money and sharing the sample, as an average over samples. `Se` is a Monte Carlo error. */
export interface SurveyPlan {
  allocation: string;
  sampleSize: number;
  surveyCost: number;
  programmeBudget: number;
  /** The budget loss: shortfalls in areas of need and awards to other areas, weighted by population. */
  expectedLoss: number;
  expectedLossSe: number | null;
  /** Over the best plan's. The random numbers are shared, so its error is small. */
  excessLoss: number;
  excessLossSe: number | null;
  /** Of the selection alone, as if the programme had no limit. */
  regret: number;
  asked: number;
  granted: number;
  areasFunded: number;
  /** Replications whose fit failed, which the averages leave out. */
  failures: number;
}

/** An area under the best plan. */
export interface AreaPlan extends TrueArea {
  n: number;
  /** The share of samples in which the area was missed, or was selected needlessly. */
  wrongAction: number;
  expectedLoss: number;
}

export interface PlanSummary extends CountrySummary {
  replications: number;
  budget: number;
  interviewCost: number;
  fixedCost: number;
  /** Null where it is given by area. */
  penalty: number | null;
  loss: KernelName;
  provision: Provision;
  contender: ContenderSummary;
  best: SurveyPlan;
  /** Where the best of all sizes lies: between the nearest ones tried that are clearly worse, or the last tried. */
  plausibleSizes: [number, number];
  /** The sizes whose loss is within 5% of the best, by interpolation. Both ranges are for the best allocation. */
  nearBestSizes: [number, number];
  /** Each allocation at its own best size, the best first. */
  allocations: SurveyPlan[];
}

export interface PlanResult {
  areas: AreaPlan[];
  /** For each allocation and each sample size, in that order. */
  results: SurveyPlan[];
  summary: PlanSummary;
  warnings: Warning[];
  provenance: Provenance;
}
