import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { Combination } from "./combination.js";
import {
  choice,
  column,
  list,
  number,
  type Option,
  optionError,
  type Resolved,
  repeated,
  text,
  toggle,
} from "./declare.js";
import { boundariesFile, tableFile } from "./files.js";
import { checkIndicatorOptions, indicatorOptions } from "./indicators.js";

type Answer = string | number | boolean;

/** One answer stays text rather than a list of one, as stored results have it. */
const equals: Option<Answer | readonly Answer[], string | string[] | undefined> = {
  placeholder: "TEXT",
  help: "make a rate: the share of respondents whose value is this; repeat it for several answers",
  repeatable: true,
  parse(value, key) {
    const answers = [value]
      .flat()
      .map((one) =>
        text("TEXT", "").parse(typeof one === "number" || typeof one === "boolean" ? String(one) : one, key),
      );
    if (answers.length === 0) throw optionError(key, value, "one or more answers");
    return answers.length === 1 ? answers[0] : answers;
  },
};

/** One column, or several that together make a key. A program may give them as an array. */
export function keyColumns(help: string): Option<string | readonly string[], string | undefined> {
  const one = column(help);
  return {
    placeholder: one.placeholder,
    help,
    parse: (value, key) =>
      one.parse(
        [value]
          .flat()
          .map((name) => one.parse(name, key))
          .join(","),
        key,
      ),
  };
}

const moeLevel: Option<90 | 95 | 99> = {
  placeholder: "90|95|99",
  help: `the confidence level of ${mention("moe")}, or of ${mention("lower")} and ${mention("upper")}; it is never guessed`,
  parse(value, key) {
    const found = ([90, 95, 99] as const).find((percent) => String(value).replace("%", "") === String(percent));
    if (found === undefined) throw optionError(key, value, "90, 95 or 99");
    return found;
  },
};

export const everyShapeOptions = {
  area: keyColumns("the column of area codes, or several as COL,COL, such as region,district"),
  by: column("estimate each subpopulation in this column, jointly"),
  where: repeated(
    "COL=VALUE",
    "use only these rows; also COL!=VALUE, COL=PREFIX*, COL=LOW..HIGH and COL>=X. On records it is a domain",
  ),
  missing: list("CODE[,CODE]", "the survey's own codes for a missing outcome, such as 98,99"),
  percent: toggle("rates are percentages, in and out, rather than proportions"),
  denominator: column(
    `on records, what ${mention("indicator", "ratio")} divides by; in a table of areas, the total of which the estimate counts a part`,
  ),
  keepTotals: toggle("rows that look like totals are areas after all"),
  keepCodes: toggle("take codes as they stand, even NA as an area or 9998 as a value"),
} as const;

export const recordOptions = {
  value: list("COL[,COL]", "the outcome; several are estimated jointly"),
  equals,
  ...indicatorOptions,
  weight: column("sampling weights"),
  strata: keyColumns("strata"),
  cluster: column("clusters (primary sampling units), taken as nested in strata"),
  fpc: column("each stratum's number of population clusters, or its sampling fraction"),
  lookup: tableFile("a table whose columns are added to each record, such as each cluster's district"),
  lookupBy: keyColumns(
    `what joins the records to ${mention("lookup")}; COL:NAME if it has another name there (default: ${mention("cluster")})`,
  ),
  loneCluster: choice(
    ["centre", "certainty", "average", "fail"],
    "what to do with a stratum of one cluster (default: centre, with a warning)",
  ),
  replicates: list("PREFIX*", "replicate weights: the columns that begin so, or a list of columns"),
  replicateType: choice(
    ["jk1", "brr", "fay", "bootstrap", "acs", "sdr"],
    "how the replicates were made; acs and sdr are successive differences",
  ),
  replicateScale: number("instead of a type, what multiplies the replicates' sum of squares", { above: 0 }),
  fayRho: number(`Fay's coefficient, for ${mention("replicateType", "fay")}`, { min: 0, below: 1 }),
} as const;

export const areaTableOptions = {
  estimate: column("each area's direct estimate"),
  se: column("its standard error"),
  variance: column("its sampling variance"),
  cv: column("its coefficient of variation, as a fraction"),
  cvPercent: toggle(`${mention("cv")} is in percent`),
  moe: column("its margin of error"),
  lower: column("its lower confidence limit"),
  upper: column("its upper confidence limit"),
  moeLevel,
  denominatorMoe: column("the denominator's margin of error"),
  size: column(`the sample size; with ${mention("estimate")} alone, the estimate is a rate`),
  count: column(`instead of an estimate, how many of ${mention("size")} said yes`),
  zeroIsExact: toggle("a standard error of 0 means a complete count, not a sample with equal answers"),
  long: text("NAME_COL:VALUE_COL", "the file has a row for each area and measure; the measures become columns"),
} as const;

export const frameOptions = {
  frame: tableFile("a table of every area, sampled or not, where the columns below are looked up"),
  frameArea: keyColumns(`the frame's column of area codes (default: the same as ${mention("area")})`),
  frameWhere: repeated("COL=VALUE", "use only these rows of the frame"),
  label: column("the areas' names"),
  units: column(
    "how many people, households or other units each area has for the survey to draw from; the estimates are then of their own rate or mean",
  ),
  population: column("the areas' populations"),
  covariates: list(
    "COL[,COL]",
    "what predicts the outcome; columns of text are categories, and COL:SE_COL is an estimate with its standard error",
  ),
  auxiliary: list("COL[:SE_COL]", "related estimates with their standard errors, or exact values"),
  neighbours: tableFile("the neighbouring areas: pairs in a table's first two columns, a square matrix, or a GAL file"),
  map: boundariesFile("the areas' boundaries: GeoJSON, TopoJSON or a zipped shapefile"),
  mapKey: text("NAME", "the map's property that holds the area codes (default: the one that matches)"),
  mapLayer: text("NAME", "the map's layer, if it has several"),
} as const;

/** The options that say what the main file holds: one row for each respondent, or one for each area. */
export type ShapeOptions = Resolved<typeof everyShapeOptions & typeof recordOptions & typeof areaTableOptions>;
export type InputOptions = ShapeOptions & Resolved<typeof frameOptions>;

export function checkShapeOptions(options: ShapeOptions): void {
  const check = new Combination(options);
  if (options.area === undefined)
    throw new AreawiseError("missing-option", `Say which column holds the area codes, with ${mention("area", "COL")}.`);
  if (check.given("value", "estimate", "count").length === 0) {
    throw new AreawiseError(
      "missing-option",
      `Say what the file holds. For one row per respondent give ${mention("value", "COL")}; for one row per area give ${mention("estimate", "COL")} with ${mention("se", "COL")}, or ${mention("count", "COL")} with ${mention("size", "COL")}.`,
    );
  }
  const recordKeys = Object.keys(recordOptions) as (keyof typeof recordOptions)[];
  const areaTableKeys = Object.keys(areaTableOptions) as (keyof typeof areaTableOptions)[];
  const precisions = ["se", "variance", "cv", "moe", "lower"] as const;
  check.excludes(
    recordKeys,
    areaTableKeys,
    "the first is for one row per respondent, and the second for one row per area",
  );
  check.needs(["lower"], ["upper"]);
  check.needs(["upper"], ["lower"]);
  check.excludes(
    ["count"],
    ["estimate", "denominator", ...precisions],
    "counts give their own estimates and variances",
  );
  check.excludes([...precisions], [...precisions], "each says how precise the estimates are");
  check.excludes(["equals"], ["below", "above"], "each makes a rate of the outcome");
  check.excludes(
    ["replicates"],
    ["strata", "cluster", "fpc", "loneCluster"],
    "replicate weights already hold the design",
  );
  check.excludes(["replicateType"], ["replicateScale"], "the type sets the scale");
  check.needs(["estimate"], [...precisions, "size"], "a model must know how precise each estimate is");
  check.needs(["count"], ["size"]);
  check.needs(
    ["moe", "lower", "denominatorMoe"],
    ["moeLevel"],
    "90 for the American Community Survey, 95 for most other publishers",
  );
  check.needs(["moeLevel"], ["moe", "lower", "denominatorMoe"]);
  check.needs(["denominatorMoe"], ["denominator"]);
  check.needs(["denominatorMoe"], [...precisions], "the count needs its own margin too");
  check.needs(["lookupBy"], ["lookup"]);
  check.needs(["lookup"], ["lookupBy", "cluster"], "it must know which column joins the two files");
  check.needs(["cvPercent"], ["cv"]);
  check.needs(["zeroIsExact"], [...precisions]);
  check.needs(["replicates"], ["replicateType", "replicateScale"]);
  check.needs(["replicates"], ["weight"], "the full-sample weights give the estimates");
  check.needs(["replicateType", "replicateScale"], ["replicates"]);
  check.onlyIf(["fayRho"], options.replicateType === "fay", `with ${mention("replicateType", "fay")}`);
  if (options.replicateType === "fay")
    check.needs(["replicateType"], ["fayRho"], "see the survey's documentation; it is often 0.5");
  if (options.value) checkIndicatorOptions(options);
}

export function checkInputOptions(options: InputOptions): void {
  checkShapeOptions(options);
  const check = new Combination(options);
  check.needs(["frameArea", "frameWhere"], ["frame"]);
  check.needs(["mapKey", "mapLayer"], ["map"]);
}
