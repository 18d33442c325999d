import type { JSX } from "preact";
import type { GroupEstimate } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { Section } from "../parts/layout.js";
import { type Column, PlainTable } from "../parts/table.js";
import { estimateColumns } from "./columns.js";

/** The larger areas' estimates, in a table for each column that groups the areas. */
export function Groups(props: {
  groups: readonly GroupEstimate[] | undefined;
  write: ValueWriter;
}): JSX.Element | null {
  const { groups = [], write } = props;
  if (groups.length === 0) return null;
  const population: Column<GroupEstimate> = { heading: "Population", value: (group) => group.population };
  const columns: Column<GroupEstimate>[] = [
    { heading: "Group", isText: true, value: ({ group }) => group },
    { heading: "Areas", value: ({ areas }) => areas.length },
    ...estimateColumns(write),
    ...(groups[0].population === undefined ? [] : [population]),
  ];
  return (
    <Section
      id="groups"
      title="Groups of areas"
      lead="A group’s estimate combines those of all its areas, whether or not the survey reached them."
    >
      {[...new Set(groups.map(({ by }) => by))].map((column) => (
        <PlainTable
          key={column}
          caption={`Estimates by ${column}`}
          rows={groups.filter(({ by }) => by === column)}
          columns={columns}
        />
      ))}
    </Section>
  );
}
