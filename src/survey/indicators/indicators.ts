import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { gini } from "./gini.js";
import type { Indicator } from "./indicator.js";
import { mean, rate } from "./mean.js";
import { gap, severity } from "./poverty-gap.js";
import { median, quantile } from "./quantile.js";
import { ratio } from "./ratio.js";
import { headcount, total } from "./total.js";

const INDICATORS: readonly Indicator[] = [
  mean,
  { ...mean, name: "rate", title: "rate" },
  total,
  ratio,
  gap,
  severity,
  gini,
  median,
];

/** With a line, the mean and the total are of whether each unit lies beyond it. The others keep the values. */
const WITH_LINE: readonly Indicator[] = [rate, { ...rate, name: "rate" }, headcount];

/** The indicator that the user names, such as "gap" or "quantile:0.1". */
export function indicatorNamed(name: string, hasLine: boolean): Indicator {
  const typed = name.trim().toLowerCase();
  const found = [...(hasLine ? WITH_LINE : []), ...INDICATORS].find((indicator) => indicator.name === typed);
  if (found) return found;
  if (!/^quantile\b/.test(typed)) {
    const names = INDICATORS.map((indicator) => indicator.name).join(", ");
    throw new AreawiseError(
      "invalid-option",
      `${mention("indicator")} has no ${quoted(name)}. Choose from ${names} and quantile:P, such as quantile:0.1.`,
    );
  }
  const share = Number(/^quantile:(.+)$/.exec(typed)?.[1]);
  if (share > 0 && share < 1) return quantile(share);
  const example = share > 1 && share < 100 ? Number((share / 100).toPrecision(12)) : 0.1;
  throw new AreawiseError(
    "invalid-option",
    `${mention("indicator", name)} needs a share strictly between 0 and 1, as in ${mention("indicator", `quantile:${example}`)}.`,
  );
}

/** The indicators that the options ask for, in their order. By default it is the mean, or with a line the rate. */
export function indicatorsOf(options: {
  indicator?: readonly string[];
  below?: number | string;
  above?: number | string;
}): Indicator[] {
  const hasLine = options.below !== undefined || options.above !== undefined;
  const names = options.indicator ?? ["mean"];
  // Beside "rate", "mean" can only be the mean of the values themselves.
  return names.map((name) => indicatorNamed(name, hasLine && !(name === "mean" && names.includes("rate"))));
}

/** Whether all that is asked for is a mean, or a rate with fixed lines. The scan's own totals then hold it. */
export function isPlainMean(options: Parameters<typeof indicatorsOf>[0]): boolean {
  const [first, ...others] = indicatorsOf(options);
  const hasFixedLines = typeof options.below !== "string" && typeof options.above !== "string";
  return others.length === 0 && hasFixedLines && (first.name === "mean" || first.name === "rate");
}

export function usesLine(indicator: Indicator): boolean {
  return povertyOrderOf(indicator) !== undefined;
}

export function povertyOrderOf(indicator: Indicator): 0 | 1 | 2 | undefined {
  return indicator.kind === "summed" ? indicator.povertyOrder : undefined;
}

/** The gap and severity measure each shortfall as a share of the line. */
export function dividesByLine(indicator: Indicator): boolean {
  return (povertyOrderOf(indicator) ?? 0) > 0;
}
