import { listed } from "../../../messages/notices.js";
import { assumptionsSentence } from "../../assumptions.js";
import { METHOD_TITLES } from "../../methods.js";
import type { Model, ModelInput } from "../../model.js";
import { microdataOf } from "../microdata.js";
import { predictUnits, unitResiduals } from "../predict.js";
import type { UnitFit } from "../unit-fit.js";
import { fitHierarchical } from "./fit.js";

/**
 * t = zᵀβ + area effect + cluster effect + error for each unit of a census, with the parameters integrated out and the
 * errors drawn from the residuals. docs/methods/nested-error.md gives the model in full.
 */
export const unitHierarchical: Model<UnitFit> = {
  title: METHOD_TITLES.hierarchical,
  takes: ["covariates", "units", "records"],
  fits: [],
  worksOnCounts: false,
  fit: fitHierarchical,
  predict(fit, input) {
    const prediction = predictUnits(fit, input);
    return { ...prediction, summary: { ...prediction.summary, assumptions: assumptionsOf(fit, input) } };
  },
  residuals: unitResiduals,
};

function assumptionsOf({ nodes }: UnitFit, input: ModelInput): string {
  const { respondents } = microdataOf(input);
  const ofUnits = respondents.covariates.map(({ kind, name, column }) =>
    kind === "number" ? respondents.names[column] : name,
  );
  const covariates = [...ofUnits, ...input.design.names.slice(1)];
  const parts = [
    "the survey and the census describe the same population",
    ...(covariates.length > 0
      ? [`each unit's value follows ${listed(covariates, 12)} in the same way in every area`]
      : []),
    `the units of one area${nodes[0].cluster > 0 ? ", and those of one cluster," : ""} share a normal effect`,
    "the units' own errors are distributed as the survey's residuals are",
  ];
  return assumptionsSentence(parts);
}
