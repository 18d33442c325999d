import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import type { LahiriRaoScenario, ValidationSimulationSummary } from "../../simulation/lahiri-rao/study.js";

const POPULATIONS: Readonly<Record<LahiriRaoScenario, string>> = {
  "lahiri-rao-1": "the model is right, so every failure is a false alarm",
  "lahiri-rao-2": "the unsampled areas have four times the variance of the others",
  "lahiri-rao-3": "the unsampled areas have a mean of 18, and the others of 16",
  "lahiri-rao-4": "the values follow the areas' skewed sizes, and the smallest areas are unsampled",
};

export function describeLahiriRao(summary: ValidationSimulationSummary): string[] {
  const { scenario, unsampledAreas, replications, validationAreas, localVariance, mean, betweenVariance } = summary;
  return [
    `This is a made-up population from Dorfman (2018), in which ${POPULATIONS[scenario]}.`,
    `One survey is taken, and the Fay–Herriot model finds a mean of ${short(mean)} and a between-area variance of ${short(betweenVariance)}.`,
    `Truth is over all ${counted(unsampledAreas, "unsampled area")}. The other figures are what an analyst would see in ${counted(replications, "validation sample")} of ${validationAreas} of them, with local variance ${short(localVariance)}.`,
  ];
}
