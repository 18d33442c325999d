import type { JSX } from "preact";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { short } from "../../messages/numbers.js";
import { type Group, RankChart } from "../charts/rank-chart.js";
import { ticksOf } from "../charts/scales.js";

/** Each area's rank, with the ranks that it could well have. */
export function Ranks<Row extends AreaEstimate>(props: {
  rows: readonly Row[];
  /** Which end has rank 1. */
  first: "highest" | "lowest";
  groups: readonly Group<Row>[];
}): JSX.Element | null {
  const rows = props.rows.filter(({ rank }) => rank !== null).sort((a, b) => Number(a.rank) - Number(b.rank));
  if (rows.length < 2) return null;
  const last = Number(rows[rows.length - 1].rank);
  const span = (row: Row): [number, number] => [Number(row.rankLower), Number(row.rankUpper)];
  const ticks = ticksOf({ domain: [1, last] }, 5).filter((rank) => Number.isInteger(rank) && rank > 1);
  return (
    <RankChart
      title="How sure is the order?"
      about={`Each point is an area’s rank, where 1 is the ${props.first}, and its line covers the ranks that the area could well have.`}
      rows={rows}
      x={{ domain: [1 - 0.02 * last, 1.02 * last], ticks: [1, ...ticks], write: short, label: "Rank" }}
      groups={props.groups}
      value={({ rank }) => Number(rank)}
      span={span}
      describe={(row) => `rank ${row.rank}, and likely from ${span(row).join(" to ")}`}
    />
  );
}
