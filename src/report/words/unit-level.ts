import { capitalised, counted, listed } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import type { GroupAgreement, ResidualSummary, UnitLevelSummary } from "../../models/unit/checks/summary.js";

/** The scale of a unit-level model, as in "on the log scale"; undefined where the values stay as they are. */
export function scaleName({ power }: UnitLevelSummary): string | undefined {
  return power === 1 ? undefined : power === 0 ? "log" : power === 0.5 ? "square-root" : `Box–Cox (power ${power})`;
}

export function agreementName({ by, group }: GroupAgreement): string {
  return by === "all" ? "All" : by === "fifth" ? `${capitalised(group)} fifth, by the covariates` : group;
}

/** What a unit-level model was fitted to, and how well. */
export function describeUnitLevel(summary: UnitLevelSummary, withinVariance: number | null | undefined): string[] {
  const { records, censusUnits, shift, scaleWasChosen, clusterVariance, explained, covariates } = summary;
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const name = scaleName(summary);
  const scale = `${name ? `on the ${name} scale` : "on their own scale"}${name && shift !== 0 ? ` after adding ${shift}` : ""}${scaleWasChosen ? ", which the data chose" : ""}`;
  const shape = ({ skewness, kurtosis }: ResidualSummary): string =>
    skewness === null || kurtosis === null ? "unknown" : `${skewness.toFixed(2)} and ${kurtosis.toFixed(2)}`;
  const disagreeing = covariates.filter(({ disagrees }) => disagrees).map((covariate) => covariate.name);
  const source = censusUnits === null ? "the frame" : "the census";
  return [
    `The model was fitted to ${counted(records, "record")} ${scale}${censusUnits === null ? "" : `, and predicts a census of ${counted(Math.round(censusUnits), "unit")}`}.`,
    `The variance between units is ${short(withinVariance ?? NaN)}${clusterVariance === null ? "" : `, and between clusters ${short(clusterVariance)}`}.`,
    `The covariates explain ${percent(explained.overall)} of the variance: ${percent(explained.withinAreas)} of that within areas, and ${percent(explained.betweenAreas)} of that between them.`,
    `The residuals' skewness and excess kurtosis are ${shape(summary.unitResiduals)} for the units, and ${shape(summary.areaResiduals)} for the areas.`,
    ...(summary.weightsAreInformative
      ? ["The weights are related to the outcome, and the predictions allow for that."]
      : []),
    ...(covariates.length === 0
      ? []
      : [
          `The survey and ${source} ${disagreeing.length === 0 ? "agree on every covariate's mean" : `disagree on ${listed(disagreeing)}`}.`,
        ]),
  ];
}
