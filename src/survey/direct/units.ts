import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import type { OutcomeSummary } from "../design/scan.js";
import type { Indicator } from "../indicators/indicator.js";
import { povertyOrderOf, usesLine } from "../indicators/indicators.js";
import type { Measurements } from "./measure.js";

/** The scale on which an indicator of one outcome is reported. */
export interface Units {
  /** What the file's numbers are multiplied by in the result. */
  factor: number;
  rateScale: number | undefined;
  binomial: boolean;
}

export function unitsOf(
  indicator: Indicator,
  outcome: number,
  { records, indicators, ratioTerms }: Measurements,
  file: string,
  percent: boolean,
): Units {
  const summary = records.outcomes[outcome];
  const rateScale = percent ? 100 : 1;
  const share = (binomial: boolean): Units => ({ factor: rateScale, rateScale, binomial });
  if (indicator.range === "share") return share(povertyOrderOf(indicator) === 0);
  if (indicator.kind === "summed" && indicator.divisor === "denominator") {
    if (ratioTerms.isShare[outcome]) return share(summary.onlyZeroOrOne && ratioTerms.onlyZeroOrOne);
    return { ...share(false), rateScale: undefined };
  }
  // Beside a gap or a Gini, `percent` is meant for those, and incomes stay as they are.
  const isForOthers = indicators.some((one) => one.range === "share" || one.name === "ratio");
  if (indicator.range === "amount") {
    if (percent && !isForOthers && !indicators.some((one) => one.range === "value")) {
      throw new AreawiseError(
        "invalid-option",
        `A ${indicator.title} is no percentage. Leave ${mention("percent")} out.`,
      );
    }
    return { factor: summary.percent && !usesLine(indicator) ? 0.01 : 1, rateScale: undefined, binomial: false };
  }
  const applies = percent && (!isForOthers || summary.onlyZeroOrOne || summary.percent);
  const units = unitsOfValues(summary, file, applies);
  return indicator.kind === "ordered" ? { ...units, binomial: false } : units;
}

function unitsOfValues(
  { name, least, greatest, onlyZeroOrOne, percent: hasPercentSigns }: OutcomeSummary,
  file: string,
  percent: boolean,
): Units {
  const rateScale = percent ? 100 : 1;
  if (onlyZeroOrOne && !hasPercentSigns) return { factor: rateScale, rateScale, binomial: true };
  const isRate = least >= 0 && greatest <= 100;
  if (percent && !isRate) {
    throw new AreawiseError(
      "invalid-option",
      `${file}: column ${quoted(name)} runs from ${least} to ${greatest}, so it is no percentage. Leave ${mention("percent")} out, or make a rate of it with ${mention("equals")}, ${mention("below")} or ${mention("above")}.`,
      { file, column: name },
    );
  }
  return {
    factor: hasPercentSigns && !percent ? 0.01 : 1,
    rateScale: isRate && (percent || hasPercentSigns) ? rateScale : undefined,
    binomial: false,
  };
}
