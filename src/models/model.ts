import type { Notice } from "../messages/notices.js";
import type { Random } from "../numerics/random.js";
import type { Dependence, OwnCorrelation } from "../predictive/joint.js";
import type { LinkName, Predictive } from "../predictive/predictive.js";
import type { DirectColumn } from "../survey/direct/direct.js";
import type { Sample } from "../survey/direct/sample.js";
import type { Coefficient, Design } from "./design.js";
import type { UnitLevelSummary } from "./unit/checks/summary.js";
import type { Microdata, ScaleRequest } from "./unit/microdata.js";

/** All the rounds of a repeated survey. The input that holds this is that of the round `at`. */
export interface Rounds {
  /** The name of the column of periods, and each round's name in it. */
  column: string;
  names: readonly string[];
  times: Float64Array;
  at: number;
  /** One entry for each cell, which is one round of one area. An area's cells are together. */
  cells: ModelInput;
  /** For each column of the design: the variance of a value that was taken from another round, or else 0. */
  borrowed: readonly (Float64Array | undefined)[];
}

/** What a model says of every cell, and of each area's change into the round `at` from the one before, if any. */
export interface Series extends Pick<Prediction, "estimate" | "mse" | "shrinkage" | "predictive"> {
  change?: { estimate: Float64Array; predictive: Predictive };
}

export type FitName = "reml" | "ml" | "moment" | "adjusted";

/** Who borders whom, both ways: area i's neighbours are `index[start[i]]` up to `index[start[i + 1] − 1]`. */
export interface Neighbours {
  start: Int32Array;
  index: Int32Array;
  /** They were read off a map, which may have been given only to be drawn. */
  isFromMap?: boolean;
}

/** Further quantities measured in the same areas: subpopulations, other outcomes, auxiliary estimates. */
export interface Companions {
  samples: readonly Sample[];
  /** How many of the last of them are auxiliary: used, but not estimated for their own sake. */
  auxiliaries: number;
  /** For each area in turn, the K × K sampling correlations of the main sample and the others; undefined for none. */
  correlations?: Float64Array;
}

/** What is known of a list of areas. A model is fitted to one such list, and can predict for any other. */
export interface ModelInput {
  sample: Sample;
  /** The intercept and the covariates. */
  design: Design;
  /** The direct estimates behind the sample, before any variance was pooled. */
  column?: DirectColumn;
  /** How many units each area has for the survey to draw from. */
  units?: Float64Array;
  /** It may be in thousands, so it tells only how large the areas are beside one another. */
  population?: Float64Array;
  /** For a unit-level model: the records, and the census or the frame's means. */
  microdata?: Microdata;
  neighbours?: Neighbours;
  companions?: Companions;
  rounds?: Rounds;
  /** Estimate this combination of the main sample and its companions, rather than the main sample. */
  combination?: Float64Array;
}

export interface ModelSettings {
  /** Undefined for the model's own default. */
  fit?: FitName;
  transform?: LinkName;
  /** For a unit-level model, which transforms the records and not the areas' estimates. */
  scale?: ScaleRequest;
  /** Known values: one mean, and one row of the between-area matrix, for each quantity. */
  mean?: readonly number[];
  betweenVariance?: readonly number[];
  /** The distribution of the area effects, where it is not normal. */
  effects?: "mixture";
  seed: number;
}

/** What a user is told of a fitted model. */
export interface ModelSummary {
  /** How the between-area variance was found, where there is a choice. */
  fit?: FitName | "known";
  /** The mean of the areas' values, on the data's own scale. */
  mean: number;
  /** On the scale on which the model works, such as the logit. */
  betweenVariance: number;
  /** That scale, where the model chose it or has only one. */
  scale?: "identity" | LinkName;
  /** What the model took for granted, in a sentence. */
  assumptions?: string;
  /** The share of the areas' true variance that covariates or other components account for. */
  explained?: number;
  spatialCorrelation?: number;
  /** Over time: the variance of the effect that passes, and its correlation over one period. */
  periodVariance?: number;
  autocorrelation?: number;
  /** In a unit-level model: the variance of the units' errors, and the model's own checks. */
  withinVariance?: number;
  unitLevel?: UnitLevelSummary;
  /** The K × K between-area covariances, in a multivariate model. */
  betweenMatrix?: Float64Array;
  /** The distribution of the area effects, where it is estimated freely. */
  support?: { value: number; probability: number }[];
  coefficients?: Coefficient[];
  logLikelihood?: number;
  /** For AIC and BIC. */
  parameterCount?: number;
}

/** What a fitted model says of some areas. Every column has one entry for each area, sampled or not. */
export interface Prediction {
  estimate: Float64Array;
  mse: Float64Array;
  /** The weight taken off the direct estimate; 1 where there is none. */
  shrinkage: Float64Array;
  predictive: Predictive;
  /** How the areas' errors move together; without it they are independent. */
  dependence?: Dependence;
  /** Where the errors that `dependence` leaves are correlated too, as neighbours' are. */
  ownCorrelation?: OwnCorrelation;
  series?: Series;
  /** With a mixture: the probability that the area's effect is one of the rare, wide ones. */
  apart?: Float64Array;
  summary: ModelSummary;
  notices: Notice[];
}

/** What a model may be given besides the sample. Anything that it does not take is refused before it is called. */
export type Feature =
  | "covariates"
  | "neighbours"
  | "companions"
  | "transform"
  | "known parameters"
  | "noisy covariates"
  | "rounds"
  | "mixture"
  | "records"
  | "units";

/** `Parameters` is plain data: all that the model learns from a sample. */
export interface Model<Parameters = unknown> {
  /** For sentences: "the Fay–Herriot model". */
  title: string;
  takes: readonly Feature[];
  fits: readonly FitName[];
  /** For yes-or-no answers it works on the counts, so it has no use for sampling variances. */
  worksOnCounts: boolean;
  /** Beyond this many areas, sampled or not, it is too slow. */
  mostAreas?: number;
  fit(input: ModelInput, settings: ModelSettings): Parameters;
  /** The areas need not be those of the fit. Any sample that they have is used. */
  predict(parameters: Parameters, input: ModelInput): Prediction;
  /** Standardised, so about N(0, 1) if the model holds; NaN where there is no sample. */
  residuals(parameters: Parameters, input: ModelInput): Float64Array;
}

/** A model from which a country and a survey of it can be drawn, as the parametric bootstrap needs. */
export interface GenerativeModel<Parameters = unknown> extends Model<Parameters> {
  /** Gives a function that draws the true values of all the areas together, and a sample like the given one. */
  draw(parameters: Parameters, input: ModelInput): (random: Random) => { truth: Float64Array; sample: Sample };
  /** The most bootstrap samples that can be fitted within some minutes. */
  mostResamples(areas: number): number;
}

/** An estimator that matches moments and assumes no distribution (Longford 1999). */
export interface MomentEstimator<Parameters = unknown> extends Model<Parameters> {
  /** The between-area variance or matrix of some of the areas; undefined if they cannot tell it. */
  betweenVarianceOf(input: ModelInput, settings: ModelSettings, areas: readonly number[]): number[] | undefined;
  /** The MSE for an area that lies as far from the mean as its own sample suggests (section 3.2). */
  conditionalMse(parameters: Parameters, input: ModelInput): Float64Array;
  /** The estimates had each quantity been shrunk on its own; undefined if there is only one. */
  oneAtATime(parameters: Parameters, input: ModelInput): Pick<Prediction, "estimate" | "mse"> | undefined;
}

export function isGenerative<Parameters>(model: Model<Parameters>): model is GenerativeModel<Parameters> {
  return "draw" in model;
}

export function isMomentEstimator<Parameters>(model: Model<Parameters>): model is MomentEstimator<Parameters> {
  return "betweenVarianceOf" in model;
}

/** A model with its parameters, and the sample that gave them on the scale on which it works. */
export interface FittedModel<Parameters = unknown> {
  model: Model<Parameters>;
  parameters: Parameters;
  input: ModelInput;
  settings: ModelSettings;
}
