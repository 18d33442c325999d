import { fitTarget } from "../analysis/fitting.js";
import { provenanceOf } from "../analysis/provenance.js";
import type { AreaEstimate, EstimateResult } from "../analysis/results/estimate-result.js";
import { estimateRows, estimateSummary } from "../analysis/results/estimate-rows.js";
import { type Study, studyOf } from "../analysis/study/study.js";
import { warningsOf } from "../analysis/warnings.js";
import type { TableData } from "../io/table/memory.js";
import { resolveOptions } from "../options/declare.js";
import { checkEstimateOptions, type EstimateOptions, estimateOptions } from "../options/estimate.js";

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
  const fitted = study.targets.map((target) => fitTarget(study, target));
  const rowsByTarget = fitted.map((one) => estimateRows(study, one));
  const areas: AreaEstimate[] = [];
  study.loaded.shown.forEach((area) => {
    for (const rows of rowsByTarget) areas.push(rows[area]);
  });
  return {
    areas,
    summary: estimateSummary(study, fitted),
    warnings: warningsOf([...study.notices, ...fitted.flatMap(({ notices }) => notices)], study.loaded.direct.areas),
    provenance: provenanceOf("estimate", estimateOptions, study.options, study.inputs),
  };
}
