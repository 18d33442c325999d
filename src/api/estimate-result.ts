import type { Diagnostics } from "../models/diagnostics/diagnose.js";
import type { FitName } from "../models/model.js";
import type { MethodName } from "../models/models.js";
import type { Provenance } from "./provenance.js";
import type { Warning } from "./warnings.js";

/** One area's estimate. The optional fields are in every row of a result, or in none. */
export interface AreaEstimate {
  area: string;
  label?: string | null;
  /** With several subpopulations, outcomes or contrasts, each area has a row for each. */
  component?: string;
  population?: number | null;
  /** Respondents, and, in a weighted or clustered sample, how many drawn at random they are worth. */
  n: number | null;
  effectiveN?: number | null;
  /** From the area's own sample alone. */
  direct: number | null;
  directSe: number | null;
  /** The best estimate of the area's value, the root of its MSE, and its interval. */
  estimate: number | null;
  se: number | null;
  lower: number | null;
  upper: number | null;
  /** The weight taken off the direct estimate. */
  shrinkage: number | null;
  /** Composite only: the root MSE if the area is as far from the mean as its own sample suggests. */
  conditionalSe?: number | null;
  /** Multivariate only: the estimate by univariate shrinkage, and the share of its MSE that the other components remove. */
  univariateEstimate?: number | null;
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
  method: MethodName;
  methodReason: string;
  fit: FitName | "known" | null;
  areas: number;
  sampledAreas: number;
  /** How the values are measured, where they are known to be rates. */
  unit: "proportion" | "percent" | null;
  /** The share of the areas' true variance that covariates or other components account for. */
  explained: number | null;
  spatialCorrelation: number | null;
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
