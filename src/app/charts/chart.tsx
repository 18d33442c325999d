import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { arrowKeyHandler, type NamedArea, nameOf, useSelection } from "../parts/selection.js";
import { Drawing, Figure, type LegendKey, legendOf, Tooltip } from "./figure.js";
import { type Frame, HALO, Lines, type Point } from "./marks.js";
import { GREY, INK, MARKER, MUTED } from "./palette.js";
import { type Axis, compact, scaleOf, shortened, textWidth, ticksOf } from "./scales.js";

/** Where a chart shows each area, so that it can be pointed at and marked. */
interface AreaPositions<Row> {
  rows: readonly Row[];
  /** An area's position, in the axes' units. */
  at(row: Row, place: number): readonly [number, number];
  /** A line to be picked out when the area is selected. */
  trail?(row: Row): (readonly [number, number])[];
  describe(row: Row): string;
}

export interface ChartProps<Row> {
  title: string;
  about: string;
  x: Axis;
  y: Axis;
  /** The height of the plotting area, in pixels. */
  height: number;
  keys?: readonly LegendKey[];
  tools?: ComponentChildren;
  draw(frame: Frame): ComponentChildren;
  spots?: AreaPositions<Row>;
}

/** Axes, grid and legend around some marks. */
export function Chart<Row extends NamedArea>(props: ChartProps<Row>): JSX.Element {
  return (
    <Figure title={props.title} about={props.about} tools={props.tools}>
      {(width) => <Plotted {...props} width={width} />}
    </Figure>
  );
}

function Plotted<Row extends NamedArea>(props: ChartProps<Row> & { width: number }): JSX.Element {
  const { x, y, width } = props;
  const legend = legendOf(props.keys ?? [], width);
  const [writeX, writeY] = [x.write ?? compact, y.write ?? compact];
  const yTicks = ticksOf(y, props.height / 55).map((value) => ({
    value,
    text: shortened(writeY(value), 0.32 * width),
  }));
  const left = 14 + Math.max(0, ...yTicks.map(({ text }) => textWidth(text)));
  const top = legend.height + (y.label ? 26 : 22);
  const [right, bottom] = [width - 22, top + props.height];
  const frame = { left, right, top, bottom, x: scaleOf(x, left, right), y: scaleOf(y, bottom, top) };
  const xTicks = ticksOf(x, (right - left) / 75);
  const gridLines = [
    ...xTicks.map((tick) => `M${frame.x(tick)} ${top}V${bottom}`),
    ...yTicks.map(({ value }) => `M${left} ${frame.y(value)}H${right}`),
  ];
  return (
    <Pointable {...props} frame={frame} height={bottom + (x.label ? 40 : 24)}>
      {legend.marks}
      <path d={gridLines.join("")} stroke={y.isNames ? "#edf0f3" : "#e5e9ed"} />
      <path d={`M${left} ${bottom}H${right}`} stroke={GREY} />
      <g fill={MUTED} text-anchor="middle">
        {xTicks.map((tick) => (
          <text key={tick} x={frame.x(tick)} y={bottom + 16}>
            {writeX(tick)}
          </text>
        ))}
        <text x={(left + right) / 2} y={bottom + 35}>
          {x.label}
        </text>
      </g>
      <g fill={y.isNames ? INK : MUTED} text-anchor="end">
        {yTicks.map(({ value, text }) => (
          <text key={value} x={left - 8} y={frame.y(value) + 4}>
            {text}
          </text>
        ))}
      </g>
      <text y={top - 12} fill={MUTED}>
        {y.label}
      </text>
      {props.draw(frame)}
    </Pointable>
  );
}

/** Handles pointing and selecting. It is separate from the marks, so that they are not drawn again on every move. */
function Pointable<Row extends NamedArea>(
  props: ChartProps<Row> & { width: number; frame: Frame; children: ComponentChildren },
): JSX.Element {
  const { spots, frame, width } = props;
  const selection = useSelection();
  const [pointer, setPointer] = useState<Point>();
  const common = { width, height: props.height, label: `${props.title}. ${props.about}` };
  if (!spots) return <Drawing {...common}>{props.children}</Drawing>;
  const { rows } = spots;
  const pointAt = (place: number): Point => {
    const [x, y] = spots.at(rows[place], place);
    return { x: frame.x(x), y: frame.y(y) };
  };
  const nearest = (to: Point): number => {
    let [best, least] = [-1, 30];
    for (let place = 0; place < rows.length; place++) {
      const { x, y } = pointAt(place);
      const distance = Math.hypot(props.y.isNames ? 0 : x - to.x, y - to.y);
      if (distance < least) [best, least] = [place, distance];
    }
    return best;
  };
  const hovered = pointer ? nearest(pointer) : -1;
  const chosen = selection.selected === undefined ? -1 : rows.findIndex(({ area }) => area === selection.selected);
  const mark = chosen < 0 ? undefined : pointAt(chosen);
  return (
    <Drawing
      {...common}
      hover={setPointer}
      pick={(at) => selection.select(rows[nearest(at)]?.area)}
      step={arrowKeyHandler(selection, () => rows.map(({ area }) => area))}
    >
      {mark && props.y.isNames ? (
        <rect class="selected" y={mark.y - 7.5} width={width} height="15" fill={MARKER} opacity="0.45" />
      ) : null}
      <g>{props.children}</g>
      {mark && spots.trail && (
        <Lines
          through={[spots.trail(rows[chosen]).map(([x, y]) => ({ x: frame.x(x), y: frame.y(y) }))]}
          colour={INK}
          width={2.5}
        />
      )}
      {mark && <circle class="selected" cx={mark.x} cy={mark.y} r="7.5" fill="none" stroke={INK} stroke-width="2" />}
      {mark && !props.y.isNames && (
        <text
          x={mark.x + (mark.x > width / 2 ? -12 : 12)}
          y={mark.y + 4}
          text-anchor={mark.x > width / 2 ? "end" : "start"}
          font-weight="700"
          fill={INK}
          {...HALO}
        >
          {shortened(nameOf(rows[chosen]), width / 2 - 20)}
        </text>
      )}
      {hovered >= 0 && (
        <Tooltip
          at={pointAt(hovered)}
          width={width}
          text={`${nameOf(rows[hovered])}: ${spots.describe(rows[hovered])}`}
        />
      )}
    </Drawing>
  );
}
