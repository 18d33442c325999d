import type { Warning } from "../../analysis/warnings.js";

export const WITHHELD_NOTE = "direct figures withheld";

/** Warnings whose list of areas says nothing of what anyone answered. */
const HARMLESS = new Set(["unsampled", "not-on-map", "missing-population", "single-cluster-area", "islands"]);

/** A row with only these fields left. What is not named is withheld, so a field added later is safe. */
export function keepingOnly<Row extends object>(row: Row, kept: readonly string[]): Row {
  const fields = Object.entries(row).map(([key, value]) => [
    key,
    key === "note" ? WITHHELD_NOTE : kept.includes(key) ? value : null,
  ]);
  return Object.fromEntries(fields);
}

/** That an area's variance was 0, or that it is an outlier, tells what its respondents said. */
export function withheldWarnings(warnings: readonly Warning[], withheld: ReadonlySet<string>): Warning[] {
  return warnings.map(({ code, message, areas }) => ({
    code,
    message: code === "threshold-outside-data" ? "The threshold lies outside all the estimates." : message,
    areas: HARMLESS.has(code) ? areas : areas.filter((area) => !withheld.has(area)),
  }));
}
