import type { JSX } from "preact";
import type { Provenance } from "../../analysis/provenance.js";
import type { AreaEstimate, CoefficientEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { fixed, pText, type ValueWriter } from "../../messages/numbers.js";
import type { CvCounts, Diagnostics } from "../../models/diagnostics/diagnose.js";
import { normalQuantile } from "../../numerics/normal.js";
import { describeDiagnostics } from "../../report/words/diagnostics.js";
import { describeMethod, describeParameters } from "../../report/words/estimates.js";
import { Chart } from "../charts/chart.js";
import { Dots, Lines, Reference } from "../charts/marks.js";
import { BLUE, GREY, ORANGE } from "../charts/palette.js";
import { domainOf } from "../charts/scales.js";
import { Section, Sentences } from "../parts/layout.js";
import { type Column, PlainTable } from "../parts/table.js";

const CV_BANDS: Record<keyof CvCounts, string> = {
  under10: "Under 10%",
  from10To20: "10% to 20%",
  from20To30: "20% to 30%",
  from30: "30% or more",
  unavailable: "Not known",
};

const coefficientColumns: Column<CoefficientEstimate>[] = [
  { heading: "Term", isText: true, value: ({ name }) => name },
  { heading: "Estimate", value: ({ estimate }) => estimate },
  { heading: "Standard error", value: ({ se }) => se },
  { heading: "p", value: ({ pValue }) => pValue, write: pText },
];

/** The model, and how well it fits. */
export function Checks(props: {
  rows: readonly AreaEstimate[];
  summary: EstimateSummary;
  diagnostics: Diagnostics | null;
  provenance: Provenance;
  write: ValueWriter;
}): JSX.Element {
  const { summary, diagnostics, write } = props;

  const rows = props.rows.filter(({ residual }) => typeof residual === "number");
  return (
    <Section id="checks" title="The model and its checks">
      <Sentences of={[describeMethod(summary), ...describeParameters(summary, write)]} />
      <div class="pair">
        <div>
          {diagnostics && (
            <ul class="checks">
              {describeDiagnostics(diagnostics).map((sentence) => (
                <li key={sentence}>{sentence}</li>
              ))}
            </ul>
          )}
          {summary.coefficients.length > 1 && (
            <PlainTable caption="Coefficients" rows={summary.coefficients} columns={coefficientColumns} />
          )}
        </div>
        <div>
          {rows.length > 2 && <Residuals rows={rows} limit={diagnostics?.outlierLimit ?? null} />}
          {diagnostics && (
            <PlainTable
              caption="Areas by coefficient of variation"
              rows={Object.keys(CV_BANDS) as (keyof CvCounts)[]}
              columns={[
                { heading: "Standard error over estimate", isText: true, value: (band) => CV_BANDS[band] },
                { heading: "Direct", value: (band) => diagnostics.cv.direct[band] },
                { heading: "Model", value: (band) => diagnostics.cv.model[band] },
              ]}
            />
          )}
        </div>
      </div>
    </Section>
  );
}

function Residuals(props: { rows: readonly AreaEstimate[]; limit: number | null }): JSX.Element {
  const { limit } = props;
  const residual = (row: AreaEstimate): number => row.residual ?? NaN;
  const rows = [...props.rows].sort((a, b) => residual(a) - residual(b));
  const expected = rows.map((_, place) => normalQuantile((place + 0.5) / rows.length));
  const reach = Math.max(-residual(rows[0]), residual(rows[rows.length - 1]), limit ?? 0, -expected[0]);
  const isOutlier = (row: AreaEstimate): boolean => limit !== null && Math.abs(residual(row)) > limit;
  return (
    <Chart
      title="Residuals against the normal distribution"
      about="If the model holds, the points lie near the sloping line, and seldom is any beyond the dashed limits."
      x={{ domain: domainOf(expected), label: "Expected under the model" }}
      y={{ domain: domainOf([-1.08 * reach, 1.08 * reach]), label: "Standardised residual" }}
      height={320}
      spots={{
        rows,
        at: (row, place) => [expected[place], residual(row)],
        describe: (row) => `residual ${fixed(residual(row), 2)}`,
      }}
      draw={(frame) => {
        const points = rows.map((row, place) => ({ x: frame.x(expected[place]), y: frame.y(residual(row)) }));
        return (
          <>
            <Lines
              through={[[expected[0], -expected[0]].map((end) => ({ x: frame.x(end), y: frame.y(end) }))]}
              colour={GREY}
            />
            {limit !== null &&
              [-limit, limit].map((end) => (
                <Reference key={end} frame={frame} y={end} dash="4 3" label={end > 0 ? "Outlier limit" : ""} />
              ))}
            <Dots at={points.filter((_, place) => !isOutlier(rows[place]))} colour={BLUE} shape="dot" radius={2.8} />
            <Dots at={points.filter((_, place) => isOutlier(rows[place]))} colour={ORANGE} shape="diamond" />
          </>
        );
      }}
    />
  );
}
