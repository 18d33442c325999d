import type { Provenance } from "../analysis/provenance.js";
import type { Warning } from "../analysis/warnings.js";
import type { EstimateRegression, WaldTest } from "../models/diagnostics/agreement.js";
import type { MeasureName } from "./statistics/measures.js";
import type { Verdict } from "./statistics/verdict.js";

export type { Verdict };

/** An area that both files give a value for. The optional fields are in every row of a result, or in none. */
export interface ValidatedArea {
  /** The area's code, as text. */
  area: string;
  /** The area's name, where names were given. */
  label?: string | null;
  /** The subpopulation, outcome or contrast, where each area has a row for several. */
  component?: string;
  /** The area's group, where groups are judged. */
  group?: string | null;
  /** The estimate that is being checked. */
  estimate: number;
  /** The standard error that is claimed for it. */
  se: number;
  /** The number of respondents in the area's validation sample, where it is known. */
  validationN: number | null;
  /** The direct estimate from the validation sample. */
  validation: number;
  /** The standard error that was used for `validation`. */
  validationSe: number;
  /** `estimate` minus `validation`. */
  difference: number;
  /** `difference` divided by its standard error. */
  tDiff: number;
  /** What is unusual about this area, if anything. The wording may change. */
  note: string | null;
}

/** A standard error and 95% interval. */
export interface Uncertainty {
  /** The measure's standard error. */
  se: number | null;
  /** The lower end of its 95% interval. */
  lower: number | null;
  /** The upper end of its 95% interval. */
  upper: number | null;
}

/** For some areas, the five measures of Dorfman (2018), as fractions, and the tests behind a verdict. */
export interface Assessment {
  /** How many areas were compared. */
  areas: number;
  /** Whether the estimates passed or, if they failed, in what way. */
  verdict: Verdict;
  /** The mean of the differences, each divided by its validation value. */
  relativeBias: number | null;
  /** The mean of the same ratios without their signs. */
  relativeAbsoluteBias: number | null;
  /**
   * The squared differences that the standard errors predict, divided by those observed. Below 1, the errors are
   * understated.
   */
  mseRatio: number | null;
  /** The share of areas whose difference lies within its 95% limits. */
  coverage95: number;
  /** The share of areas whose difference lies within its 99% limits. */
  coverage99: number;
  /** The standard error and interval of each of the five measures. */
  uncertainty: Record<MeasureName, Uncertainty>;
  /** The test for a bias that the areas share. It is null with too few areas. */
  bias: {
    /** The weighted mean of the differences. */
    estimate: number;
    /** The standard error of that mean. */
    se: number;
    /** The p-value of the test that there is no bias. */
    pValue: number;
  } | null;
  /** The test for understated standard errors. It is null with too few areas. */
  scatter: {
    /** What the standard errors must be multiplied by to account for the scatter that the bias leaves. */
    seFactor: number | null;
    /** The p-value of the test that the standard errors are large enough. */
    pValue: number;
  } | null;
  /** The chance that a sample like this one catches the stated shortfall in coverage. */
  power: number;
}

/** The validation of one group of areas. */
export interface GroupAssessment extends Assessment {
  /** The group's name. */
  group: string;
}

/** The validation of one of several competing models. */
export interface CandidateAssessment extends Assessment {
  /** The name of the candidate's file or table. */
  name: string;
  /** The root mean squared error of its estimates, with the local samples' noise taken out. */
  rmse: number;
  /** Minus the mean log density of the validation values: lower is better. */
  score: number;
  /** How far `score` is above the best candidate's. */
  behindBest: number;
  /** The standard error of `behindBest`. */
  behindBestSe: number | null;
}

/** One quantity's validation. Its verdict fails if the whole sample's does, or any group's. */
export interface QuantityAssessment extends Assessment {
  /** Each group's validation. It is empty without `group`. */
  groups: GroupAssessment[];
  /** The mean of the groups' MSE ratios. */
  groupedMseRatio: number | null;
  /** The regression of the validation values on the estimates. */
  regression: EstimateRegression | null;
  /** The Wald test that the estimates and the validation values agree. */
  wald: WaldTest | null;
  /** The local samples' variance divided by the estimates' MSE, each summed over the areas. */
  noiseRatio: number | null;
  /** How many exactly known areas the model's fit was taken to be worth. */
  effectiveAreas: number;
  /** Where `effectiveAreas` came from. */
  effectiveAreasFrom: "shrinkage" | "option" | "assumption";
  /** With `candidate`: every model, the main one first, on the areas that all of them estimate. */
  candidates?: CandidateAssessment[];
}

/** The validation of one subpopulation or outcome. */
export interface ComponentAssessment extends QuantityAssessment {
  /** The subpopulation or outcome. */
  name: string;
}

/** The verdict, and the figures behind it. */
export interface ValidateSummary extends QuantityAssessment {
  /** Whether the verdict is a failure. An inconclusive verdict is not. */
  failed: boolean;
  /** The verdict in plain sentences. The wording may change. */
  explanation: string[];
  /** What to try next. The wording may change. */
  advice: string[];
  /** Whether the values are proportions or percentages. It is null unless they are known to be rates. */
  unit: "proportion" | "percent" | null;
  /**
   * Each component's validation, where an area has several rows. The summary's verdict covers them all, and its figures
   * are those of the first.
   */
  components?: ComponentAssessment[];
}

/** A final estimate, for every area of either file. */
export interface MergedArea {
  /** The area's code, as text. */
  area: string;
  /** The area's name, where names were given. */
  label?: string | null;
  /** The subpopulation, outcome or contrast, where each area has a row for several. */
  component?: string;
  /** The model's estimate combined with the validation value. */
  estimate: number | null;
  /** The standard error of the combined estimate. */
  se: number | null;
  /** The weight of the area's validation value. It is 0 where the area has none. */
  validationWeight: number;
  /** Always false, because the merged estimate contains the validation data. */
  independentlyValidated: false;
}

/** What `validate` returns. */
export interface ValidateResult {
  /** The areas that both the estimates and the validation sample cover. */
  areas: ValidatedArea[];
  /** With `merge`: the final estimates. */
  merged?: MergedArea[];
  /** The verdict, and the figures behind it. */
  summary: ValidateSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
