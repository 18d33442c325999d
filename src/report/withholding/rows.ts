import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import type { Warning } from "../../analysis/warnings.js";

export const WITHHELD_NOTE = "direct figures withheld";

/** Warnings whose list of areas says nothing of what anyone answered. */
const UNREVEALING_WARNINGS = new Set([
  "unsampled",
  "not-on-map",
  "missing-population",
  "single-cluster-area",
  "islands",
]);

/** A row with only these fields left. What is not named is withheld, so a field added later is safe. */
export function keepingOnly<Row extends object>(row: Row, kept: readonly string[]): Row {
  const fields = Object.entries(row).map(([key, value]) => [
    key,
    key === "note" ? WITHHELD_NOTE : kept.includes(key) ? value : null,
  ]);
  return Object.fromEntries(fields);
}

/**
 * The warnings without the withheld areas. Naming one as an outlier, or as having no variance, would reveal its
 * answers.
 */
export function withheldWarnings(warnings: readonly Warning[], withheld: ReadonlySet<string>): Warning[] {
  return warnings.map(({ code, message, areas }) => ({
    code,
    message: code === "threshold-outside-data" ? "The threshold lies outside all the estimates." : message,
    areas: UNREVEALING_WARNINGS.has(code) ? areas : areas.filter((area) => !withheld.has(area)),
  }));
}

type Figures = Pick<AreaEstimate, "n" | "direct" | "estimate" | "shrinkage">;

/** An estimate with less shrinkage than this is so close to the direct estimate that it reveals it. */
const LEAST_SHRINKAGE = 0.05;

/** A figure from a sample of unknown size is withheld too. */
export function hasSmallSample({ n, direct }: Figures, below: number): boolean {
  return n === null ? direct !== null : n < below && (n > 0 || direct !== null);
}

export function revealsDirect({ direct, estimate, shrinkage }: Figures): boolean {
  if (direct === null || estimate === null) return false;
  return Math.abs(shrinkage ?? 1) < LEAST_SHRINKAGE || Math.abs(estimate - direct) <= 1e-9 * Math.abs(direct);
}
