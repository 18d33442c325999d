import type { CovariateMeans } from "../../../survey/census/compare.js";

/** What a unit-level model was, and how well it fits. It holds no respondent's record. */
export interface UnitLevelSummary {
  /** How many of the survey's records the model was fitted to. */
  records: number;
  /** How many units were predicted from a census. It is null where the frame gave the covariates' means. */
  censusUnits: number | null;
  /** The Box–Cox power of the scale on which the model works: 0 is the log, and 1 leaves the values as they are. */
  power: number;
  /** What was added to the values before that power was taken. */
  shift: number;
  /** Whether the data chose the power. */
  scaleWasChosen: boolean;
  /** The variance between the clusters of an area, on the model's scale. It is null without cluster effects. */
  clusterVariance: number | null;
  /** Whether the predictions were corrected for weights that are related to the outcome. */
  weightsAreInformative: boolean;
  /** The shares of the variance on the model's scale that the covariates account for. */
  explained: {
    /** The share among all the units. */
    overall: number;
    /** The share among the units of one area. */
    withinAreas: number;
    /** The share among the areas' means. */
    betweenAreas: number;
  };
  /** The records' standardised residuals. */
  unitResiduals: ResidualSummary;
  /** The sampled areas' standardised residuals. */
  areaResiduals: ResidualSummary;
  /** Each covariate's mean in the survey, beside that in the census or the frame. */
  covariates: CovariateMeans[];
  /** The model's estimates beside the direct ones, over groups of sampled areas. */
  agreement: GroupAgreement[];
}

/** Standardised residuals, with what their plots need. Each point is a mean of several. */
export interface ResidualSummary {
  /** How many residuals there are. */
  count: number;
  /** Their skewness, which is 0 for a normal distribution. */
  skewness: number | null;
  /** Their excess kurtosis, which is 0 for a normal distribution. */
  kurtosis: number | null;
  /** For a normal quantile plot: the residuals in ascending order, in batches. */
  quantiles: {
    /** The batch's mean if the residuals were standard normal. */
    normal: number;
    /** The batch's mean. */
    residual: number;
  }[];
  /** For a plot against the fitted values: the residuals in the order of those, in batches. */
  byFitted: {
    /** The batch's mean fitted value, on the model's scale. */
    fitted: number;
    /** The mean of its residuals. */
    mean: number;
    /** The standard deviation of its residuals. */
    sd: number;
    /** How many residuals it has. */
    count: number;
  }[];
}

/** One group of sampled areas. Both figures average the areas by their sums of weights, or for totals add them up. */
export interface GroupAgreement {
  /** What the areas are grouped by: "all", "fifth" for fifths by what the covariates predict, or a column. */
  by: string;
  /** The group's name. */
  group: string;
  /** How many sampled areas it has. */
  areas: number;
  /** The figure from the direct estimates. */
  direct: number;
  /** Its standard error, with the areas' samples taken as independent. */
  directSe: number;
  /** The figure from the model's estimates. */
  model: number;
}
