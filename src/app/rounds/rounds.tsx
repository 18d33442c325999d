import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { AreaEstimate, EstimateSummary, PeriodEstimate } from "../../analysis/results/estimate-result.js";
import { capitalised } from "../../messages/notices.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { describeChanges, movementOf, movementWords, roundBefore } from "../../report/words/rounds.js";
import { Reference } from "../charts/marks.js";
import { BLUE, GREY, ORANGE } from "../charts/palette.js";
import { type Group, RankChart } from "../charts/rank-chart.js";
import { domainOf } from "../charts/scales.js";
import { AreaFinder } from "../parts/area-finder.js";
import { Section } from "../parts/layout.js";
import { useSelection } from "../parts/selection.js";
import { AreaTable } from "../parts/table.js";
import { Series } from "./series.js";

interface RoundsProps {
  rows: readonly AreaEstimate[];
  periods: readonly PeriodEstimate[] | undefined;
  /** With a `direction`, a rise or a fall is called better or worse. */
  summary: EstimateSummary & { direction?: string };
  write: ValueWriter;
}

/** Each area's series, and which areas have credibly moved. A survey of one round has no such section. */
export function Rounds(props: RoundsProps): JSX.Element | null {
  const { rows, periods, summary, write } = props;
  const { selected } = useSelection();
  const changed = useMemo(
    () => rows.filter(({ change }) => change != null).sort((a, b) => Number(b.change) - Number(a.change)),
    [rows],
  );
  if (!periods || !summary.rounds) return null;
  const shown = rows.find(({ area }) => area === selected) ?? changed[0] ?? rows[0];
  const series = periods.filter(({ area, component }) => area === shown.area && component === shown.component);
  const [up, down] = movementWords(summary.direction).map(capitalised);
  const signed = (value: number | null | undefined): string =>
    value == null ? "?" : `${value > 0 ? "+" : ""}${write.value(value).replace("%", " points")}`;
  const interval = (row: AreaEstimate): string =>
    `${signed(row.changeLower).replace(" points", "")} to ${signed(row.changeUpper)}`;
  const [upColour, downColour] = summary.direction === "below" ? [BLUE, ORANGE] : [ORANGE, BLUE];
  const groups: Group<AreaEstimate>[] = [
    { label: up, colour: upColour, shape: "diamond", has: (row) => movementOf(row) > 0 },
    { label: down, colour: downColour, shape: "square", has: (row) => movementOf(row) < 0 },
    { label: "No clear change", colour: GREY, shape: "ring", has: (row) => movementOf(row) === 0 },
  ];
  const moved = changed.filter(movementOf);
  return (
    <Section id="rounds" title="Over time" lead={describeChanges(rows, summary).join(" ")}>
      <AreaFinder rows={rows} />
      <div class="pair">
        <Series area={shown} series={series} rounds={summary.rounds} write={write} />
        {changed.length > 0 && (
          <RankChart
            title={`Change from ${roundBefore(summary)} to ${summary.period}`}
            about={`Each line is the likely range of an area’s change. The change is clear where the line does not reach 0.`}
            rows={changed}
            x={{
              domain: domainOf([0, ...changed.flatMap((row) => [row.change, row.changeLower, row.changeUpper])]),
              write: write.distance,
            }}
            groups={groups}
            value={({ change }) => Number(change)}
            span={(row) => [Number(row.changeLower ?? row.change), Number(row.changeUpper ?? row.change)]}
            describe={(row) => `${signed(row.change)} (${interval(row)})`}
            behind={(frame) => <Reference frame={frame} x={0} label="No change" />}
          />
        )}
      </div>
      {moved.length > 0 && (
        <AreaTable
          label="Table of the clear changes"
          rows={moved}
          columns={[
            { heading: "Has clearly", isText: true, value: (row) => (movementOf(row) > 0 ? up : down) },
            { heading: "Change", value: ({ change }) => change, write: signed },
            { heading: "Likely range", value: ({ changeLower }) => changeLower, cell: interval },
            { heading: `Estimate for ${summary.period}`, value: ({ estimate }) => estimate, write: write.value },
          ]}
        />
      )}
    </Section>
  );
}
