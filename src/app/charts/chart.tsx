import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { arrowKeyHandler, type NamedArea, nameOf, useSelection } from "../parts/selection.js";
import { Drawing, Figure, Tooltip } from "./figure.js";
import type { LegendKey } from "./legend.js";
import { type Frame, HALO, Lines, type Point } from "./marks.js";
import { INK, MARKER, MUTED } from "./palette.js";
import { type Axis, compact, type Scale, scaleOf, ticksOf } from "./scales.js";
import { shortened, textWidth, wrapped } from "./text.js";
import { Ticks } from "./ticks.js";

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
    <Figure title={props.title} about={props.about} tools={props.tools} keys={props.keys}>
      {(width) => <Plotted {...props} width={width} />}
    </Figure>
  );
}

function Plotted<Row extends NamedArea>(props: ChartProps<Row> & { width: number }): JSX.Element {
  const { x, y, width } = props;
  const writeX = x.write ?? compact;
  const writeY = (value: number): string => shortened((y.write ?? compact)(value), 0.32 * width);
  const yTicks = ticksOf(y, props.height / 55);
  const left = Math.ceil(14 + Math.max(0, ...yTicks.map((tick) => textWidth(writeY(tick)))));
  const top = y.label ? 26 : 22;
  const [right, bottom] = [width - 22, top + props.height];
  const [across, up] = [scaleOf(x, left, right), scaleOf(y, bottom, top)];
  // Tenths of a pixel keep the paths short.
  const rounded = (scale: Scale) => (value: number) => Math.round(10 * scale(value)) / 10;
  const frame = { left, right, top, bottom, x: rounded(across), y: rounded(up) };
  const label = x.label ? wrapped(x.label, width - 8).slice(0, 3) : [];
  const middle = label.some((line) => textWidth(line) > right - left) ? width / 2 : (left + right) / 2;
  return (
    <Pointable {...props} frame={frame} height={bottom + 24 + 16 * label.length}>
      <Ticks
        side="left"
        at={left}
        reach={right - left}
        scale={up}
        values={yTicks}
        write={writeY}
        areNames={y.isNames}
      />
      <Ticks
        side="bottom"
        at={bottom}
        reach={props.height}
        scale={across}
        values={spacedTicks(x, across, writeX)}
        write={writeX}
      />
      <g fill={MUTED}>
        {label.map((line, place) => (
          <text key={line} x={middle} y={bottom + 35 + 16 * place} text-anchor="middle">
            {line}
          </text>
        ))}
        <text y={top - 12}>{y.label}</text>
      </g>
      {props.draw(frame)}
    </Pointable>
  );
}

/** The ticks along the bottom, less any whose name would run into the one before. */
function spacedTicks(axis: Axis, scale: Scale, write: (value: number) => string): number[] {
  const [left, right] = scale.range();
  let taken = -Infinity;
  return ticksOf(axis, (right - left) / 60).filter((tick) => {
    const half = textWidth(write(tick)) / 2;
    if (scale(tick) - half < taken + 8) return false;
    taken = scale(tick) + half;
    return true;
  });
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
