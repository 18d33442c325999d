import type { TableData } from "../tables/memory.js";
import type { AreaEstimate, EstimateResult } from "./estimate-result.js";
import { estimateRows, estimateSummary } from "./estimate-rows.js";
import { fitTarget, methodFor } from "./fitting.js";
import { resolveOptions } from "./options/declare.js";
import { checkEstimateOptions, type EstimateOptions, estimateOptions } from "./options/estimate.js";
import { provenanceOf } from "./provenance.js";
import { type Study, studyOf } from "./study.js";
import { warningsOf } from "./warnings.js";

/**
 * What is the value in each area, and how sure is it?
 *
 * @throws {AreawiseError} for bad input or options.
 * @example estimate(rows, { area: "district", count: "illiterate", size: "n" }).areas[0].estimate
 */
export function estimate(data: TableData, options: EstimateOptions): EstimateResult {
  return estimateStudy(prepareStudy(data, options));
}

export function prepareStudy(data: TableData, options: EstimateOptions): Study {
  const resolved = resolveOptions(estimateOptions, options);
  checkEstimateOptions(resolved);
  return studyOf(data, resolved);
}

export function estimateStudy(study: Study): EstimateResult {
  const choice = methodFor(study);
  const fitted = study.targets.map((target) => fitTarget(study, choice.method, target));
  const rowsByTarget = fitted.map((one) => estimateRows(study, one));
  const areas: AreaEstimate[] = [];
  study.loaded.shown.forEach((area) => {
    for (const rows of rowsByTarget) areas.push(rows[area]);
  });
  return {
    areas,
    summary: estimateSummary(study, choice, fitted),
    warnings: warningsOf([...study.notices, ...fitted.flatMap(({ notices }) => notices)], study.loaded.direct.areas),
    provenance: provenanceOf("estimate", estimateOptions, study.options, study.inputs),
  };
}
