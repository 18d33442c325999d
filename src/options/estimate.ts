import { mention } from "../messages/mentions.js";
import { METHODS } from "../models/methods.js";
import { VARIANCE_CHOICES } from "../survey/direct/variances.js";
import { censusOptions, checkCensusOptions } from "./census.js";
import { Combination } from "./combination.js";
import {
  choice,
  column,
  distinctList,
  number,
  numbers,
  type OptionsOf,
  type Resolved,
  repeated,
  withDefault,
} from "./declare.js";
import { checkModelledIndicators } from "./indicators.js";
import { areaTableOptions, checkInputOptions, everyShapeOptions, frameOptions, recordOptions } from "./input.js";
import { level, levelColumn, range } from "./levels.js";
import { checkRoundOptions, roundOptions } from "./rounds.js";
import { wordingOptions } from "./wording.js";

export const seed = withDefault(number("for all that is random", { whole: true, min: 0 }), 1);

export const AREA_TRANSFORMS = ["log", "logit", "arcsine"] as const;

export const methodOptions = {
  method: withDefault(choice(["auto", ...METHODS], "the model"), "auto"),
  defaults: choice(
    ["current", "0.1"],
    "0.1 leaves to that version each choice that is left to areawise, as when a result stored by it is run again",
  ),
  fit: choice(
    ["reml", "ml", "moment", "adjusted"],
    "how the between-area variance is found (default: reml, and adjusted where that gives 0 and for logit)",
  ),
  transform: choice(
    [...AREA_TRANSFORMS, "none", "box-cox"],
    "the model's scale. The Fay–Herriot and spatial models take the first three. A unit-level model takes log and the last two, and by default the data choose",
  ),
  effects: choice(
    ["normal", "mixture"],
    "in the hierarchical model, a mixture lets a few areas stand far apart from the rest (default: normal)",
  ),
  variances: choice(
    VARIANCE_CHOICES,
    `the sampling variances that the model uses (default: direct where they are given and for ${mention("method", "direct")}, else pool-small)`,
  ),
  truncate: range(`the limits of ${mention("variances", "truncated")}, as proportions (default: 0.25..0.75)`, {
    above: 0,
    below: 1,
  }),
  mean: numbers("hold the areas' mean at this; one for each component"),
  betweenVariance: numbers("hold the between-area variance at this; for several components, the matrix by rows"),
  contrast: repeated("NAME=FORMULA", "also estimate a combination of components, such as gap=female-male"),
  mse: withDefault(
    choice(["analytic", "bootstrap"], "the bootstrap corrects the standard errors for estimated parameters"),
    "analytic",
  ),
  resamples: number("how many bootstrap samples (default: 400)", { whole: true, min: 20, max: 100_000 }),
  level: withDefault(number("the intervals' level, in percent", { min: 50, below: 100 }), 95),
  benchmark: level(
    "X|COL|direct",
    "make the areas' population-weighted mean equal this figure, this column's, or the survey's own",
  ),
  benchmarkBy: column("the regions within which to benchmark"),
  benchmarkMethod: choice(["ratio", "difference"], "move all estimates by one factor (default), or each by its MSE"),
  seed,
} as const;

const groupOption = {
  group: distinctList(
    "COL[,COL]",
    "also estimate the larger areas that these columns name, such as provinces",
    (name) => name,
  ),
} as const;

/** The options, under the headings that the help and the reference show. */
export const estimateGroups = {
  "Every file": everyShapeOptions,
  "One row per respondent": recordOptions,
  "One row per area": areaTableOptions,
  "About the areas": { ...frameOptions, ...groupOption },
  "A census": censusOptions,
  "Several rounds": roundOptions,
  Model: methodOptions,
  "The report's words": wordingOptions,
} as const;

export const estimateOptions = {
  ...everyShapeOptions,
  ...recordOptions,
  ...areaTableOptions,
  ...frameOptions,
  ...groupOption,
  ...censusOptions,
  ...roundOptions,
  ...methodOptions,
  ...wordingOptions,
} as const;

/** The options of `estimate`. */
export type EstimateOptions = OptionsOf<typeof estimateOptions>;
export type ResolvedEstimateOptions = Resolved<typeof estimateOptions>;

export function checkEstimateOptions(options: ResolvedEstimateOptions): void {
  checkInputOptions(options);
  checkRoundOptions(options);
  checkCensusOptions(options);
  checkModelledIndicators(options);
  const check = new Combination(options);
  const { method, benchmark } = options;
  if (options.effects === "mixture") {
    check.excludes(["effects"], ["period", "census"], "the mixture is for a model of the areas in one round");
    check.onlyIf(["effects"], method !== "nested-error", `with ${mention("method", "hierarchical")}`);
  }
  check.onlyIf(["truncate"], options.variances === "truncated", `with ${mention("variances", "truncated")}`);
  check.onlyIf(["resamples"], options.mse === "bootstrap", `with ${mention("mse", "bootstrap")}`);
  check.onlyIf(
    ["neighbours", "auxiliary", "benchmark"],
    method !== "direct",
    `with a ${mention("method")} other than direct`,
  );
  if (options.mse === "bootstrap") {
    check.onlyIf(["mse"], method !== "direct", `with a ${mention("method")} other than direct`);
    check.excludes(["mse"], ["betweenVariance"], "the bootstrap allows for the error in an estimated variance");
  }
  check.needs(["benchmarkBy", "benchmarkMethod"], ["benchmark"]);
  check.needs(["benchmark"], ["population", "census"], "the areas are averaged by population");
  check.excludes(["benchmark"], ["by"], "the populations and figures of the subpopulations are not known");
  check.onlyIf(["benchmark"], (options.value?.length ?? 1) === 1, `with one ${mention("value")} column`);
  check.onlyIf(
    ["benchmarkBy"],
    levelColumn(benchmark) !== undefined,
    `when ${mention("benchmark")} is a column of regional figures, or direct`,
  );
}
