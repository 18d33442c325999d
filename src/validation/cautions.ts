import { mention } from "../messages/mentions.js";
import { counted, type Notice, quoted } from "../messages/notices.js";
import { short } from "../messages/numbers.js";
import { indicesWhere, sum } from "../numerics/vectors.js";
import type { AreaFile } from "./inputs/area-file.js";
import type { Matched } from "./inputs/matching.js";

const FEW_AREAS = 30;
/**
 * The local samples are too noisy when their variance is this many times the MSE. Standard errors that are half of what
 * they should be then still cover 85% of the differences.
 */
export const NOISY_RATIO = 2.5;

/** Reasons to read the measures with care. */
export function cautionsOn({ pairs, places, model }: Matched, hasComponents: boolean): Notice[] {
  const { validation, variance, mse } = pairs;
  const count = places.length;
  const of = hasComponents ? ` of ${quoted(model.name)}` : "";
  const where = (holds: (area: number) => boolean): number[] => indicesWhere(count, holds).map((area) => places[area]);
  const zeros = where((area) => validation[area] === 0);
  const nearZero = where((i) => validation[i] !== 0 && validation[i] ** 2 < Math.max(4 * variance[i], mse[i]));
  const noise = sum(variance) / sum(mse);
  const notices: (Notice | false)[] = [
    count < FEW_AREAS && {
      code: "few-areas",
      message: `Only ${counted(count, "area")}${of} could be compared, so the measures are rough. validation-sample says how many are needed.`,
    },
    noise > NOISY_RATIO && {
      code: "noisy-validation",
      message: `The local samples${of} are too noisy to reveal much: their variance is ${Number.isFinite(noise) ? `${short(noise, 2)} times` : "above"} the estimates' MSE, so coverage and the MSE ratio will look good even if the estimates are not.`,
    },
    zeros.length > 0 && {
      code: "zero-values",
      message: `${counted(zeros.length, "area")}${of} with a validation value of 0 ${zeros.length === 1 ? "is" : "are"} left out of the two relative measures, which tilts the relative bias downwards. The other measures and the verdict use every area.`,
      areas: zeros,
      note: "not in the relative measures",
    },
    nearZero.length > 0 && {
      code: "values-near-zero",
      message: `${counted(nearZero.length, "validation value")}${of} ${nearZero.length === 1 ? "is" : "are"} too near 0 to divide by, which can make the two relative measures meaningless. The verdict does not use them.`,
      areas: nearZero,
    },
  ];
  return notices.filter((notice) => notice !== false);
}

/** Signs that the two files are not independent, so that they would agree in any case. Any of them prevents a pass. */
export function doubtsAboutIndependence(
  { pairs, places, modelPlaces, model, local }: Matched,
  file: AreaFile,
  samples: AreaFile,
  readsEstimates: boolean,
): Notice[] {
  const { validation, estimate } = pairs;
  const shrunken = readsEstimates ? places.filter((area) => local.shrinkage[area] > 0) : [];
  // Small samples of a rate often agree by chance, above all at 0, so only values with many digits count as copies.
  const manyDigits = indicesWhere(places.length, (i) => Number(validation[i].toPrecision(2)) !== validation[i]);
  const repeats = manyDigits.filter((i) => [estimate[i], model.direct[modelPlaces[i]]].includes(validation[i]));
  const isCopy =
    validation.every((value, i) => value === estimate[i]) || repeats.length > Math.max(2, manyDigits.length / 2);
  const notices: (Notice | false)[] = [
    shrunken.length > 0 && {
      code: "validation-not-direct",
      message: `${samples.name} holds a model's shrunken estimates, but validation values must be direct, so no pass can be given. Use ${mention("againstEstimate", "direct")} ${mention("againstSe", "direct_se")} ${mention("againstSize", "n")}, or make it with ${mention("method", "direct")}.`,
      areas: shrunken,
    },
    isCopy && {
      code: "validation-not-independent",
      message: `${samples.name} repeats the values or direct estimates of ${file.name}, so it is no independent sample and no pass can be given.`,
    },
    ...[file, samples].map(
      ({ name, isMerged }) =>
        isMerged && {
          code: "merged-estimates",
          message: `${name} already has validation data merged into it, so no pass can be given. Validate the estimates from before the merge or, with a fresh sample, remove the column independently_validated.`,
        },
    ),
  ];
  return notices.filter((notice) => notice !== false);
}
