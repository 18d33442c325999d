import type { Diagnostics } from "../../models/diagnostics/diagnose.js";
import type { FitName } from "../../models/model.js";
import type { MethodName } from "../../models/models.js";
import type { Provenance } from "../provenance.js";
import type { Warning } from "../warnings.js";

/** One area's estimate. The optional fields are in every row of a result, or in none. */
export interface AreaEstimate {
  /** Its code, as text. */
  area: string;
  label?: string | null;
  /** With several subpopulations, outcomes or contrasts, each area has a row for each. */
  component?: string;
  population?: number | null;
  /** Respondents. */
  n: number | null;
  /** In a weighted or clustered sample, how many respondents drawn at random they are worth. */
  effectiveN?: number | null;
  /** From the area's own sample alone. */
  direct: number | null;
  /** As the design gives it, or as it was given; the model may use a pooled one instead. */
  directSe: number | null;
  /** The best estimate of the area's value. */
  estimate: number | null;
  /** The root of its MSE. */
  se: number | null;
  /** The ends of the interval. */
  lower: number | null;
  upper: number | null;
  /** The weight taken off the direct estimate. */
  shrinkage: number | null;
  /** Composite only: the root MSE if the area is as far from the mean as its own sample suggests. */
  conditionalSe?: number | null;
  /** Multivariate only: the estimate by univariate shrinkage. */
  univariateEstimate?: number | null;
  /** Multivariate only: the share of univariate shrinkage's MSE that the other components remove. */
  gain?: number | null;
  /** The model's standardised residual. */
  residual?: number | null;
  note: string | null;
}

export interface CoefficientEstimate {
  name: string;
  estimate: number;
  se: number | null;
  pValue: number | null;
}

/** One quantity's parameters and checks. */
export interface ComponentSummary {
  name: string;
  /** Of the areas' values, on the data's scale. */
  mean: number | null;
  /** On the model's own scale, such as the logit. */
  betweenVariance: number | null;
  diagnostics: Diagnostics | null;
}

export interface EstimateSummary extends Omit<ComponentSummary, "name"> {
  /** The one used, which `auto` may have picked. */
  method: MethodName;
  /** Why, in words that may change. */
  methodReason: string;
  /** How the between-area variance was found, where there is a choice. */
  fit: FitName | "known" | null;
  areas: number;
  /** Those with a usable direct estimate. */
  sampledAreas: number;
  /** How the values are measured, where they are known to be rates. */
  unit: "proportion" | "percent" | null;
  /** The share of the areas' true variance that covariates or other components account for. */
  explained: number | null;
  spatialCorrelation: number | null;
  /** On the model's own scale. A category's first level in sorted order is the reference. */
  coefficients: CoefficientEstimate[];
  /** The ordinary log-likelihood at the fitted parameters, so that models with different covariates can be compared. */
  logLikelihood: number | null;
  aic: number | null;
  bic: number | null;
  /** With several rows for each area. The fields above are those of the first. */
  components?: ComponentSummary[];
  /** Multivariate only: the between-area correlations, with auxiliaries last. */
  correlations?: { names: string[]; matrix: (number | null)[][] };
  /** Nonparametric only: the estimated distribution of the area effects. */
  support?: { value: number; probability: number }[];
}

export interface EstimateResult {
  areas: AreaEstimate[];
  summary: EstimateSummary;
  warnings: Warning[];
  provenance: Provenance;
}
