import type { Provenance } from "../../analysis/provenance.js";
import type { Warning } from "../../analysis/warnings.js";

/** An area drawn for validation. The optional fields are in every row of a result, or in none. */
export interface DrawnArea {
  /** The area's code, as text. */
  area: string;
  /** The area's name, where names were given. */
  label?: string | null;
  /** The area's group, where the draw is within groups. */
  group?: string;
  /** The area's respondents in the main survey. */
  n: number | null;
  /** How many interviews to hold here. It is null where the input does not say enough to tell. */
  interviews: number | null;
  /** The standard error that the local sample is expected to have. */
  validationSe: number | null;
}

/** The size and the power of a validation sample. */
export interface ValidationSampleSummary {
  /** How many areas could have been drawn. */
  eligibleAreas: number;
  /** How many areas were drawn. */
  areas: number;
  /** How many areas the requested power needs. It is null if all the eligible ones are too few. */
  areasNeeded: number | null;
  /** The draw within each group. It is empty without `group`. */
  groups: {
    /** The group's name. */
    group: string;
    /** How many of its areas could have been drawn. */
    eligibleAreas: number;
    /** How many of its areas were drawn. */
    areas: number;
  }[];
  /** The interviews of all the local samples together. */
  interviews: number | null;
  /** Where the variance of one respondent's answer came from. */
  unitVarianceFrom: "rate" | "direct" | "option" | null;
  /** The local samples' variance divided by the estimates' MSE, each summed over the areas. */
  noiseRatio: number;
  /** The chance of failing estimates whose model is right. */
  falseAlarm: number;
  /** The loss of coverage that the sample is meant to catch, as a fraction. */
  shortfall: number;
  /** The chance that this sample catches that shortfall. */
  power: number;
  /** For sound estimates, the chance that their 95% intervals are seen to cover less than 90%. */
  chanceOfLowCoverage95: number;
  /** For sound estimates, the chance that their 99% intervals are seen to cover less than 95%. */
  chanceOfLowCoverage99: number;
  /** The number of interviews in the main survey. */
  surveySize: number | null;
  /**
   * The fraction by which the main survey's direct standard errors grow if it gives up these interviews. It is null if
   * the survey has too few.
   */
  surveySeIncrease: number | null;
  /** Whether the values are proportions or percentages. It is null unless they are known to be rates. */
  unit: "proportion" | "percent" | null;
}

/** What `validationSample` returns. */
export interface ValidationSampleResult {
  /** The areas that were drawn. */
  areas: DrawnArea[];
  /** The sample's size and power. */
  summary: ValidationSampleSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
