import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { short, type ValueWriter } from "../../messages/numbers.js";
import type { AreaSimulation, RuleSimulation, SimulateSummary } from "../../simulation/results/result.js";
import { namesAxis } from "../charts/bars.js";
import { Chart } from "../charts/chart.js";
import { Dots, Lines, Reference } from "../charts/marks.js";
import { BLUES, GREY, seriesStyle } from "../charts/palette.js";
import { domainOf } from "../charts/scales.js";
import { Switch } from "../parts/picker.js";

const OVER = "#f0b27f";
const SCORES = { Regret: "regret", "Estimate loss": "estimateLoss" } as const;

/** After Longford (2015): each area's expected loss under each rule, against its true value. */
export function LossesByArea(props: {
  byRule: readonly (readonly AreaSimulation[])[];
  threshold: number | null;
  write: ValueWriter;
}): JSX.Element {
  const { byRule, threshold, write } = props;
  const [shown, show] = useState<keyof typeof SCORES>("Regret");
  const score = SCORES[shown];
  const [areas] = byRule;
  const worst = areas.map((_, place) => Math.max(...byRule.map((rows) => rows[place][score])));
  const series = byRule.map((rows, place) => ({ rows, label: rows[0].rule, ...seriesStyle(place) }));
  const isFew = areas.length <= 200;
  return (
    <Chart
      title="Losses by area and rule"
      about={`Each area’s expected ${shown.toLowerCase()} under each rule${isFew ? ", joined by an upright line" : ""}. Misses lie on the needy side of the threshold, and needless actions on the other.`}
      tools={
        <div class="tools">
          <Switch<keyof typeof SCORES>
            label="Which loss"
            choices={Object.keys(SCORES) as (keyof typeof SCORES)[]}
            value={shown}
            onChange={show}
          />
        </div>
      }
      x={{ domain: domainOf([threshold, ...areas.map(({ truth }) => truth)]), label: "True value", write: write.exact }}
      y={{ domain: domainOf([0, ...worst]) }}
      height={360}
      keys={series}
      spots={{
        rows: areas,
        at: ({ truth }, place) => [truth, worst[place]],
        describe: (row) =>
          series.map(({ label, rows }) => `${label} ${short(rows[areas.indexOf(row)][score], 2)}`).join(", "),
      }}
      draw={(frame) => (
        <>
          {threshold !== null && (
            <Reference frame={frame} x={threshold} label={`Threshold ${write.exact(threshold)}`} />
          )}
          {isFew && (
            <Lines
              colour={GREY}
              width={1}
              opacity={0.5}
              through={areas.map(({ truth }, place) =>
                [0, worst[place]].map((loss) => ({ x: frame.x(truth), y: frame.y(loss) })),
              )}
            />
          )}
          {series.map((one) => (
            <Dots
              key={one.label}
              {...one}
              radius={isFew ? 3.2 : 2}
              at={one.rows.map((row) => ({ x: frame.x(row.truth), y: frame.y(row[score]) }))}
            />
          ))}
        </>
      )}
    />
  );
}

/** A histogram for each rule, on one scale of money. */
export function MoneyAsked({
  rivals,
  summary,
}: {
  rivals: readonly RuleSimulation[];
  summary: SimulateSummary;
}): JSX.Element {
  const { trueNeed, budget } = summary;
  const histograms = rivals.map(({ asked }) => asked?.histogram ?? []);
  return (
    <Chart
      title="The money asked for"
      about="What the selected areas ask for varies from one sample to another. Each histogram shows how, and is drawn to its own height."
      x={{
        domain: domainOf([trueNeed, budget, ...histograms.flat().flatMap(({ from, to }) => [from, to])]),
        label: "Money asked for",
      }}
      y={namesAxis(rivals.map(({ rule }) => rule))}
      height={70 * rivals.length}
      keys={
        budget === null
          ? []
          : [
              { label: "Within the budget", fill: BLUES[3] },
              { label: `Over the budget of ${short(budget, 4)} (dashed)`, fill: OVER },
            ]
      }
      draw={(frame) => (
        <>
          {histograms.map((bins, place) => {
            const tallest = Math.max(...bins.map(({ share }) => share));
            return bins.map(({ from, to, share }) => {
              const [top, base] = [frame.y(place + 0.4 - (0.85 * share) / tallest), frame.y(place + 0.4)];
              const isOver = budget !== null && (from + to) / 2 > budget;
              return (
                <rect
                  key={`${place} ${from}`}
                  x={frame.x(from)}
                  y={top}
                  width={Math.max(1, frame.x(to) - frame.x(from) - 0.4)}
                  height={base - top}
                  fill={isOver ? OVER : BLUES[3]}
                />
              );
            });
          })}
          <Reference frame={frame} x={trueNeed} label="True need" />
          {budget !== null && <Reference frame={frame} x={budget} dash="4 3" />}
        </>
      )}
    />
  );
}

/** For one loss, and several penalties. */
export function RegretByPenalty({ groups }: { groups: readonly (readonly RuleSimulation[])[] }): JSX.Element {
  const rising = [...groups].sort((a, b) => Number(a[0].penalty) - Number(b[0].penalty));
  const penalties = rising.map(([{ penalty }]) => Number(penalty));
  const series = rising[0].map(({ rule }, place) => ({
    label: rule,
    regrets: rising.map((rivals) => rivals[place].regret),
    ...seriesStyle(place),
  }));
  return (
    <Chart
      title="Regret against the penalty"
      about="How each rule fares as a miss is counted more heavily."
      x={{
        domain: domainOf(penalties, true),
        isLog: true,
        label: "Penalty",
        write: short,
        ticks: penalties.length <= 6 ? penalties : undefined,
      }}
      y={{ domain: domainOf([0, ...series.flatMap(({ regrets }) => regrets)]) }}
      height={260}
      keys={series}
      draw={({ x, y }) =>
        series.map((one) => {
          const points = one.regrets.map((regret, place) => ({ x: x(penalties[place]), y: y(regret) }));
          return (
            <g key={one.label}>
              <Lines through={[points]} colour={one.colour} dash={one.dash} />
              <Dots {...one} at={points} />
            </g>
          );
        })
      }
    />
  );
}
