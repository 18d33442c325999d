import { mention } from "../../messages/mentions.js";
import { counted, listed, pValueText, quoted } from "../../messages/notices.js";
import { chance, fixed, percent, percentText, short } from "../../messages/numbers.js";
import type { CandidateAssessment, QuantityAssessment } from "../../validation/result.js";
import type { ValidationSampleSummary } from "../../validation/sample/result.js";
import type { MeasureName } from "../../validation/statistics/measures.js";

/** Each measure's name, and what it would be for faultless estimates. */
export const MEASURE_WORDS: Readonly<Record<MeasureName, { name: string; ideal: string }>> = {
  relativeBias: { name: "Relative bias", ideal: "near 0%" },
  relativeAbsoluteBias: { name: "Relative absolute bias", ideal: "small" },
  mseRatio: { name: "MSE ratio", ideal: "near 1" },
  coverage95: { name: "Coverage at 95%", ideal: "near 95%" },
  coverage99: { name: "Coverage at 99%", ideal: "near 99%" },
};

export function measureText(measure: MeasureName, value: number): string {
  return measure === "mseRatio" ? fixed(value, 2) : percent(value);
}

/** The regression and Wald diagnostics, and what the verdict assumed. */
export function describeAgreement(quantity: QuantityAssessment): string[] {
  const { regression, wald, groupedMseRatio, effectiveAreas, effectiveAreasFrom } = quantity;
  const source = {
    shrinkage: "going by the estimates' shrinkage",
    option: `as ${mention("effectiveAreas")} says`,
    assumption: `which is an assumption: see ${mention("effectiveAreas")}`,
  }[effectiveAreasFrom];
  return [
    groupedMseRatio !== null && `Averaged over the groups, the MSE ratio is ${fixed(groupedMseRatio, 2)}.`,
    regression !== null &&
      `The line of validation values on estimates has intercept ${short(regression.intercept)} (SE ${short(regression.interceptSe, 2)}) and slope ${short(regression.slope)} (SE ${short(regression.slopeSe, 2)}); against 0 and 1, ${pValueText(regression.pValue)}.`,
    wald !== null &&
      `The Wald statistic is ${short(wald.statistic)} on ${counted(wald.degreesOfFreedom, "degree")} of freedom (${pValueText(wald.pValue)}).`,
    `These p-values take the areas as independent. The verdict allows for the error that they share, in a fit worth ${short(effectiveAreas)} exactly known areas, ${source}.`,
  ].filter((sentence) => sentence !== false);
}

export function describeCandidates(candidates: readonly CandidateAssessment[]): string[] {
  const [best, ...rest] = candidates.toSorted((a, b) => a.score - b.score);
  const close = rest.filter(({ behindBest, behindBestSe }) => behindBest <= 2 * (behindBestSe ?? Infinity));
  const lead =
    close.length > 0 ? `though not clearly better than ${listed(close.map(({ name }) => name))}` : "by a clear margin";
  return [
    `${quoted(best.name)} predicts the validation values best, ${lead}.`,
    "The more models are tried on one sample, the more the winner's record flatters it.",
  ];
}

/** How large the validation sample is, what it can show, and what it costs. */
export function describeValidationSample(summary: ValidationSampleSummary): string[] {
  const { areas, eligibleAreas, interviews, surveySize, surveySeIncrease } = summary;
  const effort = interviews === null ? "" : `, with ${counted(interviews, "interview")} in all`;
  return [
    `Validate in ${short(areas)} of the ${counted(eligibleAreas, "eligible area")}${effort}, independently of the main survey.`,
    `The local samples' variance is then ${short(summary.noiseRatio, 2)} times the estimates' MSE.`,
    `If the model is right, validate aims to raise a false alarm at most ${percentText(summary.falseAlarm)} of the time.`,
    `If its 95% intervals cover only ${percentText(0.95 - summary.shortfall)} of the true values, the chance of catching that is ${chance(summary.power)}.`,
    ...(surveySize === null || surveySeIncrease === null
      ? []
      : [
          `Taking these interviews evenly from the main survey's ${short(surveySize)} would make its direct standard errors ${short(100 * surveySeIncrease, 2)}% larger.`,
        ]),
  ];
}
