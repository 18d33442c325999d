import type { AreaEstimate, GroupEstimate } from "../../analysis/results/estimate-result.js";
import { countAtMost } from "../../numerics/order.js";

/**
 * The rows, with their ranks counted among the areas that still have one. A gap in the ranks would place a withheld
 * estimate between two that are shown.
 */
export function withoutGapsInRanks<Row extends AreaEstimate>(rows: readonly Row[]): Row[] {
  const ranksOf = new Map<string | undefined, Float64Array>();
  for (const component of new Set(rows.map((row) => row.component))) {
    const ranked = rows.filter((row) => row.component === component && row.rank !== null);
    ranksOf.set(component, Float64Array.from(ranked, ({ rank }) => Number(rank)).sort());
  }
  return rows.map((row) => {
    const shown = ranksOf.get(row.component);
    if (!shown || row.rank === null) return row;
    return {
      ...row,
      rank: countAtMost(shown, row.rank),
      rankLower: countAtMost(shown, Number(row.rankLower) - 1) + 1,
      rankUpper: countAtMost(shown, Number(row.rankUpper)),
    };
  });
}

/** A group's figures, less those of its other areas, would give a withheld estimate. */
export function withheldGroups(
  groups: GroupEstimate[] | undefined,
  hidden: ReadonlySet<string>,
): GroupEstimate[] | undefined {
  return groups?.map((group) =>
    group.areas.some((area) => hidden.has(area))
      ? { ...group, estimate: null, se: null, lower: null, upper: null }
      : group,
  );
}
