import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { AreaEstimate, EstimateResult } from "../../analysis/results/estimate-result.js";
import { counted } from "../../messages/notices.js";
import { short, type ValueWriter, valueWriter } from "../../messages/numbers.js";
import { extent, median } from "../../numerics/vectors.js";
import type { Report } from "../../report/page/report.js";
import { describeMethod, summaryFor } from "../../report/words/estimates.js";
import { AreaMap, answerClass } from "../charts/map.js";
import { BLUE, GREY } from "../charts/palette.js";
import type { Group } from "../charts/rank-chart.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import { Contents, Headline, type KeyFigure, Section, Sentences, Warnings } from "../parts/layout.js";
import { Picker } from "../parts/picker.js";
import { AreaTable } from "../parts/table.js";
import { WithheldNotice } from "../parts/withheld-notice.js";
import { Rounds } from "../rounds/rounds.js";
import { Checks } from "./checks.js";
import {
  describeRanks,
  estimateColumns,
  estimateText,
  noteColumn,
  precisionColumns,
  rankColumn,
  sampleColumns,
} from "./columns.js";
import { Groups } from "./groups.js";
import { Intervals } from "./intervals.js";
import { estimateLayer, precisionLayer } from "./layers.js";
import { hasShrinkage, Shrinkage } from "./shrinkage.js";

const isUnsampled = ({ n, direct, note }: AreaEstimate): boolean =>
  direct === null && !n && !note?.includes("withheld");
const groups: Group<AreaEstimate>[] = [
  { label: "Sampled", colour: BLUE, shape: "dot", has: (row) => !isUnsampled(row) },
  { label: "Predicted by the model alone", colour: GREY, shape: "ring", has: isUnsampled },
];

export function EstimatePage({ report }: { report: Report<EstimateResult> }): JSX.Element {
  const { result, outlines } = report;
  const { provenance } = result;
  const { components } = result.summary;
  const { level } = provenance.options;
  const [name, setName] = useState(components?.[0].name);
  const summary = summaryFor(result.summary, name);
  const component = components?.find((one) => one.name === name) ?? summary;
  const rows = useMemo(() => result.areas.filter((row) => row.component === name), [result, name]);
  const write = valueWriter(summary.unit, rows);
  const describe = (row: AreaEstimate): string => estimateText(row, write);
  const { mean } = component;
  const partner = summary.components?.find((one) => one.name !== name);
  return (
    <div class="sheet narrow">
      <Headline
        title={`Estimates for ${counted(summary.areas, "area")}${name === undefined ? "" : `: ${name}`}`}
        provenance={provenance}
        figures={keyFigures(rows, mean, write)}
      />
      <Picker label="Show" choices={components?.map((one) => one.name) ?? []} value={name} onChange={setName} />
      <div class={answerClass(outlines)}>
        <div>
          <h2>How they were made</h2>
          <Sentences of={[describeMethod(summary)]} />
          <WithheldNotice withheld={report.withheld} />
          <Warnings warnings={result.warnings} />
          <Contents
            sections={{
              order: "In order",
              rounds: result.periods && "Over time",
              shrinkage: hasShrinkage(rows) && "From the survey",
              checks: "Checks",
              records: summary.unitLevel && "Fit to the records",
              groups: result.groups && "Groups",
              table: "Table",
              export: "Export",
            }}
          />
        </div>
        {outlines && (
          <AreaMap
            outlines={outlines}
            rows={rows}
            describe={describe}
            layers={{ Estimates: () => estimateLayer(rows, write), Precision: () => precisionLayer(rows, write) }}
          />
        )}
      </div>
      <Section id="order" title="The areas in order">
        <Intervals
          rows={rows}
          write={write}
          level={level}
          groups={groups}
          line={mean === null ? undefined : { value: mean, label: `Mean ${write.value(mean)}` }}
        />
      </Section>
      <Rounds rows={rows} periods={result.periods} summary={summary} write={write} level={level} />
      <Shrinkage
        partners={partner && result.areas.filter((row) => row.component === partner.name)}
        rows={rows}
        write={write}
        mean={mean}
      />
      <Checks rows={rows} summary={summary} diagnostics={component.diagnostics} provenance={provenance} write={write} />
      <Groups groups={result.groups?.filter((group) => group.component === name)} write={write} level={level} />
      <Section id="table" title="Every area" lead={describeRanks(rows, "highest", level).join(" ")}>
        <AreaTable
          rows={rows}
          columns={[
            ...estimateColumns(write, level),
            rankColumn,
            ...precisionColumns(write),
            ...sampleColumns(write),
            noteColumn,
          ]}
        />
      </Section>
      <Exports report={report} />
      <SelectionBar rows={rows} describe={describe} />
    </div>
  );
}

function keyFigures(rows: readonly AreaEstimate[], mean: number | null, write: ValueWriter): KeyFigure[] {
  const column = (field: "estimate" | "se" | "directSe"): Float64Array =>
    Float64Array.from(rows, (row) => row[field] ?? NaN);
  const written = (value: number | null, how: (value: number) => string): string =>
    value !== null && Number.isFinite(value) ? how(value) : "–";
  const rounded = (value: number): string => write.distance(Number(value.toPrecision(2)));
  const [lowest, highest] = extent(column("estimate"));
  // Where there is a direct standard error, the two are compared over the same areas.
  const directSe = median(column("directSe"));
  const se = median(column("se").filter((_, place) => Number.isNaN(directSe) || rows[place].directSe !== null));
  return [
    {
      label: "Mean of the areas",
      value: written(mean, write.value),
      detail: mean === null ? "no model was fitted" : "under the model",
    },
    {
      label: "Highest estimate",
      value: written(highest, write.value),
      detail: `the lowest is ${written(lowest, write.value)}`,
    },
    {
      label: "Median standard error",
      value: written(se, rounded),
      detail: Number.isNaN(directSe) ? "" : `where the direct estimates have ${rounded(directSe)}`,
    },
    {
      label: "Without a sample",
      value: short(rows.filter(isUnsampled).length),
      detail: `of ${counted(rows.length, "area")}`,
    },
  ];
}
