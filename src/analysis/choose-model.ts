import { mention } from "../messages/mentions.js";
import { likenessOfNeighbours, MOST_AREAS_UNASKED } from "../models/area/spatial/requirements.js";
import { fitAndPredict, residualsOf } from "../models/fit.js";
import type { ModelInput, ModelSettings } from "../models/model.js";
import { featuresOf, type MethodName, modelOf, requireSupport } from "../models/models.js";
import { median } from "../numerics/vectors.js";

export interface MethodChoice {
  method: MethodName;
  reason: string;
}

/** Options that point `auto` toward a model just by being given. */
export interface StatedOptions {
  /** The user chose how to find the sampling variances, which only the normal models use. */
  variances?: boolean;
  /** The user gave a table of neighbours, rather than a map that may be there only to be drawn. */
  neighbours?: boolean;
  /** The user asked for the bootstrap, which is for models whose parameters are plugged in. */
  bootstrap?: boolean;
  /** The choice is to be that of version 0.1, which had no hierarchical model. */
  earlierDefaults?: boolean;
}

export function statedOptionsOf(options: {
  variances?: string;
  neighbours?: unknown;
  mse?: string;
  defaults?: string;
}): StatedOptions {
  return {
    variances: options.variances !== undefined,
    neighbours: options.neighbours !== undefined,
    bootstrap: options.mse === "bootstrap",
    earlierDefaults: options.defaults === "0.1",
  };
}

/** The spatial model is normal, which suits counts only where a typical area expects this many of each answer. */
const ENOUGH_ANSWERS = 5;

/** What `method: "auto"` picks: the model that uses everything given, and keeps rates within their bounds if it can. */
export function chooseMethod(input: ModelInput, settings: ModelSettings, stated: StatedOptions = {}): MethodChoice {
  if (input.microdata) {
    return settings.fit
      ? { method: "nested-error", reason: `there is a census, and ${mention("fit")} asks for estimated variances` }
      : { method: "hierarchical", reason: "there is a census, whose units it predicts" };
  }
  if (servesHierarchical(input, settings, stated)) {
    const reason = "its intervals allow for all that the sample leaves uncertain";
    return { method: "hierarchical", reason };
  }
  if (input.rounds)
    return { method: "temporal", reason: "there are several rounds, and other options ask for a classical model" };
  const plain = withoutNeighbours(input, settings, stated);
  const { neighbours } = input;
  const spatial = modelOf("spatial");
  const couldBeSpatial =
    featuresOf(input, settings).every((feature) => spatial.takes.includes(feature)) &&
    (!settings.fit || spatial.fits.includes(settings.fit));
  if (!neighbours || !couldBeSpatial) return plain;
  if (stated.neighbours) return { method: "spatial", reason: "a table of neighbours is given" };
  const despiteMap = (why: string): MethodChoice => ({ ...plain, reason: `${plain.reason} (${why})` });
  if (input.sample.estimate.length > MOST_AREAS_UNASKED)
    return despiteMap("the map has too many areas for the spatial model");
  if (hasFewAnswers(input)) return despiteMap("the samples are too small for the spatial model");
  requireSupport(plain.method, input, settings);
  const likeness = likenessOfNeighbours(residualsOf(fitAndPredict(modelOf(plain.method), input, settings)), neighbours);
  if (likeness === undefined) return despiteMap("neighbours on the map are not clearly alike");
  return {
    method: "spatial",
    reason: `neighbours on the map are alike (Moran's I of the residuals is ${likeness.toFixed(2)})`,
  };
}

/** It serves unless the user gave something that only another model can use. */
function servesHierarchical(input: ModelInput, settings: ModelSettings, stated: StatedOptions): boolean {
  const { takes } = modelOf("hierarchical");
  const isForOthers = settings.fit || stated.variances || stated.bootstrap || stated.earlierDefaults;
  return !isForOthers && featuresOf(input, settings).every((feature) => takes.includes(feature));
}

function withoutNeighbours(input: ModelInput, settings: ModelSettings, stated: StatedOptions): MethodChoice {
  const hasCovariates = input.design.columns.length > 1;
  if (input.companions)
    return { method: "composite", reason: "each area has several related quantities, which sharpen one another" };
  if (settings.mean || settings.betweenVariance) {
    return { method: hasCovariates || settings.fit ? "fay-herriot" : "composite", reason: "some parameters are given" };
  }
  const asksForNormal =
    input.design.errors ||
    settings.transform ||
    stated.variances ||
    (settings.fit && !modelOf("logit").fits.includes(settings.fit));
  if (input.sample.binomial && !asksForNormal)
    return { method: "logit", reason: "the outcome is a rate of yes-or-no answers" };
  const reason = input.sample.binomial
    ? `${mention("transform")}, ${mention("variances")} or ${mention("fit")} asks for a normal model`
    : "the areas have estimates with sampling variances";
  return { method: "fay-herriot", reason: hasCovariates ? `${reason}, and there are covariates` : reason };
}

function hasFewAnswers({ sample: { binomial, estimate, size, rateScale = 1 } }: ModelInput): boolean {
  if (!binomial || !size) return false;
  return (
    median(estimate.map((value, area) => (size[area] * Math.min(value, rateScale - value)) / rateScale)) <
    ENOUGH_ANSWERS
  );
}
