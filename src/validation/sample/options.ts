import { mention } from "../../messages/mentions.js";
import { Combination } from "../../options/combination.js";
import { column, number, type OptionsOf, type Resolved, toggle, withDefault } from "../../options/declare.js";
import { seed } from "../../options/estimate.js";
import { everyShapeOptions } from "../../options/input.js";
import { level } from "../../options/levels.js";
import { standardOptions, validateOptions } from "../options.js";

/** An area with fewer respondents than this counts as thinly sampled. */
export const DEFAULT_THIN = 10;
/** This is the ratio in Dorfman (2018, section 3.3.2). */
export const DEFAULT_NOISE_RATIO = 0.4;

const areaOptions = {
  area: validateOptions.area,
  size: column("each area's respondents in the main survey, 0 if unsampled (default: n)"),
  estimate: level("X|COL", "the estimates or, before the survey, a typical value (default: estimate)"),
  se: level("X|COL", "their standard errors or, before the survey, the one expected (default: se)"),
  population: column("the areas' populations, which cap the local samples (default: population, if there is one)"),
  where: validateOptions.where,
  percent: everyShapeOptions.percent,
  long: validateOptions.long,
  keepTotals: everyShapeOptions.keepTotals,
  keepCodes: everyShapeOptions.keepCodes,
} as const;

const drawOptions = {
  thin: number(
    `draw from the areas with fewer respondents than this (default: ${DEFAULT_THIN}; with ${mention("group")}, all)`,
    {
      above: 0,
    },
  ),
  group: column(
    `draw within each group of areas in this column, of ${mention("frame")} or FILE, in proportion to its size`,
  ),
  frame: validateOptions.frame,
  frameArea: validateOptions.frameArea,
  areas: number(`draw this many areas, and report the power (default: as many as ${mention("power")} needs)`, {
    whole: true,
    min: 1,
  }),
  seed,
} as const;

const localOptions = {
  noiseRatio: number(
    `each local sample's variance, as a multiple of the area's MSE (default: ${DEFAULT_NOISE_RATIO})`,
    {
      min: 0.001,
      max: 1000,
    },
  ),
  interviews: number("instead, this many interviews in each area", { whole: true, min: 2 }),
  unitSd: number("the standard deviation of one respondent's answer (default: from the rate, or direct_se and n)", {
    above: 0,
  }),
  rate: toggle("the outcome is a share of yes-or-no answers (default: if every value could be one)"),
  designEffect: withDefault(number("of the local samples' clustering and weights", { above: 0 }), 1),
  surveySize: number(`the main survey's interviews, if they are not the sum of ${mention("size")}`, {
    whole: true,
    min: 1,
  }),
} as const;

export const validationSampleGroups = {
  "The areas (FILE)": areaOptions,
  "The draw": drawOptions,
  "The local samples": localOptions,
  "What validate must achieve": standardOptions,
} as const;

export const validationSampleOptions = { ...areaOptions, ...drawOptions, ...localOptions, ...standardOptions } as const;

/** The options of `validationSample`. */
export type ValidationSampleOptions = OptionsOf<typeof validationSampleOptions>;
export type ResolvedValidationSampleOptions = Resolved<typeof validationSampleOptions>;

export function checkValidationSampleOptions(options: ResolvedValidationSampleOptions): void {
  const check = new Combination(options);
  check.needs(["frame"], ["group"], "the frame serves only to say which group each area is in");
  check.needs(["frameArea"], ["frame"]);
  check.excludes(["interviews"], ["noiseRatio"], "each sets the local samples' precision");
  check.excludes(["unitSd"], ["rate"], "a rate has its own standard deviation");
}
