import { fitTarget } from "../analysis/fitting.js";
import { provenanceOf } from "../analysis/provenance.js";
import type { AreaEstimate, EstimateResult } from "../analysis/results/estimate-result.js";
import { estimateRows, estimateSummary } from "../analysis/results/estimate-rows.js";
import { groupRows } from "../analysis/results/group-rows.js";
import { periodRows } from "../analysis/rounds/period-rows.js";
import { type Study, studyOf } from "../analysis/study/study.js";
import { warningsOf } from "../analysis/warnings.js";
import type { TableData } from "../io/table/memory.js";
import { resolveOptions } from "../options/declare.js";
import { checkEstimateOptions, type EstimateOptions, estimateOptions } from "../options/estimate.js";

/**
 * What is the value in each area, and how sure is it?
 *
 * @throws {AreawiseError} for bad input or options.
 * @example
 * const districts = [
 *   { district: "North", illiterate: 31, n: 80 },
 *   { district: "East", illiterate: 4, n: 20 },
 *   { district: "South", illiterate: 9, n: 90 },
 *   { district: "West", illiterate: 7, n: 60 },
 * ];
 * const { areas } = estimate(districts, { area: "district", count: "illiterate", size: "n", method: "composite" });
 * const north = areas.find(({ area }) => area === "North");
 * console.log(north?.direct, north?.estimate?.toFixed(3)); // 0.3875 0.375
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
  const grouped = groupRows(study, fitted);
  const notices = [study, ...fitted, grouped].flatMap((step) => step.notices);
  return {
    areas,
    ...(grouped.groups && { groups: grouped.groups }),
    ...(study.rounds && { periods: periodRows(study, fitted) }),
    summary: estimateSummary(study, fitted),
    warnings: warningsOf(notices, study.loaded.direct.areas),
    provenance: provenanceOf("estimate", estimateOptions, study.options, study.inputs),
  };
}
