import type { JSX } from "preact";
import type { AreaEstimate, EstimateSummary, PeriodEstimate } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { Chart } from "../charts/chart.js";
import { Dots, type Frame, Lines, type Point } from "../charts/marks.js";
import { BLUE, GREY, PALE } from "../charts/palette.js";
import { domainOf, thinned } from "../charts/scales.js";
import { nameOf } from "../parts/selection.js";

const ESTIMATE = { label: "Estimate", colour: BLUE, shape: "dot" } as const;
const DIRECT = { label: "Survey alone", colour: GREY, shape: "ring" } as const;
const MOST_TICKS = 4;

/** One area's estimates over the rounds, with their intervals and its direct estimates. */
export function Series(props: {
  area: AreaEstimate;
  series: readonly PeriodEstimate[];
  rounds: NonNullable<EstimateSummary["rounds"]>;
  write: ValueWriter;
}): JSX.Element {
  const { series, rounds, write } = props;
  const pointsOf = (frame: Frame, field: "estimate" | "direct" | "lower" | "upper"): Point[] =>
    series.flatMap((row, round) => {
      const value = row[field];
      return value === null ? [] : { x: frame.x(rounds[round].time), y: frame.y(value) };
    });
  const draw = (frame: Frame): JSX.Element => {
    const band = [...pointsOf(frame, "lower"), ...pointsOf(frame, "upper").reverse()];
    return (
      <>
        <polygon points={band.map(({ x, y }) => `${x},${y}`).join(" ")} fill={PALE} opacity="0.8" />
        <Lines through={[pointsOf(frame, "estimate")]} colour={BLUE} width={2} />
        <Dots {...DIRECT} at={pointsOf(frame, "direct")} />
        <Dots {...ESTIMATE} at={pointsOf(frame, "estimate")} />
      </>
    );
  };
  return (
    <Chart
      title={`${nameOf(props.area)}, round by round`}
      about="Select any area, here or elsewhere on the page, to see its figures over time."
      x={{
        domain: domainOf(rounds.map(({ time }) => time)),
        ticks: (rounds.length <= 6 ? rounds : thinned(rounds, MOST_TICKS)).map(({ time }) => time),
        write: (time) => rounds.find((round) => round.time === time)?.period ?? "",
      }}
      y={{
        domain: domainOf(series.flatMap((row) => [row.lower, row.upper, row.estimate, row.direct])),
        write: write.exact,
      }}
      height={280}
      keys={[ESTIMATE, { label: "Likely range", fill: PALE }, DIRECT]}
      draw={draw}
    />
  );
}
