import type { AreaEstimate, EstimateResult } from "../../api/estimate-result.js";
import { describeMethod, describeParameters } from "../../api/words/estimates.js";
import { short, type ValueWriter, valueWriter } from "../../api/words/numbers.js";
import { describeDiagnostics } from "../../models/diagnostics/diagnose.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";

export function estimateText({ areas, summary, provenance }: EstimateResult, width: number): string {
  const write = valueWriter(summary.unit, areas);
  const modelScale = summary.method === "logit" ? "logit" : (provenance.options.transform as string | undefined);
  const coefficients = table(
    summary.coefficients.length > 1 ? summary.coefficients : [],
    [
      { heading: "Coefficient", text: true, cell: ({ name }) => name },
      { heading: "Estimate", cell: ({ estimate }) => short(estimate) },
      { heading: "SE", cell: ({ se }) => orNull(se, short) },
      { heading: "p", cell: ({ pValue }) => orNull(pValue, (p) => (p < 0.001 ? "<0.001" : p.toFixed(3))) },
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
    { heading: "Shrinkage", optional: true, cell: ({ shrinkage }) => orNull(shrinkage, (value) => value.toFixed(2)) },
    { heading: "Gain", optional: true, cell: ({ gain }) => orNull(gain, (value) => `${Math.round(100 * value)}%`) },
    noteColumn,
  ];
  return page(
    paragraph([describeMethod(summary), ...describeParameters(summary, write, modelScale)], width),
    coefficients,
    paragraph(summary.diagnostics ? describeDiagnostics(summary.diagnostics) : [], width),
    table(areas, columns, width),
  );
}

export const identityColumns: readonly Column<Pick<AreaEstimate, "area" | "label" | "component">>[] = [
  { heading: "Area", text: true, cell: ({ area }) => area },
  { heading: "Name", text: true, cell: ({ label }) => label ?? "" },
  { heading: "Component", text: true, cell: ({ component }) => component ?? "" },
];

export const noteColumn: Column<Pick<AreaEstimate, "note">> = {
  heading: "Note",
  text: true,
  cell: ({ note }) => note ?? "",
};

export function intervalColumn(write: ValueWriter, level: unknown): Column<AreaEstimate> {
  return {
    heading: `${level}% interval`,
    optional: true,
    cell: ({ lower, upper }) =>
      lower === null || upper === null ? null : `${write.value(lower).replace("%", "")} to ${write.value(upper)}`,
  };
}
