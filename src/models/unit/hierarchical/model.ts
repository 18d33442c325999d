import { METHOD_TITLES } from "../../methods.js";
import type { Model } from "../../model.js";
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
  predict: predictUnits,
  residuals: unitResiduals,
};
