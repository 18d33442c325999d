import type { Diagnostics } from "../../models/diagnostics/diagnose.js";
import type { FitName } from "../../models/model.js";
import type { MethodName } from "../../models/models.js";
import type { UnitLevelSummary } from "../../models/unit/checks/summary.js";
import type { Provenance } from "../provenance.js";
import type { Warning } from "../warnings.js";

/** One area's estimate. The optional fields are in every row of a result, or in none. */
export interface AreaEstimate {
  /** The area's code, as text. */
  area: string;
  /** The area's name, where names were given. */
  label?: string | null;
  /** The subpopulation, outcome or contrast, where each area has a row for several. */
  component?: string;
  /** The area's population, where populations were given. */
  population?: number | null;
  /** The number of respondents, where it is known. */
  n: number | null;
  /** In a weighted or clustered sample, the size of a simple random sample that would be as precise. */
  effectiveN?: number | null;
  /** The estimate from the area's own sample alone. */
  direct: number | null;
  /** The standard error of `direct`, from the design or as it was given. The model may use a pooled one instead. */
  directSe: number | null;
  /** The best estimate of the area's value. */
  estimate: number | null;
  /** The root mean squared error (MSE) of `estimate`. */
  se: number | null;
  /** The lower end of the interval, whose level is the option `level`. */
  lower: number | null;
  /** The upper end of the interval. */
  upper: number | null;
  /** The area's place by expected rank. For `estimate` 1 is the highest value, and for `decide` the neediest. */
  rank: number | null;
  /** The lower end of the rank's interval, whose level is the option `level`. */
  rankLower: number | null;
  /** The upper end of the rank's interval. */
  rankUpper: number | null;
  /** With `period`: the estimate less that of the round before. It is null in the first round. */
  change?: number | null;
  /** The lower end of the change's interval, whose level is the option `level`. */
  changeLower?: number | null;
  /** The upper end of the change's interval. */
  changeUpper?: number | null;
  /** With a mixture of effects: the probability that the area is one of the few that stand apart. */
  standsApart?: number | null;
  /** The weight that the model takes off the direct estimate: 0 keeps that estimate, and 1 ignores it. */
  shrinkage: number | null;
  /** Composite only: the root MSE if the area is as far from the mean as its own sample suggests. */
  conditionalSe?: number | null;
  /** Multivariate only: the estimate by univariate shrinkage. */
  univariateEstimate?: number | null;
  /** Multivariate only: the share of univariate shrinkage's MSE that the other components remove. */
  gain?: number | null;
  /** The model's standardised residual. */
  residual?: number | null;
  /** What is unusual about this area, if anything. The wording may change. */
  note: string | null;
}

/** One area's estimate in one round of a repeated survey. */
export interface PeriodEstimate
  extends Pick<
    AreaEstimate,
    "area" | "component" | "n" | "direct" | "directSe" | "estimate" | "se" | "lower" | "upper" | "shrinkage"
  > {
  /** The round, as the file spells it. */
  period: string;
}

/** A larger area's estimate: the mean of its areas weighted by population, or their sum if they are totals. */
export interface GroupEstimate {
  /** The column that names the group. */
  by: string;
  /** The group's name in that column. */
  group: string;
  /** The subpopulation, outcome or contrast, where each group has a row for several. */
  component?: string;
  /** The population of its areas, where populations were given. */
  population?: number;
  /** The best estimate of the group's value. It is null if one of its areas has none. */
  estimate: number | null;
  /** The root mean squared error of `estimate`, allowing for the errors that its areas share. */
  se: number | null;
  /** The lower end of the interval, whose level is the option `level`. */
  lower: number | null;
  /** The upper end of the interval. */
  upper: number | null;
  /** The codes of its areas. */
  areas: string[];
}

/** One coefficient of the model's regression. */
export interface CoefficientEstimate {
  /** The intercept, a covariate, or a level of a categorical covariate. */
  name: string;
  /** The coefficient, on the model's own scale. */
  estimate: number;
  /** The coefficient's standard error. */
  se: number | null;
  /** The two-sided p-value of the test that the coefficient is 0. */
  pValue: number | null;
}

/** What was measured, in words. Where the user did not give them, the wording may change. */
export interface Subject {
  /** The report's title. */
  title: string;
  /** What each area's value is, such as "Share of people with income below 1,100". */
  measure: string;
  /** The unit in which the values are shown to readers, where it is known. Rates are shown in percent. */
  unit: string | null;
  /** Where the data come from. It is null unless `source` was given, and a report then names the files. */
  source: string | null;
}

/** One quantity's parameters and checks. */
export interface ComponentSummary {
  /** The subpopulation, outcome or contrast. */
  name: string;
  /** What was measured, in words. */
  subject: Subject;
  /** The mean of the areas' values, on the data's scale. */
  mean: number | null;
  /** The between-area variance, on the model's own scale, such as the logit. */
  betweenVariance: number | null;
  /** Checks of the model against its sample. It is null where there is no model to check. */
  diagnostics: Diagnostics | null;
  /** What was estimated, such as "poverty gap", if `indicator` was given. The wording may change. */
  indicator?: string;
  /** The line that `below` came to, if it was a share of the national median. */
  below?: number;
  /** The line that `above` came to, if it was a share of the national median. */
  above?: number;
  /** With several indicators, each of which is modelled on its own: this component's model. */
  model?: ComponentModel;
}

/** The fields of a summary that differ between indicators. */
export interface ComponentModel extends Omit<EstimateSummary, keyof ComponentSummary | "components" | "support"> {}

/** The model that was fitted. */
export interface EstimateSummary extends Omit<ComponentSummary, "name" | "model"> {
  /** The method that was used, which `auto` may have picked. */
  method: MethodName;
  /** Why that method was used. The wording may change. */
  methodReason: string;
  /** What the hierarchical model took for granted, in a sentence whose wording may change. Null for other models. */
  assumptions: string | null;
  /** The scale on which the areas' effects are normal, and on which the coefficients and variances are given. */
  scale: "identity" | "log" | "logit" | "arcsine";
  /** How the between-area variance was found, where there is a choice. */
  fit: FitName | "known" | null;
  /** How many areas there are, sampled or not. */
  areas: number;
  /** How many areas have a usable direct estimate. */
  sampledAreas: number;
  /** Whether the values are proportions or percentages. It is null unless they are known to be rates. */
  unit: "proportion" | "percent" | null;
  /** The share of the areas' true variance that covariates or other components account for. */
  explained: number | null;
  /** With neighbours: the hierarchical model's mean correlation between two neighbours' effects, or the spatial model's autoregressive parameter. */
  spatialCorrelation: number | null;
  /** With `period`: the round that the areas' rows are for. */
  period?: string;
  /** With `period`: all the rounds, earliest first. */
  rounds?: {
    /** The round, as the file spells it. */
    period: string;
    /** Its time since the first round, in units of `periodUnit`. */
    time: number;
  }[];
  /** With `period`: "year", "half-year", "quarter" or "month", or "period" where the rounds are only numbered. */
  periodUnit?: string;
  /** With `period`: the variance of the part of an area's effect that passes. `betweenVariance` is that of the part that lasts. */
  periodVariance?: number | null;
  /** With `period`: the correlation of the passing part over one `periodUnit`. It is null where the data cannot tell it. */
  autocorrelation?: number | null;
  /** The regression's coefficients. A category's first level in sorted order is the reference. */
  coefficients: CoefficientEstimate[];
  /** The ordinary log-likelihood at the fitted parameters, so that models with different covariates can be compared. */
  logLikelihood: number | null;
  /** Akaike's information criterion. Lower is better. */
  aic: number | null;
  /** The Bayesian information criterion, counting the sampled areas, or a unit-level model's records. Lower is better. */
  bic: number | null;
  /** Each component's parameters, where an area has several rows. The summary's own are those of the first. */
  components?: ComponentSummary[];
  /** Multivariate only: the between-area correlations, with auxiliaries last. */
  correlations?: {
    /** The components, in the order of the matrix's rows and columns. */
    names: string[];
    /** The correlations, by rows. */
    matrix: (number | null)[][];
  };
  /** Unit-level models only: the variance of the units' errors, on the model's own scale. */
  withinVariance?: number | null;
  /** Unit-level models only: the scale, the variance explained, the residuals, and the survey beside the census. */
  unitLevel?: UnitLevelSummary;
  /** Nonparametric only: the estimated distribution of the area effects. */
  support?: {
    /** A value that an area's effect can take. */
    value: number;
    /** The probability of that value. */
    probability: number;
  }[];
}

/** What `estimate` returns. */
export interface EstimateResult {
  /** One row for each area, or for each area and component. */
  areas: AreaEstimate[];
  /** With `group`: one row for each larger area, or for each larger area and component. */
  groups?: GroupEstimate[];
  /** With `period`: one row for each area and round. */
  periods?: PeriodEstimate[];
  /** The model, its parameters and its checks. */
  summary: EstimateSummary;
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}
