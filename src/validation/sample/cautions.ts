import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { chance, short } from "../../messages/numbers.js";
import { NOISY_RATIO } from "../cautions.js";
import { type FitPrecision, LEAST_VARIANCE_DEGREES } from "../statistics/shared-error.js";
import { LEAST_AREAS_TO_PASS } from "../statistics/verdict.js";
import type { ResolvedValidationSampleOptions } from "./options.js";
import type { ValidationSampleSummary } from "./result.js";

export function cautionsOnSample(
  summary: ValidationSampleSummary,
  options: ResolvedValidationSampleOptions,
  precision: FitPrecision,
): Notice[] {
  const { areas, areasNeeded, power, noiseRatio, interviews, surveySize, unitVarianceFrom } = summary;
  const cure =
    areasNeeded === null
      ? `Even all the eligible areas are too few: raise ${mention("thin")} or ${mention("shortfall")}, or make the local samples more precise.`
      : `That takes ${counted(areasNeeded, "area")}.`;
  const notices: (Notice | false)[] = [
    unitVarianceFrom === "rate" &&
      !options.rate &&
      !options.percent && {
        code: "taken-as-rate",
        message: `The values lie from 0 to 1, so they were taken for shares of yes-or-no answers. Confirm that with ${mention("rate")}; for a mean, give ${mention("rate", false)} or ${mention("unitSd")}.`,
      },
    power < options.power && {
      code: "low-power",
      message: `With ${counted(areas, "area")}, the chance of catching the shortfall is ${chance(power)}, which is below ${mention("power")}. ${cure}`,
    },
    precision.varianceDegrees <= LEAST_VARIANCE_DEGREES && {
      code: "loose-fit",
      message: `The model's fit is worth only ${short(precision.effectiveAreas, 2)} exactly known areas. Its standard errors can then be well too small by chance, and validate fails those too, so alarms on a right model may be commoner than ${mention("falseAlarm")}.`,
    },
    areas < LEAST_AREAS_TO_PASS && {
      code: "few-areas",
      message: `validate gives no pass on fewer than ${LEAST_AREAS_TO_PASS} areas.`,
    },
    noiseRatio > NOISY_RATIO && {
      code: "noisy-validation",
      message: `The local samples' variance would be ${short(noiseRatio, 2)} times the estimates' MSE. Fewer areas with more interviews in each reveal more.`,
    },
    interviews !== null &&
      surveySize !== null &&
      interviews >= surveySize && {
        code: "larger-than-survey",
        message: `The validation needs ${counted(interviews, "interview")}, and the main survey has only ${short(surveySize)}, so it needs money of its own. A larger ${mention("shortfall")} costs less.`,
      },
  ];
  return notices.filter((notice) => notice !== false);
}
