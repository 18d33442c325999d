import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { AreaEstimate, EstimateResult, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { short, type ValueWriter, valueWriter } from "../../messages/numbers.js";
import { median } from "../../numerics/vectors.js";
import type { Report } from "../../report/page/report.js";
import { describeMargins, typicalMargin } from "../../report/words/certainty.js";
import { describeOrigin, extremesOf, summaryFor } from "../../report/words/estimates.js";
import { fromTo } from "../../report/words/subject.js";
import { AreaMap, answerClass } from "../charts/map.js";
import { BLUE, GREY } from "../charts/palette.js";
import type { Group } from "../charts/rank-chart.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import {
  Appendix,
  Caveats,
  Contents,
  Headline,
  type KeyFigure,
  Section,
  Sentences,
  Warnings,
} from "../parts/layout.js";
import { Names } from "../parts/names.js";
import { Picker } from "../parts/picker.js";
import { Repeat } from "../parts/repeat.js";
import { WithheldNotice } from "../parts/withheld-notice.js";
import { Rounds } from "../rounds/rounds.js";
import { Checks } from "./checks.js";
import { describeRanks, estimateColumns, estimateText, rankColumn } from "./columns.js";
import { EveryArea } from "./every-area.js";
import { Groups } from "./groups.js";
import { Intervals } from "./intervals.js";
import { estimateLayer, precisionLayer } from "./layers.js";
import { Ranks } from "./ranks.js";
import { Shrinkage } from "./shrinkage.js";

const isUnsampled = ({ n, direct, note }: AreaEstimate): boolean =>
  direct === null && !n && !note?.includes("withheld");
const groups: Group<AreaEstimate>[] = [
  { label: "In the survey", colour: BLUE, shape: "dot", has: (row) => !isUnsampled(row) },
  { label: "Predicted, with no survey figure", colour: GREY, shape: "ring", has: isUnsampled },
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
  const { mean, subject } = component;
  const partner = summary.components?.find((one) => one.name !== name);
  const extremes = extremesOf(rows)?.map(({ estimate }) => write.value(Number(estimate)));
  return (
    <div class="sheet narrow">
      <Headline
        title={extremes ? `The estimates run ${fromTo(extremes[0], extremes[1], subject)}` : "There are no estimates"}
        subject={subject}
        provenance={provenance}
        figures={keyFigures(rows, summary, write)}
      />
      <Picker label="Show" choices={components?.map((one) => one.name) ?? []} value={name} onChange={setName} />
      <div class={answerClass(outlines)}>
        <Extremes rows={rows} write={write} />
        <div>
          <h2>How sure are we?</h2>
          <Sentences of={[describeOrigin(summary), ...describeMargins(rows, summary, write, level)]} />
          <WithheldNotice withheld={report.withheld} />
          <Caveats warnings={result.warnings} />
        </div>
        {outlines && (
          <AreaMap
            outlines={outlines}
            rows={rows}
            describe={describe}
            layers={{ Estimates: () => estimateLayer(rows, write, subject), Margin: () => precisionLayer(rows, write) }}
          />
        )}
      </div>
      <Contents
        sections={{
          order: "The areas in order",
          rounds: result.periods && "Over time",
          groups: result.groups && "Groups",
          table: "Every area",
          export: "Downloads",
          appendix: "Technical appendix",
        }}
      />
      <Section id="order" title="The areas in order">
        <div class="pair">
          <Intervals
            rows={rows}
            write={write}
            level={level}
            subject={subject}
            groups={groups}
            line={mean === null ? undefined : { value: mean, label: `Average ${write.value(mean)}` }}
          />
          <Ranks rows={rows} first="highest" groups={groups} />
        </div>
      </Section>
      <Rounds rows={rows} periods={result.periods} summary={summary} write={write} />
      <Groups groups={result.groups?.filter((group) => group.component === name)} write={write} />
      <EveryArea
        rows={rows}
        write={write}
        columns={[...estimateColumns(write), rankColumn]}
        lead={describeRanks(rows, "highest")}
      />
      <Exports report={report} />
      <Appendix>
        <Warnings warnings={result.warnings} />
        <Shrinkage
          partners={partner && result.areas.filter((row) => row.component === partner.name)}
          rows={rows}
          write={write}
          mean={mean}
        />
        <Checks
          rows={rows}
          summary={summary}
          diagnostics={component.diagnostics}
          provenance={provenance}
          write={write}
        />
        <Repeat report={report} />
      </Appendix>
      <SelectionBar rows={rows} describe={describe} />
    </div>
  );
}

const MOST_NAMED = 5;

function Extremes({ rows, write }: { rows: readonly AreaEstimate[]; write: ValueWriter }): JSX.Element {
  const falling = rows
    .filter(({ estimate }) => estimate !== null)
    .sort((a, b) => Number(b.estimate) - Number(a.estimate));
  const count = Math.min(MOST_NAMED, Math.ceil(falling.length / 2));
  const detail = ({ estimate }: AreaEstimate): string => write.value(Number(estimate));
  return (
    <div>
      <h2>Highest and lowest</h2>
      <Names before="Highest:" rows={falling.slice(0, count)} detail={detail} />
      <Names before="Lowest:" rows={falling.slice(-count).reverse()} detail={detail} />
    </div>
  );
}

function keyFigures(rows: readonly AreaEstimate[], summary: EstimateSummary, write: ValueWriter): KeyFigure[] {
  const typical = median(Float64Array.from(rows, ({ estimate }) => estimate ?? NaN));
  const unsampled = rows.filter(isUnsampled).length;
  const margin = typicalMargin(rows, summary, write);
  return [
    {
      label: "Areas",
      value: short(rows.length),
      detail: unsampled === 0 ? "all with a survey figure" : `${short(unsampled)} of them with no survey figure`,
    },
    {
      label: "The middle area",
      value: Number.isNaN(typical) ? "–" : write.value(typical),
      detail: "half the areas are above this",
    },
    { label: "Typical margin of error", value: margin ? `± ${margin}` : "Not known", detail: "on one area’s estimate" },
  ];
}
