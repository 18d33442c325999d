import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { composite } from "./area/composite/model.js";
import { direct } from "./area/direct.js";
import { fayHerriot } from "./area/fay-herriot/model.js";
import { hierarchical } from "./area/hierarchical/model.js";
import { logitModel } from "./area/logit/model.js";
import { nonparametric } from "./area/nonparametric/model.js";
import { spatial } from "./area/spatial/model.js";
import { METHODS, type MethodName } from "./methods.js";
import type { Feature, Model, ModelInput, ModelSettings } from "./model.js";
import { raoYu } from "./temporal/model.js";
import { unitHierarchical } from "./unit/hierarchical/model.js";
import { nestedError } from "./unit/nested-error.js";

/** Every model, under its name for `method`. The choice of `auto`, the help, the simulation and the page all read this. */
const models = {
  direct,
  composite,
  "fay-herriot": fayHerriot,
  logit: logitModel,
  spatial,
  nonparametric,
  hierarchical,
  "nested-error": nestedError,
  temporal: raoYu,
} satisfies Record<MethodName, Model>;

export { METHODS, type MethodName };

/** Given a census, the hierarchical model is the one of its units. */
export function modelOf(method: MethodName, input?: ModelInput): Model {
  return method === "hierarchical" && input?.microdata ? unitHierarchical : models[method];
}

/** Whether a choice of sampling variances would change nothing, because the counts themselves are modelled. */
export function ignoresVariances(method: MethodName, { transform }: ModelSettings, isBinomial: boolean): boolean {
  return isBinomial && (transform !== undefined || modelOf(method).worksOnCounts);
}

const OPTIONS_OF: Record<Feature, string> = {
  covariates: mention("covariates"),
  neighbours: mention("neighbours"),
  companions: `${mention("by")}, ${mention("auxiliary")} or several ${mention("value")} columns`,
  records: mention("census"),
  transform: mention("transform"),
  units: mention("units"),
  "noisy covariates": mention("covariates", "COL:SE_COL"),
  rounds: mention("period"),
  mixture: mention("effects", "mixture"),
  "known parameters": `${mention("mean")} or ${mention("betweenVariance")}`,
};

/** Neighbours are left out, since any model's residuals can be checked against them, and so are units, which draw a warning. */
export function featuresOf({ design, companions, microdata, rounds }: ModelInput, settings: ModelSettings): Feature[] {
  const features: Feature[] = [];
  if (design.columns.length > 1) features.push("covariates");
  if (design.errors) features.push("noisy covariates");
  if (rounds) features.push("rounds");
  if (settings.effects) features.push("mixture");
  if (microdata) features.push("records");
  if (companions) features.push("companions");
  if (settings.transform) features.push("transform");
  if (settings.mean ?? settings.betweenVariance) features.push("known parameters");
  return features;
}

/** The methods that can use all of these. */
export function methodsTaking(features: readonly Feature[]): MethodName[] {
  // A model of the records can do nothing without them.
  const isOpen = ({ takes }: Model): boolean => takes.includes("records") === features.includes("records");
  return METHODS.filter(
    (method) => isOpen(modelOf(method)) && features.every((feature) => modelOf(method).takes.includes(feature)),
  );
}

/** Refuses, by name, whatever the method would otherwise have to ignore. */
export function requireSupport(method: MethodName, input: ModelInput, settings: ModelSettings): void {
  const model = modelOf(method, input);
  if (model.takes.includes("records") && !input.microdata)
    throw refusal(
      `${mention("method", method)} needs the respondents' records, which only estimate and decide give it. Name another method.`,
    );
  const features = featuresOf(input, settings);
  const unusable = features.find((feature) => !model.takes.includes(feature));
  if (unusable) throw featureRefusal(method, unusable, features, input);
  if (settings.fit && !model.fits.includes(settings.fit)) {
    const cure =
      model.fits.length > 0
        ? `Choose ${model.fits.join(" or ")}.`
        : `Leave ${mention("fit")} out, or use ${mention("method", input.microdata ? "nested-error" : "fay-herriot")}.`;
    throw refusal(`${mention("method", method)} has no ${mention("fit", settings.fit)}. ${cure}`);
  }
  if (settings.fit && settings.betweenVariance)
    throw refusal(
      `${mention("fit")} estimates the variance that ${mention("betweenVariance")} holds fixed. Leave one out.`,
    );
  if (settings.mean && features.includes("covariates"))
    throw refusal(
      `${mention("mean")} gives all areas one mean, so ${mention("covariates")} could add nothing. Leave one out.`,
    );
  if (settings.transform && features.includes("known parameters")) {
    throw refusal(
      `${mention("mean")} and ${mention("betweenVariance")} are on the data's own scale, so they cannot go with ${mention("transform")}. Leave one out.`,
    );
  }
  if (method === "temporal" && !input.rounds) {
    const message = `${mention("method", method)} needs several rounds of a survey, which estimate and decide take with ${mention("period", "COL")}.`;
    throw new AreawiseError("missing-option", message);
  }
  if (method === "spatial" && !input.neighbours) {
    throw new AreawiseError(
      "missing-option",
      `${mention("method", method)} needs to know which areas border which. Add ${mention("neighbours", "FILE")} or ${mention("map", "FILE")}.`,
    );
  }
}

function featureRefusal(method: MethodName, unusable: Feature, features: Feature[], input: ModelInput): AreawiseError {
  const able = methodsTaking(features).filter(
    (name) => (input.neighbours || name !== "spatial") && (input.rounds || name !== "temporal"),
  );
  if (able.length > 0)
    return refusal(
      `${mention("method", method)} cannot use ${OPTIONS_OF[unusable]}. Leave that out, or use ${able.map((name) => mention("method", name)).join(" or ")}.`,
    );
  const cure =
    features.includes("covariates") && features.includes("companions")
      ? `Pass numeric covariates as ${mention("auxiliary")}, or pick one subpopulation with ${mention("where")}.`
      : "Leave one out.";
  return refusal(`No model takes ${features.map((feature) => OPTIONS_OF[feature]).join(" together with ")}. ${cure}`);
}

function refusal(message: string): AreawiseError {
  return new AreawiseError("unsupported-combination", message);
}
