import type { Notice } from "../messages/notices.js";
import type { Random } from "../numerics/random.js";
import type { LinkName, Predictive } from "../predictive/predictive.js";
import type { Sample } from "../survey/direct/sample.js";
import type { Coefficient, Design } from "./design.js";

export type FitName = "reml" | "ml" | "moment" | "adjusted";

/** Who borders whom, both ways: area i's neighbours are `index[start[i]]` up to `index[start[i + 1] − 1]`. */
export interface Neighbours {
  start: Int32Array;
  index: Int32Array;
}

/** Further quantities measured in the same areas: subpopulations, other outcomes, auxiliary estimates. */
export interface Companions {
  samples: readonly Sample[];
  /** How many of the last of them are auxiliary: used, but not estimated for their own sake. */
  auxiliaries: number;
  /** For each area in turn, the K × K sampling correlations of the main sample and the others; undefined for none. */
  correlations?: Float64Array;
}

export interface ModelInput {
  sample: Sample;
  /** The intercept and the covariates. */
  design: Design;
  neighbours?: Neighbours;
  companions?: Companions;
  /** Estimate this combination of the main sample and its companions, rather than the main sample. */
  combination?: Float64Array;
}

export interface ModelSettings {
  /** Undefined for the model's own default. */
  fit?: FitName;
  transform?: LinkName;
  /** Known values: one mean, and one row of the between-area matrix, for each quantity. */
  mean?: readonly number[];
  betweenVariance?: readonly number[];
  seed: number;
}

export interface Parameters {
  /** How the between-area variance was found, where there is a choice. */
  fit?: FitName | "known";
  /** The mean of the areas' values, on the data's own scale. */
  mean: number;
  /** On the scale on which the model works: the logit's, say. */
  betweenVariance: number;
  /** The share of the areas' true variance that covariates or other components account for. */
  explained?: number;
  spatialCorrelation?: number;
  /** The K × K between-area covariances, in a multivariate model. */
  betweenMatrix?: Float64Array;
  /** The distribution of the area effects, where it is estimated freely. */
  support?: { value: number; probability: number }[];
  coefficients?: Coefficient[];
  logLikelihood?: number;
  /** For AIC and BIC. */
  parameterCount?: number;
}

/** A fitted model. Every column has one entry for each area, sampled or not. */
export interface Fit {
  estimate: Float64Array;
  mse: Float64Array;
  /** The weight taken off the direct estimate; 1 where there is none. */
  shrinkage: Float64Array;
  predictive: Predictive;
  parameters: Parameters;
  notices: Notice[];
  /** Standardised, so about N(0, 1) if the model holds; NaN where unsampled. Found only when asked for. */
  residuals(): Float64Array;
  /** The MSE for an area that lies as far from the mean as its own sample suggests (Longford 1999, section 3.2). */
  conditionalMse?(): Float64Array;
  /** In a multivariate model: the estimate and its MSE had each quantity been shrunk on its own. */
  univariate?(): { estimate: Float64Array; mse: Float64Array };
  /** The between-area variance or matrix of some areas, drawn with replacement: the bootstrap of a model-free fit. */
  resampledVariance?(areas: readonly number[]): number[] | undefined;
  /** True values and a sample drawn from the fitted model, for the parametric bootstrap. */
  draw?(random: Random): { truth: Float64Array; sample: Sample };
  /** For a transformed model: the fit on its own scale, where the bootstrap runs. */
  latent?: { fit: Fit; refit(sample: Sample): Fit };
}

/** What a model may be given besides the sample. Anything else is refused by name before it is called. */
export type Ingredient = "covariates" | "neighbours" | "companions" | "transform" | "known parameters";

export interface Model {
  /** For sentences: "the Fay–Herriot model". */
  title: string;
  takes: readonly Ingredient[];
  fits: readonly FitName[];
  /** For a model that is slow to fit: the most bootstrap samples that take no more than some minutes. */
  mostResamples?(areas: number): number;
  fit(input: ModelInput, settings: ModelSettings): Fit;
}
