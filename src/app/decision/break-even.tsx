import type { JSX } from "preact";
import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { penaltyText, short } from "../../messages/numbers.js";
import { hasBudget } from "../../report/words/decisions.js";
import { Reference } from "../charts/marks.js";
import { PALE_ORANGE } from "../charts/palette.js";
import { RankChart } from "../charts/rank-chart.js";
import { type DecisionView, groupsFor } from "./view.js";

/** Each area's break-even penalty against the plausible range; or, where each has its own penalty, as a multiple of that. */
export function BreakEven({ view }: { view: DecisionView }): JSX.Element | null {
  const { penalty, penaltyRange } = view.summary;
  const known = view.rows.filter(({ breakEvenPenalty }) => breakEvenPenalty !== null);
  const [low, high] = penaltyRange ?? [1, 1];
  const value = (row: AreaDecision): number => Number(row.breakEvenPenalty) / (row.penalty ?? 1);
  const domain = [10 ** Math.floor(Math.log10(low) - 1), 10 ** Math.ceil(Math.log10(high) + 1)] as const;
  const rows = known.filter((row) => value(row) >= domain[0] && value(row) <= domain[1]);
  if (rows.length === 0) return null;
  const label =
    penalty === null
      ? "Its own weight"
      : low < high
        ? `Your range, ${short(low)} to ${short(high)}`
        : `Your weight, ${short(penalty)}`;
  return (
    <RankChart
      title="Tipping points"
      about={`An area’s tipping point is how many times as bad a miss must count for the area to ${hasBudget(view.summary) ? "qualify" : "be selected"}. Those left of the line have tipped${low < high ? ", and those in the band are close calls" : ""}.${rows.length < known.length ? ` ${counted(known.length - rows.length, "area is", "areas are")} too far from tipping to be drawn.` : ""}${known.length < view.rows.length ? ` ${counted(view.rows.length - known.length, "area has", "areas have")} none to show.` : ""}`}
      rows={rows}
      x={{
        domain,
        isLog: true,
        label: penalty === null ? "As a multiple of the area’s own weight" : "How many times as bad a miss counts",
      }}
      groups={groupsFor(view.summary)}
      value={value}
      describe={(row) => `tipping point ${penaltyText(Number(row.breakEvenPenalty))}`}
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
