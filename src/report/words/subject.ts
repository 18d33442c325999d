import type { Provenance } from "../../analysis/provenance.js";
import type { Subject } from "../../analysis/results/estimate-result.js";

/** The source that the user named, or else the files that were read. It is empty for data given in memory. */
export function sourceOf({ inputs, options }: Provenance): string {
  if (typeof options.source === "string") return options.source;
  const files = inputs.filter(({ role, sha256 }) => role !== "map" && sha256 !== null);
  return [...new Set(files.map(({ name }) => name.replace(/^.*[\\/](?=.)/, "")))].join(", ");
}

/** "Average income, in dollars". */
export function measureText({ measure, unit }: Subject): string {
  return unit === null ? measure : `${measure}, in ${unit.replace(/^in /i, "")}`;
}

/** What was measured, in what unit, and from what source. */
export function describeSubject({
  summary,
  provenance,
}: {
  summary: { subject: Subject };
  provenance: Provenance;
}): string[] {
  const source = sourceOf(provenance);
  const lines = [`Measured: ${measureText(summary.subject)}`, ...(source ? [`Source: ${source}`] : [])];
  return lines.map((line) => (line.endsWith(".") ? line : `${line}.`));
}
