import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { intervalText, type ValueWriter } from "../../messages/numbers.js";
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
