import type { JSX } from "preact";
import type { ValueWriter } from "../../messages/numbers.js";
import { withError } from "../../messages/numbers.js";
import { describeAgreement, describeCandidates, MEASURE_WORDS, measureText } from "../../report/words/validation.js";
import { VERDICT_NAMES } from "../../validation/explanation.js";
import type { Assessment, QuantityAssessment } from "../../validation/result.js";
import { MEASURES, type MeasureName } from "../../validation/statistics/measures.js";
import { Section, Sentences } from "../parts/layout.js";
import { type Column, PlainTable } from "../parts/table.js";

const verdictColumn: Column<Assessment> = {
  heading: "Verdict",
  isText: true,
  value: ({ verdict }) => VERDICT_NAMES[verdict],
};

function measureColumn(measure: MeasureName): Column<Assessment> {
  return {
    heading: MEASURE_WORDS[measure].name,
    value: (row) => row[measure],
    write: (value) => measureText(measure, value),
  };
}

export function Measures({ quantity, write }: { quantity: QuantityAssessment; write: ValueWriter }): JSX.Element {
  const { groups, candidates, uncertainty } = quantity;
  const written = (measure: MeasureName, ...values: (number | null)[]): string | null =>
    values.includes(null) ? null : values.map((value) => measureText(measure, Number(value))).join(" to ");
  return (
    <Section id="measures" title="The measures">
      <PlainTable
        caption="The five measures of Dorfman (2018)"
        rows={MEASURES}
        columns={[
          { heading: "Measure", isText: true, value: (measure) => MEASURE_WORDS[measure].name },
          { heading: "Value", value: (measure) => written(measure, quantity[measure]) },
          {
            heading: "95% interval",
            value: (measure) => written(measure, uncertainty[measure].lower, uncertainty[measure].upper),
          },
          { heading: "Ideal", value: (measure) => MEASURE_WORDS[measure].ideal },
        ]}
      />
      <Sentences of={describeAgreement(quantity)} />
      {groups.length > 0 && (
        <PlainTable
          caption="By group"
          rows={groups}
          columns={[
            { heading: "Group", isText: true, value: ({ group }) => group },
            { heading: "Areas", value: ({ areas }) => areas },
            ...MEASURES.map(measureColumn),
            verdictColumn,
          ]}
        />
      )}
      {candidates && (
        <>
          <PlainTable
            caption="The models compared"
            rows={candidates}
            marked={({ behindBest }) => behindBest === 0}
            columns={[
              { heading: "Candidate", isText: true, value: ({ name }) => name },
              { heading: "Root MSE", value: ({ rmse }) => rmse, write: write.value },
              measureColumn("mseRatio"),
              measureColumn("coverage95"),
              {
                heading: "Behind the best",
                value: ({ behindBest, behindBestSe }) =>
                  behindBest === 0 ? "best" : withError(behindBest, behindBestSe),
              },
              verdictColumn,
            ]}
          />
          <Sentences of={describeCandidates(candidates)} />
        </>
      )}
    </Section>
  );
}
