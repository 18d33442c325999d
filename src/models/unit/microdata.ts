import type { Bins } from "../../survey/census/bins.js";
import type { CovariateMeans } from "../../survey/census/compare.js";
import type { Respondents } from "../../survey/census/respondents.js";
import type { Indicator } from "../../survey/indicators/indicator.js";

/** What is known of the units, in the sample and in the population. Columns about areas have one entry for each. */
export interface Microdata {
  respondents: Respondents;
  /** Each area's means of the columns of X, by rows, measured as the respondents' are. */
  means: Float64Array;
  /** How many units each area has; undefined if that is not known. */
  units?: Float64Array;
  census?: Census;
  measure: Measure;
  /** Each covariate in the survey beside the census or the frame. */
  covariateMeans: CovariateMeans[];
  /** For the comparison of the model with the direct estimates: larger areas, such as provinces. */
  groups?: readonly { by: string; name: string; areas: readonly number[] }[];
}

export interface Census {
  bins: Bins;
  /** Each area's number in `bins`. */
  place: Int32Array;
  /** Where the census names the clusters: how many units each sampled group has, and each area's Σ(units)² over the rest. */
  clusters?: { units: Float64Array; unsampledSquares: Float64Array };
  /** For a ratio, each area's total of the denominator. */
  denominators?: Float64Array;
}

/** What is to be predicted in each area. */
export interface Measure {
  indicator: Indicator;
  /** Infinity and -Infinity where there is no line. */
  below: number;
  above: number;
  /** What the indicator is multiplied by in the result, such as 100 for a rate in percent. */
  factor: number;
}

/** The scale on which a unit-level model is to be fitted. What is left out is chosen from the data. */
export interface ScaleRequest {
  transform?: "none" | "log" | "box-cox";
  shift?: number;
}

export function microdataOf({ microdata }: { microdata?: Microdata }): Microdata {
  if (!microdata) throw new Error("A unit-level model was given no records.");
  return microdata;
}
