import type { JSX } from "preact";
import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { penaltyText, short } from "../../messages/numbers.js";
import { Reference } from "../charts/marks.js";
import { PALE_ORANGE } from "../charts/palette.js";
import { RankChart } from "../charts/rank-chart.js";
import { type DecisionView, groupsFor } from "./view.js";

/** Each area's break-even penalty against the plausible range; or, where each has its own penalty, as a multiple of that. */
export function BreakEven({ view }: { view: DecisionView }): JSX.Element | null {
  const { penalty, penaltyRange } = view.summary;
  const rows = view.rows.filter(({ breakEvenPenalty }) => breakEvenPenalty !== null);
  if (rows.length === 0) return null;
  const [low, high] = penaltyRange ?? [1, 1];
  const value = (row: AreaDecision): number => Number(row.breakEvenPenalty) / (row.penalty ?? 1);
  const domain = [10 ** Math.floor(Math.log10(low) - 2), 10 ** Math.ceil(Math.log10(high) + 2)] as const;
  const label =
    penalty === null
      ? "Its own penalty"
      : low < high
        ? `Penalty ${short(low)} to ${short(high)}`
        : `Penalty ${short(penalty)}`;
  return (
    <RankChart
      title="Break-even penalties"
      about={`An area is selected at any penalty above its break-even${low < high ? ", so those in the band are at an impasse" : ""}. Points beyond the scale are at its edge.${rows.length < view.rows.length ? ` ${counted(view.rows.length - rows.length, "area has", "areas have")} none to show.` : ""}`}
      rows={rows}
      x={{ domain, isLog: true, label: penalty === null ? "As a multiple of the area’s own penalty" : undefined }}
      groups={groupsFor(view.summary)}
      value={value}
      describe={(row) => `break-even ${penaltyText(Number(row.breakEvenPenalty))}`}
      behind={(frame) => (
        <>
          <rect
            x={frame.x(low)}
            y={frame.top}
            width={frame.x(high) - frame.x(low)}
            height={frame.bottom - frame.top}
            fill={PALE_ORANGE}
          />
          <Reference frame={frame} x={penalty ?? 1} label={label} dash={low < high ? "4 3" : undefined} />
        </>
      )}
    />
  );
}
