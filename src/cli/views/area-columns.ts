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

export function intervalColumn(write: ValueWriter, level: unknown): Column<AreaEstimate> {
  return {
    heading: `${level}% interval`,
    optional: true,
    cell: (row) => intervalText(row, write),
  };
}
