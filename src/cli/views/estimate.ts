import type { AreaEstimate, EstimateResult } from "../../analysis/results/estimate-result.js";
import { pText, short, valueWriter } from "../../messages/numbers.js";
import { describeMargins } from "../../report/words/certainty.js";
import { describeDiagnostics } from "../../report/words/diagnostics.js";
import { describeEstimates, describeMethod, describeParameters, summaryFor } from "../../report/words/estimates.js";
import {
  changeColumn,
  changeSentences,
  identityColumns,
  intervalColumn,
  noteColumn,
  rankColumn,
} from "./area-columns.js";
import { groupTables } from "./groups.js";
import { SAMPLE_KEY, subjectText, TECHNICAL_NOTES } from "./headings.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";
import { unitLevelText } from "./unit-level.js";

export function estimateText(result: EstimateResult, width: number): string {
  const { areas, groups, summary } = result;
  if (!summary.components?.[0].model) return modelText(result, width);
  // Each indicator has its own model and unit, so each gets its own table.
  const parts = summary.components.map(({ name }) => ({
    ...result,
    areas: areas.filter(({ component }) => component === name),
    groups: groups?.filter(({ component }) => component === name),
    summary: summaryFor(summary, name),
  }));
  return parts.map((part) => modelText(part, width)).join("\n");
}

function modelText({ areas, groups, summary, provenance }: EstimateResult, width: number): string {
  const write = valueWriter(summary.unit, areas);

  const coefficients = table(
    summary.coefficients.length > 1 ? summary.coefficients : [],
    [
      { heading: "Coefficient", text: true, cell: ({ name }) => name },
      { heading: "Estimate", cell: ({ estimate }) => short(estimate) },
      { heading: "SE", cell: ({ se }) => orNull(se, short) },
      { heading: "p", cell: ({ pValue }) => orNull(pValue, pText) },
    ],
    width,
  );
  const columns: Column<AreaEstimate>[] = [
    ...identityColumns,
    { heading: "n", cell: ({ n }) => orNull(n, short) },
    { heading: "Direct", cell: ({ direct }) => orNull(direct, write.value) },
    { heading: "SE", optional: true, cell: ({ directSe }) => orNull(directSe, write.value) },
    { heading: "Estimate", cell: ({ estimate }) => orNull(estimate, write.value) },
    { heading: "SE", cell: ({ se }) => orNull(se, write.value) },
    intervalColumn(write, provenance.options.level),
    changeColumn(write),
    rankColumn,
    { heading: "Shrinkage", optional: true, cell: ({ shrinkage }) => orNull(shrinkage, (value) => value.toFixed(2)) },
    { heading: "Gain", optional: true, cell: ({ gain }) => orNull(gain, (value) => `${Math.round(100 * value)}%`) },
    noteColumn,
  ];
  const { level } = provenance.options;
  const first = areas.filter(({ component }) => component === areas[0].component);
  return page(
    subjectText({ summary, provenance }, width),
    paragraph(describeEstimates(first, summary, write), width),
    paragraph(["How sure is this?", ...describeMargins(first, summary, write, level)], width),
    table(areas, columns, width),
    paragraph(
      [...SAMPLE_KEY, "SE is the standard error of the figure before it.", ...changeSentences(areas, summary)],
      width,
    ),
    ...groupTables(groups, write, level, width),
    TECHNICAL_NOTES,
    paragraph([describeMethod(summary), ...describeParameters(summary, write)], width),
    coefficients,
    ...unitLevelText(summary, write, width),
    paragraph(summary.diagnostics ? describeDiagnostics(summary.diagnostics) : [], width),
  );
}
