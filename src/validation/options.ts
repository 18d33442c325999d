import type { TableData } from "../io/table/memory.js";
import { mention, prefixed, respelt } from "../messages/mentions.js";
import {
  column,
  number,
  type Option,
  type OptionsOf,
  optionError,
  type Resolved,
  toggle,
  withDefault,
} from "../options/declare.js";
import { tableFile } from "../options/files.js";
import { areaTableOptions, everyShapeOptions, frameOptions, keyColumns, recordOptions } from "../options/input.js";
import { levelValue } from "../options/levels.js";
import { ASSUMED_EFFECTIVE_AREAS } from "./statistics/shared-error.js";
import { DEFAULT_CRITERIA } from "./statistics/verdict.js";

/** A fraction, which may be written as a percentage. */
function fraction(help: string, least: number, most: number): Option<number | string, number | undefined> {
  return {
    placeholder: "X",
    help,
    parse(value, key) {
      const parsed = typeof value === "string" ? (levelValue(value, false) ?? Number(value)) : value;
      if (typeof parsed === "number" && parsed >= least && parsed <= most) return parsed;
      throw optionError(key, value, `a fraction from ${least} to ${most}, or a percentage with its % sign`);
    },
  };
}

/** The standard that a validation must meet. `validationSample` plans for it, and `validate` judges by it. */
export const standardOptions = {
  falseAlarm: withDefault(
    fraction("the chance of failing estimates whose model is right", 0.0001, 0.5),
    DEFAULT_CRITERIA.falseAlarm,
  ),
  shortfall: withDefault(
    fraction("the loss of coverage that matters: 15% means that 95% intervals cover only 80%", 0.01, 0.9),
    DEFAULT_CRITERIA.shortfall,
  ),
  power: withDefault(fraction("the chance of catching that shortfall", 0.5, 0.9999), DEFAULT_CRITERIA.power),
  effectiveAreas: number(
    `how many exactly known areas the model's fit is worth (default: from a shrinkage column, else ${ASSUMED_EFFECTIVE_AREAS})`,
    { min: 1 },
  ),
} as const;

const SHAPE_OPTIONS = { ...everyShapeOptions, ...recordOptions, ...areaTableOptions };
export const SHAPE_OPTION_NAMES = Object.keys(SHAPE_OPTIONS);

/** Rewords a message for the validation file, so that `weight` becomes `againstWeight`, and so on. */
export function withAgainstOptions(message: string): string {
  return respelt(message, (found) =>
    SHAPE_OPTION_NAMES.includes(found.key)
      ? `\`${prefixed("against", found.key)}${found.value === undefined ? "" : `: ${found.value}`}\``
      : undefined,
  );
}

type Against<D> = { readonly [Name in keyof D & string as `against${Capitalize<Name>}`]: D[Name] };

/** The same options for the validation file, each with `against` before its name. */
function against<D extends Record<string, { help: string }>>(options: D): Against<D> {
  return Object.fromEntries(
    Object.entries(options).map(([name, option]) => [
      prefixed("against", name),
      { ...option, help: withAgainstOptions(option.help) },
    ]),
  ) as Against<D>;
}

const candidate: Option<readonly TableData[]> = {
  placeholder: "FILE",
  help: "another model's estimates, laid out like FILE, to compare on the same sample; may be repeated",
  file: "table",
  repeatable: true,
  parse(value, key) {
    const isTable = (item: unknown): boolean =>
      typeof item === "object" &&
      item !== null &&
      ("scan" in item || Object.values(item).every((part) => typeof part === "object"));
    if (Array.isArray(value) && value.every(isTable)) return value;
    throw optionError(key, value, "a list of tables, such as [second.areas, third.areas]");
  },
};

const { variance, cv, cvPercent, moe, lower, upper, moeLevel, long } = areaTableOptions;

const estimatesOptions = {
  area: keyColumns("the column of area codes (default: area)"),
  estimate: column("the estimates to be checked (default: estimate)"),
  se: column("their standard errors, or root MSEs (default: se)"),
  variance: { ...variance, help: "instead, their MSEs" },
  cv: { ...cv, help: "instead, their coefficients of variation, as fractions" },
  cvPercent,
  moe: { ...moe, help: "instead, their margins of error" },
  lower: { ...lower, help: "instead, their lower confidence limits" },
  upper: { ...upper, help: "their upper confidence limits" },
  moeLevel,
  long,
  by: column("what tells apart several rows for one area (default: component, if there is such a column)"),
  where: {
    ...everyShapeOptions.where,
    help: "use only these rows; also COL!=VALUE, COL=PREFIX*, COL=LOW..HIGH and COL>=X",
  },
  missing: { ...everyShapeOptions.missing, help: "codes for a missing estimate, such as -999" },
  percent: everyShapeOptions.percent,
  keepTotals: everyShapeOptions.keepTotals,
  keepCodes: everyShapeOptions.keepCodes,
  group: column(
    `also judge each group of areas in this column, of ${mention("frame")}, FILE or an ${mention("against")} area table`,
  ),
  frame: tableFile(`a table of areas in which to look up ${mention("group")}`),
  frameArea: frameOptions.frameArea,
} as const;

const againstOptions = {
  against: tableFile("the independent sample: direct estimates by area, or respondents' records"),
  ...against({
    ...everyShapeOptions,
    area: keyColumns("its column of area codes (default: as for FILE, else area)"),
    by: column("its subpopulations (default: component, if an area table has such a column)"),
    percent: toggle(
      `its rates are percentages; ${mention("percent", false)} if they are proportions (default: as for FILE)`,
    ),
  }),
} as const;

const againstTableOptions = against({
  ...areaTableOptions,
  estimate: column("each area's direct estimate (default: estimate)"),
  se: column("its standard error (default: se)"),
});

const againstRecordOptions = against({
  ...recordOptions,
  value: { ...recordOptions.value, help: "the outcome" },
  strata: keyColumns(`strata (default: with ${mention("fpc")}, the areas)`),
});

const followUpOptions = {
  candidate,
  merge: toggle("fold the validation data into final estimates, which are then no longer independently validated"),
} as const;

export const validateGroups = {
  "The estimates (FILE)": estimatesOptions,
  [`The validation sample (${mention("against")})`]: againstOptions,
  "If it has one row per area": againstTableOptions,
  "If it has one row per respondent": againstRecordOptions,
  Verdict: standardOptions,
  Afterwards: followUpOptions,
} as const;

export const validateOptions = {
  ...estimatesOptions,
  ...againstOptions,
  ...againstTableOptions,
  ...againstRecordOptions,
  ...standardOptions,
  ...followUpOptions,
} as const;

/** The options of `validate`. */
export type ValidateOptions = OptionsOf<typeof validateOptions>;
export type ResolvedValidateOptions = Resolved<typeof validateOptions>;
