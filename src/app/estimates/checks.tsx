import type { JSX } from "preact";
import type { Provenance } from "../../analysis/provenance.js";
import type { AreaEstimate, CoefficientEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { pText, type ValueWriter } from "../../messages/numbers.js";
import type { CvCounts, Diagnostics } from "../../models/diagnostics/diagnose.js";
import { describeDiagnostics } from "../../report/words/diagnostics.js";
import { describeMethod, describeParameters } from "../../report/words/estimates.js";
import { Section, Sentences } from "../parts/layout.js";
import { type Column, PlainTable } from "../parts/table.js";
import { AreaResiduals } from "./residuals.js";
import { UnitLevelChecks } from "./unit-level.js";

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
  const { rows, summary, diagnostics, write } = props;
  const { unitLevel, withinVariance } = summary;
  const limit = diagnostics?.outlierLimit ?? null;
  return (
    <>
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
            {!unitLevel && (
              <AreaResiduals title="Residuals against the normal distribution" rows={rows} limit={limit} />
            )}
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
      {unitLevel && (
        <UnitLevelChecks
          rows={rows}
          unitLevel={unitLevel}
          withinVariance={withinVariance}
          outlierLimit={limit}
          write={write}
        />
      )}
    </>
  );
}
