import type { JSX } from "preact";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import type { GroupAgreement } from "../../models/unit/checks/summary.js";
import { normalQuantile } from "../../numerics/normal.js";
import { agreementName } from "../../report/words/unit-level.js";
import { Agreement } from "../charts/agreement.js";
import { namesAxis } from "../charts/bars.js";
import { Chart } from "../charts/chart.js";
import { Dots, Lines } from "../charts/marks.js";
import { BLUE, GREY } from "../charts/palette.js";
import { domainOf } from "../charts/scales.js";
import { PlainTable } from "../parts/table.js";

const MOST_GROUPS_DRAWN = 30;
const DIRECT = { label: "Direct", colour: GREY, shape: "ring" } as const;
const MODEL = { label: "Model", colour: BLUE, shape: "diamond" } as const;

type SampledArea = AreaEstimate & { estimate: number; direct: number };

/** The model's estimates beside the survey's own, area by area and over groups of areas. */
export function AgainstDirect(props: {
  rows: readonly AreaEstimate[];
  groups: readonly GroupAgreement[];
  write: ValueWriter;
}): JSX.Element {
  const { groups, write } = props;
  const rows = props.rows.filter((row): row is SampledArea => row.estimate !== null && row.direct !== null);
  return (
    <>
      <div class="pair">
        {rows.length > 0 && (
          <Agreement
            title="Model against direct estimates, by area"
            about="On the dashed line, the model agrees with the area’s own sample. Small samples scatter widely to its left and right."
            rows={rows}
            groups={[{ label: "Sampled", colour: BLUE, shape: "dot", has: () => true }]}
            check={{ label: "Direct estimate", value: ({ direct }) => direct }}
            write={write}
          />
        )}
        {groups.length > 0 && <InGroups groups={groups} write={write} />}
      </div>
      {groups.length > 0 && (
        <PlainTable
          caption="Model and direct estimates, over the sampled areas of each group"
          rows={groups}
          columns={[
            { heading: "Group", isText: true, value: agreementName },
            { heading: "Sampled areas", value: ({ areas }) => areas },
            { heading: "Direct", value: ({ direct }) => direct, write: write.value },
            { heading: "Direct standard error", value: ({ directSe }) => directSe, write: write.value },
            { heading: "Model", value: ({ model }) => model, write: write.value },
          ]}
        />
      )}
    </>
  );
}

function InGroups(props: { groups: readonly GroupAgreement[]; write: ValueWriter }): JSX.Element {
  const groups = props.groups.slice(0, MOST_GROUPS_DRAWN);
  const margins = groups.map(({ direct, directSe }) =>
    [0.025, 0.975].map((p) => direct + normalQuantile(p) * directSe),
  );
  const more =
    groups.length < props.groups.length ? ` These are the first ${groups.length}; the table has them all.` : "";
  return (
    <Chart
      title="Model against direct estimates, by group"
      about={`A group’s sample is large enough to check the model, which should seldom lie beyond the line of the direct estimate’s 95% margin. The fifths order the areas by the outcome that the covariates predict, such as income.${more}`}
      x={{ domain: domainOf([...margins.flat(), ...groups.map(({ model }) => model)]), write: props.write.exact }}
      y={namesAxis(groups.map((group) => agreementName(group).replace(/ fifth, .*/, " fifth")))}
      height={28 * groups.length}
      keys={[DIRECT, MODEL]}
      draw={({ x, y }) => (
        <>
          <Lines
            through={margins.map((ends, place) => ends.map((end) => ({ x: x(end), y: y(place) })))}
            colour={GREY}
          />
          <Dots {...DIRECT} at={groups.map(({ direct }, place) => ({ x: x(direct), y: y(place) }))} />
          <Dots {...MODEL} at={groups.map(({ model }, place) => ({ x: x(model), y: y(place) }))} />
        </>
      )}
    />
  );
}
