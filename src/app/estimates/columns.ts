import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { fixed, intervalText, type ValueWriter } from "../../messages/numbers.js";
import type { Column } from "../parts/table.js";

export const noteColumn: Column<{ note: string | null }> = { heading: "Note", isText: true, value: ({ note }) => note };

export function estimateText(row: AreaEstimate, write: ValueWriter): string {
  if (row.estimate === null) return "no estimate";
  return row.lower === null ? write.value(row.estimate) : `${write.value(row.estimate)} (${intervalText(row, write)})`;
}

export function estimateColumns(write: ValueWriter, level: unknown): Column<AreaEstimate>[] {
  return [
    { heading: "Estimate", value: ({ estimate }) => estimate, write: write.value },
    { heading: `${level}% interval`, value: ({ lower }) => lower, cell: (row) => intervalText(row, write) },
  ];
}

export function sampleColumns(write: ValueWriter): Column<AreaEstimate>[] {
  return [
    { heading: "Direct", value: ({ direct }) => direct, write: write.value },
    { heading: "Sample", value: ({ n }) => n },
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
