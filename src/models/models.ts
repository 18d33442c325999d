import { AreawiseError } from "../messages/errors.js";
import { composite } from "./area/composite/model.js";
import { direct } from "./area/direct.js";
import { fayHerriot } from "./area/fay-herriot/model.js";
import { logitModel } from "./area/logit/model.js";
import { nonparametric } from "./area/nonparametric/model.js";
import { spatial } from "./area/spatial/model.js";
import type { Ingredient, Model, ModelInput, ModelSettings } from "./model.js";

/** Every model, under its name for `--method`. */
export const models = {
  direct,
  composite,
  "fay-herriot": fayHerriot,
  logit: logitModel,
  spatial,
  nonparametric,
} satisfies Record<string, Model>;

export type MethodName = keyof typeof models;
export const METHODS = Object.keys(models) as MethodName[];

const FLAGS: Record<Ingredient, string> = {
  covariates: "--covariates",
  neighbours: "--neighbours",
  companions: "--by, --auxiliary or several --value columns",
  transform: "--transform",
  "known parameters": "--mean or --between-variance",
};

/** Neighbours are left out: any model's residuals can be checked against them. */
function ingredientsOf({ design, companions }: ModelInput, settings: ModelSettings): Ingredient[] {
  const present: [Ingredient, unknown][] = [
    ["covariates", design.columns.length > 1],
    ["companions", companions],
    ["transform", settings.transform],
    ["known parameters", settings.mean ?? settings.betweenVariance],
  ];
  return present.filter(([, given]) => given).map(([ingredient]) => ingredient);
}

function methodsTaking(ingredients: readonly Ingredient[]): MethodName[] {
  return METHODS.filter((method) => ingredients.every((ingredient) => models[method].takes.includes(ingredient)));
}

/** Refuses, by name, whatever the method would otherwise have to ignore. */
export function requireSupport(method: MethodName, input: ModelInput, settings: ModelSettings): void {
  const model: Model = models[method];
  const ingredients = ingredientsOf(input, settings);
  const able = methodsTaking(ingredients).filter((name) => name !== "spatial" || input.neighbours);
  const unusable = ingredients.find((ingredient) => !model.takes.includes(ingredient));
  if (able.length === 0) {
    const cure =
      ingredients.includes("covariates") && ingredients.includes("companions")
        ? "Pass numeric covariates as --auxiliary, or pick one subpopulation with --where."
        : "Leave one out.";
    throw refusal(
      `No model takes ${ingredients.map((ingredient) => FLAGS[ingredient]).join(" together with ")}. ${cure}`,
    );
  }
  if (unusable)
    throw refusal(
      `--method ${method} cannot use ${FLAGS[unusable]}. Leave that out, or use --method ${able.join(" or ")}.`,
    );
  if (settings.fit && !model.fits.includes(settings.fit)) {
    const cure =
      model.fits.length > 0 ? `Choose ${model.fits.join(" or ")}.` : "Leave --fit out, or use --method fay-herriot.";
    throw refusal(`--method ${method} has no --fit ${settings.fit}. ${cure}`);
  }
  if (settings.fit && settings.betweenVariance)
    throw refusal("--fit estimates the variance that --between-variance holds fixed. Leave one out.");
  if (settings.mean && ingredients.includes("covariates"))
    throw refusal("--mean gives all areas one mean, so --covariates could add nothing. Leave one out.");
  if (settings.transform && ingredients.includes("known parameters")) {
    throw refusal(
      "--mean and --between-variance are on the data's own scale, so they cannot go with --transform. Leave one out.",
    );
  }
  if (model.takes.includes("neighbours") && !input.neighbours) {
    throw new AreawiseError(
      "missing-option",
      `--method ${method} needs to know which areas border which. Add --neighbours FILE or --map FILE.`,
    );
  }
}

function refusal(message: string): AreawiseError {
  return new AreawiseError("unsupported-combination", message);
}
