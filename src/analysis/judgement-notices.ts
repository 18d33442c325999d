import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { short } from "../messages/numbers.js";
import { extent, indicesWhere, median } from "../numerics/vectors.js";
import type { Level } from "../options/levels.js";
import type { Policy } from "../policy/evidence.js";
import type { Sample } from "../survey/direct/sample.js";
import type { DecisionBasis } from "./decision-basis.js";

/** A threshold on the wrong scale selects every area or none, so it is worth a warning even if one odd estimate passes it. */
export function thresholdNotices(
  { evidence, percent, provenance }: DecisionBasis,
  { threshold }: Policy,
  asWritten: Level | undefined,
): Notice[] {
  const [lowest, highest] = extent(threshold);
  const [direct, model] = [extent(evidence.sample.estimate), extent(evidence.estimate)];
  const [least, greatest] = [Math.min(direct[0], model[0]), Math.max(direct[1], model[1])];
  const typicallyExceed = (value: number): boolean => model[1] > value && median(evidence.estimate) > value;
  const amongEstimates = (value: number): boolean => value >= model[0] && value <= model[1];
  const isOutside = highest < least || lowest > greatest;
  const lacksFlag = !percent && String(asWritten).endsWith("%") && typicallyExceed(1);
  const lacksSign = percent
    ? lowest < 1 && typeof asWritten === "number" && typicallyExceed(20 * lowest)
    : isOutside && amongEstimates(lowest / 100);
  if (!isOutside && !lacksFlag && !lacksSign) return strayRateNotices(evidence.sample, asWritten);
  const forRecords =
    provenance.options.value === undefined
      ? ""
      : ` For the share of respondents beyond a line, add ${mention("below", "X")} or ${mention("above", "X")}.`;
  const hint = lacksFlag
    ? `${forRecords} If the data are percentages, add ${mention("percent")}.`
    : lacksSign
      ? ` If you mean ${short(percent ? 100 * lowest : lowest)} percent, write ${short(percent ? 100 * lowest : lowest)}%.`
      : "";
  const place = isOutside ? "outside all" : "far below most of";
  const message = `The threshold ${short(lowest, 4)} lies ${place} the estimates, which run from ${short(least, 4)} to ${short(greatest, 4)}.${hint}`;
  return [{ code: "threshold-outside-data", message }];
}

/** A threshold in percent says that the estimates are rates, so a few outside 0 to 1 are probably codes or slips. */
function strayRateNotices({ estimate, rateScale }: Sample, threshold: Level | undefined): Notice[] {
  if (rateScale !== undefined || !String(threshold).endsWith("%")) return [];
  const areas = indicesWhere(estimate.length, (area) => estimate[area] < 0 || estimate[area] > 1);
  if (areas.length === 0 || areas.length > Math.max(1, 0.1 * estimate.length)) return [];
  const message = `The threshold is in percent, but ${counted(areas.length, "area has", "areas have")} an estimate that is not a rate, being negative or above 1, such as ${short(estimate[areas[0]], 4)}. It was used as it stands. Correct it or, if it is a code, name it in ${mention("missing")}.`;
  return [{ code: "not-a-rate", message, areas }];
}

export function ruleNotices({ informed, evidence, summary, provenance }: DecisionBasis, { rule }: Policy): Notice[] {
  const knowsMore = informed || summary.coefficients.length > 1 || provenance.options.benchmark !== undefined;
  if (rule !== "policy" || !knowsMore || evidence.multivariate) return [];
  const message = `The policy rule acts on each area's own sample, so covariates, neighbours and benchmarks change the estimates but not its actions. ${mention("rule", "posterior")} uses them.`;
  return [{ code: "rule-uses-sample-only", message }];
}
