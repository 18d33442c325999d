import type { JSX } from "preact";
import type { AreaEstimate, Subject } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { measureText } from "../../report/words/subject.js";
import { Dots, Reference } from "../charts/marks.js";
import { INK } from "../charts/palette.js";
import { type Group, RankChart } from "../charts/rank-chart.js";
import { domainOf } from "../charts/scales.js";
import { estimateText } from "./columns.js";

const OWN_THRESHOLD = { label: "Its threshold", colour: INK, shape: "cross" } as const;

/** The areas in order of their estimates, with intervals, against a line or each area's own threshold. */
export function Intervals<Row extends AreaEstimate & { threshold?: number }>(props: {
  rows: readonly Row[];
  write: ValueWriter;
  level: unknown;
  groups: readonly Group<Row>[];
  line: { value: number; label: string } | undefined;
  subject: Subject;
  lowestFirst?: boolean;
}): JSX.Element {
  const { write, line } = props;
  const value = ({ estimate }: Row): number => estimate ?? NaN;
  const sign = props.lowestFirst ? 1 : -1;
  const rows = props.rows.filter(({ estimate }) => estimate !== null).sort((a, b) => sign * (value(a) - value(b)));
  const hasOwn = rows[0]?.threshold !== undefined;
  const ends = (function* () {
    yield line?.value;
    for (const { estimate, lower, upper, threshold } of rows) {
      yield lower ?? estimate;
      yield upper ?? estimate;
      if (hasOwn) yield threshold;
    }
  })();
  return (
    <RankChart
      title="Estimates, in order"
      about={`Each point is an area’s estimate, and its line is the likely range, which should hold the true figure ${props.level} times in 100.`}
      rows={rows}
      x={{ domain: domainOf(ends), write: write.exact, label: measureText(props.subject) }}
      groups={props.groups}
      keys={hasOwn ? [OWN_THRESHOLD] : []}
      value={value}
      span={(row) => [row.lower ?? value(row), row.upper ?? value(row)]}
      describe={(row) => estimateText(row, write)}
      behind={(frame, placed) =>
        hasOwn ? (
          <Dots
            {...OWN_THRESHOLD}
            radius={2.5}
            at={placed.map(({ row, y }) => ({ x: frame.x(row.threshold ?? NaN), y }))}
          />
        ) : (
          line && <Reference frame={frame} x={line.value} label={line.label} />
        )
      }
    />
  );
}
