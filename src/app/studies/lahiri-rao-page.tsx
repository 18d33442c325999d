import type { JSX } from "preact";
import type { ValidationSimulationResult } from "../../api/simulate-validation.js";
import { counted } from "../../messages/notices.js";
import { percentText, short, valueWriter } from "../../messages/numbers.js";
import type { Report } from "../../report/page/report.js";
import { describeLahiriRao } from "../../report/words/lahiri-rao.js";
import { MEASURE_WORDS, measureText } from "../../report/words/validation.js";
import type { LahiriRaoArea, SimulatedMeasure } from "../../simulation/lahiri-rao/study.js";
import type { Verdict } from "../../validation/result.js";
import { Agreement } from "../charts/agreement.js";
import { Bars } from "../charts/bars.js";
import { BLUE, ORANGE } from "../charts/palette.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import { Appendix, Headline, Section, Sentences, Warnings } from "../parts/layout.js";
import { Repeat } from "../parts/repeat.js";
import { AreaTable, type Column, PlainTable } from "../parts/table.js";

const VERDICTS: Record<Verdict, string> = {
  passed: "Passed",
  inconclusive: "Inconclusive",
  biased: "Biased",
  "understated-error": "Error too small",
  "biased-and-understated": "Both faults",
};
const FIGURES = {
  Truth: "truth",
  "First sample": "firstSample",
  Mean: "mean",
  SD: "sd",
  Least: "least",
  Greatest: "greatest",
} as const;
const measureColumns: Column<SimulatedMeasure>[] = [
  { heading: "Measure", isText: true, value: ({ measure }) => MEASURE_WORDS[measure].name },
  ...Object.entries(FIGURES).map(([heading, field]) => ({
    heading,
    value: (row: SimulatedMeasure) => (row[field] === null ? null : measureText(row.measure, row[field])),
  })),
];

export function LahiriRaoPage({ report }: { report: Report<ValidationSimulationResult> }): JSX.Element {
  const { areas, results, summary, provenance, warnings } = report.result;
  const write = valueWriter(null, areas);
  const describe = ({ estimate, truth }: LahiriRaoArea): string =>
    `estimated at ${write.value(estimate)}; truly ${write.value(truth)}`;
  const figures = results.filter(({ measure }) => ["coverage95", "mseRatio", "relativeBias"].includes(measure));
  return (
    <div class="sheet narrow">
      <Headline
        title={`The estimates fail validation in ${percentText(summary.failed)} of samples`}
        provenance={provenance}
        figures={[
          {
            label: "Validation samples",
            value: short(summary.replications),
            detail: `each of ${counted(summary.validationAreas, "area")}`,
          },
          ...figures.map(({ measure, truth, mean }) => ({
            label: MEASURE_WORDS[measure].name,
            value: measureText(measure, mean),
            detail: `on average; truly ${measureText(measure, truth)}`,
          })),
        ]}
      />
      <div class="pair answer">
        <div>
          <Sentences of={describeLahiriRao(summary)} />
          <Warnings warnings={warnings} />
        </div>
        <Bars
          title="The verdicts"
          about="The share of the validation samples that end in each."
          bars={summary.verdicts.map(({ verdict, share }) => ({
            name: VERDICTS[verdict],
            parts: [share],
          }))}
          parts={[{ label: "Samples", fill: BLUE }]}
          write={percentText}
        />
      </div>
      <Section id="measures" title="What the samples show">
        <PlainTable
          caption="The five measures: over all the unsampled areas, and in the validation samples"
          rows={results}
          columns={measureColumns}
        />
        <Agreement
          title="Estimates against the truth"
          about="On the dashed line an estimate is right. The model can give an unsampled area little but its mean."
          rows={areas}
          groups={[
            { label: "Sampled", colour: BLUE, shape: "dot", has: ({ group }) => group > 1 },
            { label: "Unsampled", colour: ORANGE, shape: "diamond", has: ({ group }) => group === 1 },
          ]}
          check={{ label: "True value", value: ({ truth }) => truth }}
          write={write}
        />
      </Section>
      <Section
        id="table"
        title="Every area"
        lead="Group 1 is as good as unsampled, and group 5 is sampled most heavily."
      >
        <AreaTable
          rows={areas}
          columns={[
            { heading: "Group", value: ({ group }) => group },
            { heading: "True value", value: ({ truth }) => truth, write: write.value },
            { heading: "Direct", value: ({ direct }) => direct, write: write.value },
            { heading: "Estimate", value: ({ estimate }) => estimate, write: write.value },
            { heading: "Standard error", value: ({ se }) => se, write: write.value },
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
