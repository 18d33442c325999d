import type { JSX } from "preact";
import { Chart } from "./chart.js";
import { HALO, Lines } from "./marks.js";
import { INK } from "./palette.js";
import { type Axis, ticksOf } from "./scales.js";

/** An axis that names some rows, from the top; the first is at 0. */
export function namesAxis(names: readonly string[]): Axis {
  return {
    domain: [names.length - 0.4, -0.6],
    isNames: true,
    ticks: [...names.keys()],
    write: (place) => names[place],
  };
}

/** A bar for each of a few named things, made of one or more parts laid end to end, with its total written beside it. */
export function Bars(props: {
  title: string;
  about: string;
  bars: readonly { name: string; parts: readonly number[] }[];
  parts: readonly { label: string; fill: string }[];
  write(value: number): string;
}): JSX.Element {
  const { bars, parts, write } = props;
  const upTo = (values: readonly number[], end: number): number => values.slice(0, end).reduce((a, b) => a + b, 0);
  const greatest = Math.max(...bars.map((bar) => upTo(bar.parts, parts.length))) || 1;
  return (
    <Chart
      title={props.title}
      about={props.about}
      x={{ domain: [0, 1.25 * greatest], ticks: ticksOf({ domain: [0, greatest] }, 3), write }}
      y={namesAxis(bars.map(({ name }) => name))}
      height={34 * bars.length}
      keys={parts.length > 1 ? parts : []}
      draw={({ x, y }) => [
        parts.map(({ label, fill }, part) => (
          <Lines
            key={label}
            colour={fill}
            width={20}
            through={bars.map((bar, place) =>
              [part, part + 1].map((end) => ({ x: x(upTo(bar.parts, end)), y: y(place) })),
            )}
          />
        )),
        bars.map((bar, place) => (
          <text key={bar.name} x={x(upTo(bar.parts, parts.length)) + 5} y={y(place) + 4} fill={INK} {...HALO}>
            {write(upTo(bar.parts, parts.length))}
          </text>
        )),
      ]}
    />
  );
}
