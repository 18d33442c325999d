import type { JSX } from "preact";
import { counted } from "../../messages/notices.js";
import { chance, percentText, short, valueWriter } from "../../messages/numbers.js";
import type { Report } from "../../report/page/report.js";
import { describeValidationSample } from "../../report/words/validation.js";
import type { DrawnArea, ValidationSampleResult } from "../../validation/sample/result.js";
import { BLUE } from "../charts/palette.js";
import { RankChart } from "../charts/rank-chart.js";
import { domainOf } from "../charts/scales.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import { Appendix, Headline, Section, Sentences, Warnings } from "../parts/layout.js";
import { Repeat } from "../parts/repeat.js";
import { AreaTable, PlainTable } from "../parts/table.js";

const describe = ({ interviews }: DrawnArea): string =>
  interviews === null ? "drawn" : counted(interviews, "interview");

export function ValidationSamplePage({ report }: { report: Report<ValidationSampleResult> }): JSX.Element {
  const { areas, summary, provenance, warnings } = report.result;
  const write = valueWriter(
    summary.unit,
    areas.map(({ validationSe }) => ({ se: validationSe, estimate: null })),
  );
  const interviews = (row: DrawnArea): number => row.interviews ?? 0;
  const sized = areas.filter(interviews).sort((a, b) => interviews(b) - interviews(a));
  return (
    <div class="sheet narrow">
      <Headline
        title={`Validate in ${counted(summary.areas, "area")}`}
        provenance={provenance}
        figures={[
          { label: "Areas drawn", value: short(summary.areas), detail: `of ${short(summary.eligibleAreas)} eligible` },
          {
            label: "Interviews",
            value: summary.interviews === null ? "Not known" : short(summary.interviews),
            detail: "in all the local samples",
          },
          {
            label: "Chance of catching a fault",
            value: chance(summary.power),
            detail: `if the 95% ranges hold the truth in only ${percentText(0.95 - summary.shortfall)} of areas`,
          },
          { label: "False alarms", value: percentText(summary.falseAlarm), detail: "if the model is right" },
        ]}
      />
      <div class="pair answer">
        <div>
          <Sentences of={describeValidationSample(summary)} />
          <Warnings warnings={warnings} />
          {summary.groups.length > 0 && (
            <PlainTable
              caption="By group"
              rows={summary.groups}
              columns={[
                { heading: "Group", isText: true, value: ({ group }) => group },
                { heading: "Eligible", value: ({ eligibleAreas }) => eligibleAreas },
                { heading: "Drawn", value: (group) => group.areas },
              ]}
            />
          )}
        </div>
        {sized.length > 0 && (
          <RankChart
            title="Interviews by area"
            about="The size of each local sample."
            rows={sized}
            x={{ domain: domainOf([0, interviews(sized[0])]), label: "Interviews" }}
            groups={[{ label: "Interviews", colour: BLUE, shape: "dot", has: () => true }]}
            value={interviews}
            span={(row) => [0, interviews(row)]}
            describe={describe}
          />
        )}
      </div>
      <Section id="table" title="The areas drawn">
        <AreaTable
          rows={areas}
          columns={[
            { heading: "Group", isText: true, value: ({ group }) => group },
            { heading: "In the main survey", value: ({ n }) => n },
            { heading: "Interviews", value: (row) => row.interviews },
            { heading: "Expected standard error", value: ({ validationSe }) => validationSe, write: write.value },
          ]}
        />
      </Section>
      <Exports report={report} />
      <Appendix>
        <Repeat report={report} />
      </Appendix>
      <SelectionBar rows={areas} describe={describe} />
    </div>
  );
}
