import type { JSX } from "preact";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import type { UnitLevelSummary } from "../../models/unit/checks/summary.js";
import { describeUnitLevel, scaleName } from "../../report/words/unit-level.js";
import { Bars } from "../charts/bars.js";
import { BLUE } from "../charts/palette.js";
import { Section, Sentences } from "../parts/layout.js";
import { PlainTable } from "../parts/table.js";
import { AgainstDirect } from "./against-direct.js";
import { AreaResiduals, ResidualsByFitted, UnitResiduals } from "./residuals.js";

/** The checks of a model that was fitted to the survey's records, as a poverty map's is. */
export function UnitLevelChecks(props: {
  rows: readonly AreaEstimate[];
  unitLevel: UnitLevelSummary;
  withinVariance: number | null | undefined;
  outlierLimit: number | null;
  write: ValueWriter;
}): JSX.Element {
  const { rows, unitLevel } = props;
  const { explained, unitResiduals, areaResiduals } = unitLevel;
  const scale = scaleName(unitLevel);
  return (
    <Section id="records" title="How well the model fits the survey’s records">
      <Sentences of={describeUnitLevel(unitLevel, props.withinVariance)} />
      <div class="pair">
        <Bars
          title="Variance that the covariates explain"
          about="The share between areas decides how well an area with little or no sample is predicted."
          bars={[
            { name: "In all", parts: [explained.overall] },
            { name: "Within areas", parts: [explained.withinAreas] },
            { name: "Between areas", parts: [explained.betweenAreas] },
          ]}
          parts={[{ label: "Explained", fill: BLUE }]}
          write={(share) => `${Math.round(100 * share)}%`}
        />
        <Covariates unitLevel={unitLevel} />
      </div>
      <div class="pair">
        <UnitResiduals residuals={unitResiduals} />
        <ResidualsByFitted level="Units" residuals={unitResiduals} scale={scale} />
      </div>
      <div class="pair">
        <AreaResiduals
          title="Areas’ residuals against the normal distribution"
          rows={rows}
          limit={props.outlierLimit}
        />
        <ResidualsByFitted level="Areas" residuals={areaResiduals} scale={scale} />
      </div>
      <AgainstDirect rows={rows} groups={unitLevel.agreement} write={props.write} />
    </Section>
  );
}

function Covariates({ unitLevel: { covariates, censusUnits } }: { unitLevel: UnitLevelSummary }): JSX.Element | null {
  if (covariates.length === 0) return null;
  const [heading, source] = censusUnits === null ? ["Frame", "frame"] : ["Census", "census"];
  const mean = (value: number): string => short(value, 4);
  return (
    <div>
      <PlainTable
        caption={`Covariates’ means in the survey and the ${source}`}
        rows={covariates}
        marked={({ disagrees }) => disagrees}
        columns={[
          { heading: "Covariate", isText: true, value: ({ name }) => name },
          { heading: "Survey", value: ({ survey }) => survey, write: mean },
          { heading, value: ({ population }) => population, write: mean },
          { heading: "Standard error of the gap", value: ({ se }) => se, write: (se) => short(se, 2) },
          { heading: "Verdict", isText: true, value: ({ disagrees }) => (disagrees ? "disagree" : "agree") },
        ]}
      />
      {covariates.some(({ disagrees }) => disagrees) && (
        <p class="notice warning">
          The rows in bold are further apart than chance explains. If the survey and the {source} measure a covariate
          differently, every estimate is biased: recode it, or leave it out.
        </p>
      )}
    </div>
  );
}
