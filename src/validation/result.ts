import type { Provenance } from "../analysis/provenance.js";
import type { Warning } from "../analysis/warnings.js";
import type { EstimateRegression, WaldTest } from "../models/diagnostics/agreement.js";
import type { MeasureName } from "./statistics/measures.js";
import type { Verdict } from "./statistics/verdict.js";

export type { Verdict };

/** An area that both files give a value for. The optional fields are in every row of a result, or in none. */
export interface ValidatedArea {
  area: string;
  label?: string | null;
  component?: string;
  group?: string | null;
  estimate: number;
  se: number;
  /** The local sample: its respondents, its direct estimate, and the standard error that was used for it. */
  validationN: number | null;
  validation: number;
  validationSe: number;
  /** The estimate less the validation value; and that over its standard error. */
  difference: number;
  tDiff: number;
  note: string | null;
}

/** A standard error and 95% interval. */
export interface Uncertainty {
  se: number | null;
  lower: number | null;
  upper: number | null;
}

/** The five measures of Dorfman (2018), as fractions, and the tests behind a verdict, for some areas. */
export interface Assessment {
  areas: number;
  verdict: Verdict;
  relativeBias: number | null;
  relativeAbsoluteBias: number | null;
  mseRatio: number | null;
  coverage95: number;
  coverage99: number;
  uncertainty: Record<MeasureName, Uncertainty>;
  /** The weighted mean of the differences. Null, like `scatter`, with too few areas to test. */
  bias: { estimate: number; se: number; pValue: number } | null;
  /** `seFactor` is what the standard errors must be multiplied by to account for the scatter that the bias leaves. */
  scatter: { seFactor: number | null; pValue: number } | null;
  /** The chance that a sample like this one catches the stated shortfall in coverage. */
  power: number;
}

export interface GroupAssessment extends Assessment {
  group: string;
}

export interface CandidateAssessment extends Assessment {
  name: string;
  /** With the local samples' noise taken out. */
  rmse: number;
  /** Minus the mean log density of the validation values: lower is better. */
  score: number;
  /** How far the score is above the best candidate's, and the standard error of that gap. */
  behindBest: number;
  behindBestSe: number | null;
}

/** One quantity's validation. Its verdict fails if the whole sample's does, or any group's. */
export interface QuantityAssessment extends Assessment {
  groups: GroupAssessment[];
  /** The mean of the groups' MSE ratios. */
  groupedMseRatio: number | null;
  /** Of the validation values on the estimates. */
  regression: EstimateRegression | null;
  wald: WaldTest | null;
  /** The local samples' variance over the estimates' MSE, each summed over the areas. */
  noiseRatio: number | null;
  /** How many exactly known areas the model's fit was taken to be worth, and where that figure came from. */
  effectiveAreas: number;
  effectiveAreasFrom: "shrinkage" | "option" | "assumption";
  /** With `candidate`: every model, FILE's first, on the areas that all of them estimate. */
  candidates?: CandidateAssessment[];
}

export interface ComponentAssessment extends QuantityAssessment {
  name: string;
}

export interface ValidateSummary extends QuantityAssessment {
  failed: boolean;
  /** The verdict in plain words, and what to try next. They may be reworded. */
  explanation: string[];
  advice: string[];
  unit: "proportion" | "percent" | null;
  /** With several rows for each area. The verdict above is of them all; the figures are those of the first. */
  components?: ComponentAssessment[];
}

/** A final estimate, for every area of either file. */
export interface MergedArea {
  area: string;
  label?: string | null;
  component?: string;
  estimate: number | null;
  se: number | null;
  /** The weight of the area's validation value; 0 where it has none. */
  validationWeight: number;
  independentlyValidated: false;
}

export interface ValidateResult {
  areas: ValidatedArea[];
  /** With `merge`. */
  merged?: MergedArea[];
  summary: ValidateSummary;
  warnings: Warning[];
  provenance: Provenance;
}
