import { mention } from "../messages/mentions.js";
import { capitalised, counted, listed, pValueText, quoted } from "../messages/notices.js";
import { chance, percentText, short, type ValueWriter, valueWriter } from "../messages/numbers.js";
import { sum } from "../numerics/vectors.js";
import type { Assessment, QuantityAssessment, ValidateResult } from "./result.js";
import {
  type Criteria,
  hasFailed,
  isBiased,
  isUnderstated,
  LEAST_AREAS_TO_PASS,
  type Verdict,
} from "./statistics/verdict.js";

export const VERDICT_NAMES: Readonly<Record<Verdict, string>> = {
  passed: "passed",
  inconclusive: "too little evidence to tell",
  biased: "failed: bias",
  "understated-error": "failed: understated error",
  "biased-and-understated": "failed: bias and understated error",
};

/** The verdict, and the evidence for it. */
export function explainVerdict(result: ValidateResult, criteria: Criteria): string[] {
  const { summary } = result;
  const write = valueWriter(summary.unit, result.areas);
  const details = summary.components
    ? summary.components.flatMap((one) => [
        `For ${quoted(one.name)}, ${VERDICT_NAMES[one.verdict]}.`,
        ...explainQuantity(one, result, criteria, write),
      ])
    : explainQuantity(summary, result, criteria, write);
  return [`Verdict: ${VERDICT_NAMES[summary.verdict]}.`, ...details];
}

function explainQuantity(
  quantity: QuantityAssessment,
  result: ValidateResult,
  { shortfall, falseAlarm }: Criteria,
  write: ValueWriter,
): string[] {
  const { verdict, areas, coverage95, power, groups } = quantity;
  const covered = `In ${Math.round(coverage95 * areas)} of ${counted(areas, "area")}, the estimate and the validation value agree within their joint 95% margin.`;
  const fault = `95% intervals that cover only ${percentText(0.95 - shortfall)} of the true values`;
  if (verdict === "passed")
    return [covered, `There is no clear sign of bias or of understated error, and the sample rules out ${fault}.`];
  if (verdict === "inconclusive") {
    if (isInDoubt(result))
      return [covered, "But the validation values are not direct and independent, so agreement proves nothing."];
    if (areas < LEAST_AREAS_TO_PASS) return [covered, `A pass takes at least ${LEAST_AREAS_TO_PASS} areas.`];
    return [
      covered,
      `Neither bias nor understated error is shown, but the sample cannot rule out ${fault}: its chance of catching that was ${chance(power)}.`,
    ];
  }
  const failing = groups.filter((group) => hasFailed(group.verdict));
  // A verdict can fail because of one group, so a fault is stated for the whole sample only if the whole sample shows
  // it.
  const showsInWhole = (test: { pValue: number } | null): boolean => (test?.pValue ?? 1) < falseAlarm / 2;
  const sentences = [
    covered,
    ...faultsOf(
      quantity,
      isBiased(verdict) && showsInWhole(quantity.bias),
      isUnderstated(verdict) && showsInWhole(quantity.scatter),
      write,
    ).map((text) => `${capitalised(text)}.`),
    ...failing.slice(0, 5).map((group) => {
      const faults = faultsOf(group, isBiased(group.verdict), isUnderstated(group.verdict), write);
      return `In ${quoted(group.group)}, ${faults.join("; and ")}.`;
    }),
  ];
  if (failing.length > 5) sentences.push(`${counted(failing.length - 5, "more group")} failed too.`);
  if (verdict === "biased" && (quantity.mseRatio ?? 0) >= 0.9 && coverage95 >= 0.9)
    sentences.push("The stated errors are about large enough to cover the bias, but it runs one way in most areas.");
  return sentences;
}

function faultsOf({ bias, scatter }: Assessment, biased: boolean, understated: boolean, write: ValueWriter): string[] {
  const faults: string[] = [];
  if (biased && bias) {
    const size = write.distance(Math.abs(bias.estimate));
    faults.push(
      `the estimates are too ${bias.estimate > 0 ? "high" : "low"} by ${size} on average (${pValueText(bias.pValue)})`,
    );
  }
  if (understated && scatter) {
    const factor =
      scatter.seFactor === null ? "" : `, and should be about ${short(scatter.seFactor, 2)} times as large`;
    faults.push(
      `${biased ? "even without that bias, " : ""}the standard errors are too small${factor} (${pValueText(scatter.pValue)})`,
    );
  }
  return faults;
}

function isInDoubt({ warnings }: ValidateResult): boolean {
  const doubts = ["validation-not-direct", "validation-not-independent", "merged-estimates"];
  return warnings.some(({ code }) => doubts.includes(code));
}

/** What to try next. */
export function adviceOn(result: ValidateResult, { shortfall }: Criteria): string[] {
  const { summary, areas } = result;
  const { verdict, regression, noiseRatio, groups } = summary;
  if (verdict === "passed")
    return [
      "The pass holds for areas like those in the validation sample.",
      ...(result.merged ? [] : [`To use its data in the final estimates, add ${mention("merge")}.`]),
    ];
  if (isInDoubt(result)) return ["Validate against direct estimates from a sample that the model has not seen."];
  if (verdict === "inconclusive")
    return [
      (noiseRatio ?? Infinity) > 1
        ? "Interview more people in each validation area: the local samples are noisier than the estimates."
        : "Add more areas to the validation sample.",
      `validation-sample gives the sizes that a shortfall of ${percentText(shortfall)} calls for.`,
    ];
  const failing = groups.filter((group) => hasFailed(group.verdict)).map(({ group }) => group);
  const isTilted = regression !== null && Math.abs(regression.slope - 1) > 2.5 * regression.slopeSe;
  const smallCounts = sum(areas.map((area) => Number(area.validationSe === 0 && (area.validationN ?? Infinity) < 30)));
  const isRate = summary.unit !== null;
  return [
    isBiased(verdict) &&
      "Check that both files measure the same thing at the same time. If they do, add a covariate that tells these areas from the well-sampled ones, such as their size or remoteness.",
    isUnderstated(verdict) &&
      `These areas vary more than the model allows. Try more covariates, another ${mention("method")} or ${mention("mse", "bootstrap")} in estimate, and do not rely on the intervals meanwhile.`,
    isUnderstated(verdict) &&
      isRate &&
      smallCounts > 0 &&
      `${counted(smallCounts, "area is a complete count", "areas are complete counts")} of under 30. A share of so few strays from the underlying rate, which is what a model's standard error describes.`,
    isTilted &&
      `The slope of the validation values on the estimates is ${short(regression.slope, 2)}, so the estimates ${regression.slope > 1 ? "understate" : "overstate"} the differences between areas.`,
    failing.length > 0 && failing.length < groups.length && `Start with ${listed(failing)}.`,
    `Compare the new estimates on this same sample with ${mention("candidate")}. If no model passes, the survey may be too thin for these areas.`,
  ].filter((sentence) => sentence !== false);
}
