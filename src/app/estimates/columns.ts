import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { fixed, intervalText, short, type ValueWriter } from "../../messages/numbers.js";
import type { Column } from "../parts/table.js";

export const noteColumn: Column<{ note: string | null }> = { heading: "Note", isText: true, value: ({ note }) => note };

export function estimateText(row: AreaEstimate, write: ValueWriter): string {
  if (row.estimate === null) return "no estimate";
  return row.lower === null ? write.value(row.estimate) : `${write.value(row.estimate)} (${intervalText(row, write)})`;
}

export const rankColumn: Column<AreaEstimate> = {
  heading: "Rank",
  value: ({ rank }) => rank,
  cell: ({ rank, rankLower, rankUpper }) =>
    rank === null ? null : `${short(rank, 9)} (${short(Number(rankLower), 9)}–${short(Number(rankUpper), 9)})`,
};

/** What the column of ranks holds, if there is one. */
export function describeRanks(rows: readonly AreaEstimate[], first: "highest" | "lowest"): string[] {
  return rows.some(({ rank }) => rank !== null)
    ? [`Rank 1 is the area expected to be ${first}, and the brackets hold the likely range of ranks.`]
    : [];
}

export function estimateColumns(write: ValueWriter): Column<Pick<AreaEstimate, "estimate" | "lower" | "upper">>[] {
  return [
    { heading: "Estimate", value: ({ estimate }) => estimate, write: write.value },
    { heading: "Likely range", value: ({ lower }) => lower, cell: (row) => intervalText(row, write) },
  ];
}

export function sampleColumns(write: ValueWriter): Column<AreaEstimate>[] {
  return [
    { heading: "Survey alone", value: ({ direct }) => direct, write: write.value },
    { heading: "Sample size", value: ({ n }) => n },
    { heading: "Population", value: ({ population }) => population },
  ];
}

export function precisionColumns(write: ValueWriter): Column<AreaEstimate>[] {
  return [
    { heading: "Standard error", value: ({ se }) => se, write: write.value },
    { heading: "Direct standard error", value: ({ directSe }) => directSe, write: write.value },
    { heading: "Shrinkage", value: ({ shrinkage }) => shrinkage, write: (share) => `${fixed(100 * share, 0)}%` },
  ];
}
