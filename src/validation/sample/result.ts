import type { Provenance } from "../../analysis/provenance.js";
import type { Warning } from "../../analysis/warnings.js";

/** An area drawn for validation. The optional fields are in every row of a result, or in none. */
export interface DrawnArea {
  area: string;
  label?: string | null;
  group?: string;
  /** Its respondents in the main survey. */
  n: number | null;
  /** Null where the file does not say enough to tell. */
  interviews: number | null;
  /** The standard error that the local sample is expected to have. */
  validationSe: number | null;
}

export interface ValidationSampleSummary {
  eligibleAreas: number;
  /** How many were drawn, and how many the asked-for power takes; null if all the eligible ones are too few. */
  areas: number;
  areasNeeded: number | null;
  groups: { group: string; eligibleAreas: number; areas: number }[];
  /** In all the local samples together. */
  interviews: number | null;
  /** Where the variance of one respondent's answer came from. */
  unitVarianceFrom: "rate" | "direct" | "option" | null;
  /** The local samples' variance over the estimates' MSE, each summed over the areas. */
  noiseRatio: number;
  falseAlarm: number;
  shortfall: number;
  /** Of this sample. */
  power: number;
  /** For sound estimates, the chance that coverage is seen below 90% at 95%, and below 95% at 99%. */
  chanceOfLowCoverage95: number;
  chanceOfLowCoverage99: number;
  /** The main survey's interviews. */
  surveySize: number | null;
  /** The fraction by which its direct standard errors grow if it gives up the interviews; null if it has too few. */
  surveySeIncrease: number | null;
  unit: "proportion" | "percent" | null;
}

export interface ValidationSampleResult {
  areas: DrawnArea[];
  summary: ValidationSampleSummary;
  warnings: Warning[];
  provenance: Provenance;
}
