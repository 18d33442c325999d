import type { ComponentChildren, JSX } from "preact";
import { short } from "../../messages/numbers.js";
import { type NamedArea, nameOf } from "../parts/selection.js";
import { Chart } from "./chart.js";
import type { LegendKey } from "./legend.js";
import { Dots, type Frame, Lines } from "./marks.js";
import type { Style } from "./palette.js";
import { type Axis, thinned, ticksOf } from "./scales.js";

/** Some of the areas, and how they are drawn. */
export interface Group<Row> extends Style {
  label: string;
  has(row: Row): boolean;
}

/** A drawn area, and the height of its line. */
export interface Placed<Row> {
  row: Row;
  y: number;
}

const MOST_NAMED = 80;
const MOST_DRAWN = 200;

/** The areas from top to bottom, each with a point and perhaps a line. A few are named; many are ranked. */
export function RankChart<Row extends NamedArea>(props: {
  title: string;
  about: string;
  rows: readonly Row[];
  x: Axis;
  groups: readonly Group<Row>[];
  value(row: Row): number;
  span?(row: Row): readonly [number, number];
  describe(row: Row): string;
  keys?: readonly LegendKey[];
  tools?: ComponentChildren;
  behind?(frame: Frame, placed: readonly Placed<Row>[]): ComponentChildren;
}): JSX.Element {
  const { rows, value, span } = props;
  const isNames = rows.length <= MOST_NAMED;
  const domain = [rows.length + (isNames ? 0.7 : 0.01 * rows.length), 0.3] as const;
  const ranks = Array.from(rows, (_, place) => place + 1);
  const y: Axis = isNames
    ? { domain, isNames, ticks: ranks, write: (rank) => nameOf(rows[rank - 1]) }
    : {
        domain,
        label: "Areas, in order",
        write: short,
        ticks: [1, ...ticksOf({ domain }, 6).filter((rank) => rank > 1)],
      };
  const groups = props.groups.filter(({ has }) => rows.some(has));
  const thinning =
    rows.length > MOST_DRAWN ? ` ${MOST_DRAWN} of ${short(rows.length)} are drawn, evenly spaced in rank.` : "";
  return (
    <Chart
      title={props.title}
      about={props.about + thinning}
      x={props.x}
      y={y}
      height={isNames ? (rows.length + 0.4) * (rows.length > 25 ? 14.5 : 21) : 440}
      keys={[...(groups.length > 1 ? groups : []), ...(props.keys ?? [])]}
      tools={props.tools}
      spots={{ rows, at: (row, place) => [value(row), place + 1], describe: props.describe }}
      draw={(frame) => {
        const placed = thinned(ranks, MOST_DRAWN).map((rank) => ({ row: rows[rank - 1], y: frame.y(rank) }));
        return [
          props.behind?.(frame, placed),
          groups.map((group) => {
            const own = placed.filter(({ row }) => group.has(row));
            const lines = span && own.map(({ row, y }) => span(row).map((end) => ({ x: frame.x(end), y })));
            return (
              <g key={group.label}>
                {lines && (
                  <Lines
                    through={lines}
                    colour={group.colour}
                    width={isNames ? 1.5 : 1}
                    opacity={isNames ? 0.75 : 0.5}
                  />
                )}
                <Dots
                  {...group}
                  at={own.map(({ row, y }) => ({ x: frame.x(value(row)), y }))}
                  radius={isNames ? 3.5 : 2}
                />
              </g>
            );
          }),
        ];
      }}
    />
  );
}
