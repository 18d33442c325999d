import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { dividesByLine, indicatorNamed, indicatorsOf, usesLine } from "../survey/indicators/indicators.js";
import { isRelative, lineOf, linesOf } from "../survey/indicators/line.js";
import { Combination } from "./combination.js";
import { column, distinctList, type Option, optionError, plainNumber, type Resolved } from "./declare.js";

function line(help: string): Option<number | string> {
  return {
    placeholder: "X|COL|P%median",
    help,
    parse(value, key) {
      const plain = plainNumber(value);
      if (plain !== undefined) return plain;
      const found = typeof value === "string" ? lineOf(value) : undefined;
      const isUsable = isRelative(found)
        ? found.shareOfMedian > 0
        : typeof value === "string" && !/^[\s\d,.%+-]*$|\d\W*median$/i.test(value);
      if (isUsable) return String(value);
      throw optionError(
        key,
        value,
        "a number with a decimal point, a column, or a share of the median as in 60%median",
      );
    },
  };
}

export const indicatorOptions = {
  indicator: distinctList(
    "NAME[,NAME]",
    "what to estimate: mean (default), rate, total, ratio, gap, severity, gini, median, or quantile:P such as quantile:0.1",
    (name): string => indicatorNamed(name, false).name,
  ),
  below: line(
    "the line for a rate of values strictly below it, or for a gap: a number, a column, or a share of the national median such as 60%median",
  ),
  above: line("the same, for a rate of values strictly above the line"),
  persons: column("how many people each record stands for; indicators are then of people, not of households"),
} as const;

type IndicatorOptions = Resolved<typeof indicatorOptions> & { equals?: unknown; denominator?: string };

/** For a file of records: each indicator has what it needs, and nothing is given that none of them uses. */
export function checkIndicatorOptions(options: IndicatorOptions): void {
  const check = new Combination(options);
  const indicators = indicatorsOf(options);
  const missing = (name: string, needs: string): AreawiseError =>
    new AreawiseError("missing-option", `${mention("indicator", name)} needs ${needs}.`);
  for (const indicator of indicators) {
    const { name, title } = indicator;
    if (name === "ratio" && options.denominator === undefined)
      throw missing(
        name,
        `${mention("denominator", "COL")}, the column by whose total that of ${mention("value")} is divided`,
      );
    if (name === "rate" && check.given("equals", "below", "above").length === 0)
      throw missing(name, `${mention("below")}, ${mention("above")} or ${mention("equals")}, to say who is counted`);
    if (options.equals !== undefined && (indicator.kind === "ordered" || dividesByLine(indicator))) {
      throw new AreawiseError(
        "unsupported-combination",
        `${mention("equals")} makes every value a yes or a no, and a ${title} needs the numbers themselves. Leave one out.`,
      );
    }
    if (!dividesByLine(indicator)) continue;
    if (options.below === undefined)
      throw missing(name, `a poverty line, such as ${mention("below", 1400)} or ${mention("below", "60%median")}`);
    check.excludes(["above"], ["indicator"], `the ${title} is measured below one line`);
    if (typeof options.below === "number" && options.below <= 0)
      throw optionError("below", options.below, `a line above 0, since the ${title} is a share of it`);
  }
  check.onlyIf(
    ["denominator"],
    indicators.some(({ name }) => name === "ratio"),
    `with ${mention("indicator", "ratio")}`,
  );
  check.onlyIf(
    ["below", "above"],
    indicators.some(usesLine),
    `with ${mention("indicator")} rate, total, gap or severity`,
  );
  requireLinesInOrder(options);
}

/** What the options of a model ask of the indicators. */
export function checkModelledIndicators(
  options: IndicatorOptions &
    Partial<Record<"contrast" | "mean" | "betweenVariance" | "benchmark" | "group" | "population" | "census", unknown>>,
): void {
  const check = new Combination(options);
  const indicators = indicatorsOf(options);
  const ofOne = `with one ${mention("indicator")}`;
  check.onlyIf(["contrast", "mean", "betweenVariance"], indicators.length === 1, ofOne);
  check.onlyIf(["benchmark"], indicators.length === 1 || options.benchmark === "direct", `${ofOne}, or as direct`);
  if (indicators.some(({ overAreas }) => overAreas === "mean"))
    check.needs(["group"], ["population", "census"], "a group's areas are averaged by population");
  const apart = indicators.find(({ overAreas }) => overAreas === "neither");
  if (apart === undefined) return;
  const why = `a larger area's ${apart.title} does not follow from those of its areas`;
  check.excludes(["benchmark"], ["indicator"], why);
  if (indicators.every(({ overAreas }) => overAreas === "neither")) check.excludes(["group"], ["indicator"], why);
}

function requireLinesInOrder(options: IndicatorOptions): void {
  const { below, above } = linesOf(options);
  const isCrossed =
    (typeof below === "number" && typeof above === "number" && above >= below) ||
    (isRelative(below) && isRelative(above) && above.shareOfMedian >= below.shareOfMedian);
  if (!isCrossed) return;
  throw new AreawiseError(
    "invalid-option",
    `No value is both above ${options.above} and below ${options.below}. Swap ${mention("above")} and ${mention("below")}.`,
  );
}
