import type { AreaEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { intervalText, type ValueWriter } from "../../messages/numbers.js";
import { describeChanges, movementOf } from "../../report/words/rounds.js";
import type { Column } from "./layout.js";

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

export const rankColumn: Column<AreaEstimate> = {
  heading: "Rank",
  optional: true,
  cell: ({ rank, rankLower, rankUpper }) => (rank === null ? null : `${rank} (${rankLower}–${rankUpper})`),
};

export function intervalColumn(write: ValueWriter, level: unknown): Column<Pick<AreaEstimate, "lower" | "upper">> {
  return {
    heading: `${level}% interval`,
    optional: true,
    cell: (row) => intervalText(row, write),
  };
}

/** A star marks a change whose interval leaves out 0. */
export function changeColumn(write: ValueWriter): Column<AreaEstimate> {
  return {
    heading: "Change",
    cell: (row) =>
      row.change == null
        ? null
        : `${row.change > 0 ? "+" : ""}${write.value(row.change)}${movementOf(row) === 0 ? " " : "*"}`,
  };
}

/** How many areas have credibly moved, and how the table shows which. */
export function changeSentences(areas: readonly AreaEstimate[], summary: EstimateSummary): string[] {
  const sentences = describeChanges(areas, summary);
  return areas.some(movementOf) ? [...sentences, "A star marks a clear change."] : sentences;
}
