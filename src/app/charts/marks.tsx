// Each kind of mark is one path, however many areas it shows: an element for each would be too slow to redraw.
import { line } from "d3-shape";
import type { JSX } from "preact";
import { INK, type MarkShape, type Style } from "./palette.js";

export interface Point {
  x: number;
  y: number;
}

export const HALO = { stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", "stroke-linejoin": "round" } as const;

function outline(shape: MarkShape, r: number): string {
  const long = Math.round(13 * r) / 10;
  switch (shape) {
    case "diamond":
      return `m0 ${-long}l${long} ${long} ${-long} ${long} ${-long} ${-long}z`;
    case "square":
      return `m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
    case "triangle":
      return `m0 ${-long}l${long} ${long + r}h${-2 * long}z`;
    case "cross":
      return `m${-r} ${-r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
    default:
      return `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
  }
}

/** Points that would cover each other are drawn once. */
export function Dots({
  at,
  colour,
  shape,
  radius = 3.5,
}: Style & { at: readonly Point[]; radius?: number }): JSX.Element {
  const cell = at.length > 500 ? radius : 0.5;
  const distinct = new Map(at.map((point) => [Math.round(point.x / cell) * 1e5 + Math.round(point.y / cell), point]));
  const own = outline(shape, radius);
  const d = Array.from(distinct.values(), ({ x, y }) => `M${x} ${y}${own}`).join("");
  if (shape === "ring" || shape === "cross")
    return <path d={d} fill={shape === "ring" ? "#fff" : "none"} stroke={colour} stroke-width={radius < 3 ? 1 : 1.3} />;
  return <path d={d} fill={colour} />;
}

interface Stroke {
  colour: string;
  width?: number;
  dash?: string;
  opacity?: number;
}

const joined = line<Point>(
  ({ x }) => x,
  ({ y }) => y,
);

/** Each list of points is joined up. */
export function Lines({
  through,
  colour,
  width = 1.5,
  dash,
  opacity,
}: Stroke & { through: readonly (readonly Point[])[] }): JSX.Element {
  const d = through.map((points) => joined(points) ?? "").join("");
  return (
    <path
      d={d}
      fill="none"
      stroke={colour}
      stroke-width={width}
      stroke-dasharray={dash}
      stroke-opacity={opacity}
      stroke-linejoin="round"
    />
  );
}

/** The two strokes of an arrow's head at `to`. */
export function arrowHead(from: Point, to: Point): Point[] {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const barb = (turn: number): Point => ({
    x: Math.round(10 * (to.x - 6 * Math.cos(angle + turn))) / 10,
    y: Math.round(10 * (to.y - 6 * Math.sin(angle + turn))) / 10,
  });
  return [barb(0.45), to, barb(-0.45)];
}

export interface Frame {
  x(value: number): number;
  y(value: number): number;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** A labelled line across the chart, at a value of x or of y. */
export function Reference(props: { frame: Frame; x?: number; y?: number; label?: string; dash?: string }): JSX.Element {
  const { frame, label, dash } = props;
  const { left, right, top, bottom } = frame;
  if (props.x === undefined) {
    const y = frame.y(props.y ?? 0);
    return (
      <g>
        <line x1={left} x2={right} y1={y} y2={y} stroke={INK} stroke-dasharray={dash} />
        <text x={right} y={y - 5} text-anchor="end" fill={INK} {...HALO}>
          {label}
        </text>
      </g>
    );
  }
  const x = frame.x(props.x);
  return (
    <g>
      <line x1={x} x2={x} y1={top - 3} y2={bottom} stroke={INK} stroke-dasharray={dash} />
      <text
        x={x}
        y={top - 8}
        text-anchor={x > right - 50 ? "end" : x < left + 50 ? "start" : "middle"}
        fill={INK}
        font-weight="600"
      >
        {label}
      </text>
    </g>
  );
}
