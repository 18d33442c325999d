import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { plainNote } from "../../report/words/caveats.js";
import { Section } from "../parts/layout.js";
import { AreaTable, type Column } from "../parts/table.js";
import { noteColumn, precisionColumns, sampleColumns } from "./columns.js";

const plainNoteColumn: Column<AreaEstimate> = { ...noteColumn, value: ({ note }) => note && plainNote(note) };

/** The table of the areas. The columns that only an analyst can read are shown on request. */
export function EveryArea<Row extends AreaEstimate>(props: {
  rows: readonly Row[];
  write: ValueWriter;
  columns: readonly Column<Row>[];
  technical?: readonly Column<Row>[];
  lead: readonly string[];
}): JSX.Element {
  const { rows, write, technical = [] } = props;
  const [isTechnical, setTechnical] = useState(false);
  const last = isTechnical ? [...technical, ...precisionColumns(write), noteColumn] : [plainNoteColumn];
  return (
    <Section
      id="table"
      title="Every area"
      lead={[...props.lead, "“Survey alone” is the figure from the area’s own sample."].join(" ")}
    >
      <label class="search">
        <input type="checkbox" checked={isTechnical} onChange={(event) => setTechnical(event.currentTarget.checked)} />
        Add the technical columns
      </label>
      <AreaTable rows={rows} columns={[...props.columns, ...sampleColumns(write), ...last]} />
    </Section>
  );
}
