import type { GroupEstimate } from "../../analysis/results/estimate-result.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { intervalColumn } from "./area-columns.js";
import { orNull, table } from "./layout.js";

/** A table for each column that groups the areas. */
export function groupTables(
  groups: readonly GroupEstimate[] = [],
  write: ValueWriter,
  level: unknown,
  width: number,
): string[] {
  return [...new Set(groups.map(({ by }) => by))].map((column) =>
    table<GroupEstimate>(
      groups.filter(({ by }) => by === column),
      [
        { heading: column, text: true, cell: ({ group }) => group },
        { heading: "Component", text: true, cell: ({ component }) => component ?? "" },
        { heading: "Areas", cell: ({ areas }) => short(areas.length) },
        { heading: "Estimate", cell: ({ estimate }) => orNull(estimate, write.value) },
        { heading: "SE", cell: ({ se }) => orNull(se, write.value) },
        intervalColumn(write, level),
      ],
      width,
    ),
  );
}
