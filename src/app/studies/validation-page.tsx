import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { fixed, short, type ValueWriter, valueWriter } from "../../messages/numbers.js";
import { normalQuantile } from "../../numerics/normal.js";
import type { Report } from "../../report/page/report.js";
import { MEASURE_WORDS, measureText } from "../../report/words/validation.js";
import type { QuantityAssessment, ValidatedArea, ValidateResult, Verdict } from "../../validation/result.js";
import { Agreement } from "../charts/agreement.js";
import { Reference } from "../charts/marks.js";
import { BLUE, ORANGE } from "../charts/palette.js";
import { type Group, RankChart } from "../charts/rank-chart.js";
import { domainOf } from "../charts/scales.js";
import { noteColumn } from "../estimates/columns.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import { Appendix, Headline, type KeyFigure, Section, Sentences, Warnings } from "../parts/layout.js";
import { Picker } from "../parts/picker.js";
import { Repeat } from "../parts/repeat.js";
import { AreaTable } from "../parts/table.js";
import { WithheldNotice } from "../parts/withheld-notice.js";
import { Measures } from "./validation-tables.js";

const TITLES: Record<Verdict, string> = {
  passed: "The estimates passed the check",
  inconclusive: "There is too little evidence to tell",
  biased: "The estimates failed: they are biased",
  "understated-error": "The estimates failed: their error is understated",
  "biased-and-understated": "The estimates failed: they are biased, and their error is understated",
};
const LIMIT = normalQuantile(0.975);
const groups: Group<ValidatedArea>[] = [
  { label: "Within the joint 95% margin", colour: BLUE, shape: "dot", has: ({ tDiff }) => Math.abs(tDiff) <= LIMIT },
  { label: "Outside it", colour: ORANGE, shape: "diamond", has: ({ tDiff }) => Math.abs(tDiff) > LIMIT },
];

export function ValidationPage({ report }: { report: Report<ValidateResult> }): JSX.Element {
  const { result } = report;
  const { summary } = result;
  const [name, setName] = useState(summary.components?.[0].name);
  const quantity = summary.components?.find((one) => one.name === name) ?? summary;
  const rows = useMemo(
    () => result.areas.filter((row) => name === undefined || row.component === name),
    [result, name],
  );
  // A withheld area has no validation value.
  const drawn = rows.filter(({ tDiff }) => tDiff !== null).sort((a, b) => b.tDiff - a.tDiff);
  const write = valueWriter(summary.unit, rows);
  const describe = ({ estimate, validation, tDiff }: ValidatedArea): string =>
    tDiff === null ? "withheld" : `${write.value(estimate)} against ${write.value(validation)}; gap ${fixed(tDiff, 2)}`;
  const reach = drawn.reduce((most, { tDiff }) => Math.max(most, Math.abs(tDiff)), 3);
  return (
    <div class="sheet narrow">
      <Headline
        title={TITLES[summary.verdict]}
        provenance={result.provenance}
        figures={keyFigures(quantity, name, write)}
      />
      <Picker label="Show" choices={summary.components?.map((one) => one.name) ?? []} value={name} onChange={setName} />
      <div class="pair answer">
        <div>
          <h2>The evidence</h2>
          <Sentences of={summary.explanation.filter((sentence) => !sentence.startsWith("Verdict:"))} />
        </div>
        <div>
          <h2>What next</h2>
          <Sentences of={summary.advice} />
        </div>
      </div>
      <WithheldNotice withheld={report.withheld} isValidation />
      <Warnings warnings={result.warnings} />
      {drawn.length > 0 && (
        <Section id="order" title="Area by area">
          <div class="pair">
            <RankChart
              title="The gap in each area"
              about="The estimate less the independent sample’s figure, as a multiple of the gap that chance alone would typically make. If all is well, 19 in 20 lie between the dashed lines, and as many above 0 as below."
              rows={drawn}
              x={{ domain: domainOf([-reach, reach]), label: "Gap" }}
              groups={groups}
              value={({ tDiff }) => tDiff}
              span={({ tDiff }) => [0, tDiff]}
              describe={describe}
              behind={(frame) =>
                [-LIMIT, 0, LIMIT].map((at) => (
                  <Reference
                    key={at}
                    frame={frame}
                    x={at}
                    label={at ? fixed(at, 2) : ""}
                    dash={at ? "4 3" : undefined}
                  />
                ))
              }
            />
            <Agreement
              title="Model against validation estimates"
              about="On the dashed line, an estimate agrees with its validation value."
              rows={drawn}
              groups={groups}
              check={{
                label: "Validation value",
                value: ({ validation }) => validation,
                margin: ({ validationSe }) => LIMIT * validationSe,
              }}
              write={write}
            />
          </div>
        </Section>
      )}
      <Section id="table" title="Every area">
        <AreaTable
          rows={rows}
          columns={[
            { heading: "Group", isText: true, value: ({ group }) => group },
            { heading: "Estimate", value: ({ estimate }) => estimate, write: write.value },
            { heading: "Standard error", value: ({ se }) => se, write: write.value },
            { heading: "Validation value", value: ({ validation }) => validation, write: write.value },
            { heading: "Its standard error", value: ({ validationSe }) => validationSe, write: write.value },
            { heading: "Its sample", value: ({ validationN }) => validationN },
            { heading: "Gap", value: ({ tDiff }) => tDiff, write: (value) => fixed(value, 2) },
            noteColumn,
          ]}
        />
      </Section>
      <Exports report={report} />
      <Appendix>
        <Measures quantity={quantity} write={write} />
        <Repeat report={report} />
      </Appendix>
      <SelectionBar rows={rows} describe={describe} />
    </div>
  );
}

const PLAIN_NAMES = {
  coverage95: "Areas where the two agree",
  mseRatio: "Claimed error against real error",
};

function keyFigures(quantity: QuantityAssessment, name: string | undefined, write: ValueWriter): KeyFigure[] {
  const measures = (["coverage95", "mseRatio"] as const).map((measure) => {
    const value = quantity[measure];
    return {
      label: PLAIN_NAMES[measure],
      value: value === null ? "–" : measureText(measure, value),
      detail: `ideally ${MEASURE_WORDS[measure].ideal}`,
    };
  });
  return [
    {
      label: "Areas checked",
      value: short(quantity.areas),
      detail: name === undefined ? "against an independent sample" : `for ${name}`,
    },
    ...measures,
    ...(quantity.bias
      ? [
          {
            label: "Average gap",
            value: write.distance(Number(quantity.bias.estimate.toPrecision(2))),
            detail: "the estimates less the check; ideally near 0",
          },
        ]
      : []),
  ];
}
