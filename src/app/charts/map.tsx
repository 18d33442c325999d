import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Outlines } from "../../api/report/outlines.js";
import { clamp } from "../../numerics/vectors.js";
import { Switch } from "../parts/picker.js";
import { type Named, nameOf, stepping, useSelection } from "../parts/selection.js";
import { Drawing, Figure, legendOf, Tip } from "./figure.js";
import type { MapLayer } from "./map-layers.js";
import { HALO, type Point } from "./marks.js";
import { BLUE, GREY, INK, MARKER, ORANGE, PALE } from "./palette.js";

interface MapProps<Row> {
  outlines: Outlines;
  rows: readonly Row[];
  /** By the names on their buttons. Only the one shown is worked out. */
  layers: Record<string, () => MapLayer<NoInfer<Row>>>;
  describe(row: Row): string;
}

const GREATEST_ZOOM = 16;
const NO_FIGURE = { label: "No figure", fill: "url(#no-figure)" };

export function AreaMap<Row extends Named>(props: MapProps<Row>): JSX.Element {
  const { outlines, rows, layers } = props;
  const [shown, show] = useState(Object.keys(layers)[0]);
  const [zoom, setZoom] = useState(1);
  const layer = layers[shown]();
  const byCode = useMemo(() => new Map(rows.map((row) => [row.area, row])), [rows]);
  // One path for each class, rather than for each area, keeps a map of thousands quick to redraw.
  const classes = [...layer.classes, NO_FIGURE].map((one) => ({ ...one, paths: [] as string[] }));
  for (const [feature, code] of outlines.codes.entries()) {
    const row = byCode.get(code);
    classes.at(row ? layer.classOf(row) : -1)?.paths.push(outlines.paths[feature]);
  }
  const used = classes.filter(({ paths }) => paths.length > 0);
  const isDense = outlines.codes.length / zoom ** 2 > 5000;
  const edge = isDense ? 0 : outlines.codes.length / zoom ** 2 > 400 ? 0.25 : 0.6;
  const tools = (
    <div class="tools">
      <Switch label="What the map shows" choices={Object.keys(layers)} value={shown} onChange={show} />
      <fieldset class="switch" aria-label="Zoom about the selected area">
        <button type="button" aria-label="Zoom in" disabled={zoom === GREATEST_ZOOM} onClick={() => setZoom(2 * zoom)}>
          +
        </button>
        <button type="button" aria-label="Zoom out" disabled={zoom === 1} onClick={() => setZoom(zoom / 2)}>
          −
        </button>
      </fieldset>
    </div>
  );
  return (
    <Figure title={layer.title} about={layer.about} tools={tools}>
      {(width) => (
        <Viewport
          {...props}
          byCode={byCode}
          width={width}
          zoom={zoom}
          label={`Map. ${layer.title}. ${layer.about}`}
          legend={legendOf(used, width)}
        >
          {used.map(({ label, fill, paths }) => (
            <path
              key={label}
              d={paths.join("")}
              fill={fill.replace("url(#", "url(#scaled-")}
              stroke={isDense ? "none" : fill === BLUE ? "#fff" : GREY}
              stroke-width={edge}
              vector-effect="non-scaling-stroke"
              stroke-linejoin="bevel"
            />
          ))}
        </Viewport>
      )}
    </Figure>
  );
}

function Viewport<Row extends Named>(
  props: MapProps<Row> & {
    byCode: ReadonlyMap<string, Row>;
    width: number;
    zoom: number;
    label: string;
    legend: ReturnType<typeof legendOf>;
    children: ComponentChildren;
  },
): JSX.Element {
  const { outlines, byCode, width, zoom, legend } = props;
  const { codes, paths, boxes } = outlines;
  const selection = useSelection();
  const [pointer, setPointer] = useState<Point>();
  const height = Math.round(clamp((width * outlines.height) / outlines.width, 200, 430));
  const scale = zoom * Math.min(width / outlines.width, height / outlines.height);
  const chosen =
    selection.selected === undefined
      ? []
      : [...codes.keys()].filter((feature) => codes[feature] === selection.selected);
  const middleOf = (side: 0 | 1): number => (boxes[4 * chosen[0] + side] + boxes[4 * chosen[0] + side + 2]) / 2;
  const shift = (side: 0 | 1, view: number, whole: number): number =>
    whole * scale <= view || chosen.length === 0
      ? (view - whole * scale) / 2
      : clamp(view / 2 - middleOf(side) * scale, view - whole * scale, 0);
  const [dx, dy] = [shift(0, width, outlines.width), shift(1, height, outlines.height)];
  const rowAt = ({ x, y }: Point): Row | undefined =>
    y < legend.height
      ? undefined
      : byCode.get(codes[featureAt(outlines, (x - dx) / scale, (y - legend.height - dy) / scale)]);
  const hovered = pointer && rowAt(pointer);
  const row = byCode.get(codes[chosen[0]]);
  const outline = chosen.map((feature) => paths[feature]).join("");
  return (
    <Drawing
      width={width}
      height={height + legend.height}
      label={props.label}
      hover={setPointer}
      pick={(at) => selection.select(rowAt(at)?.area)}
      step={stepping(selection, () => props.rows.map(({ area }) => area))}
    >
      <defs>
        <Patterns prefix="" scale={1} />
        <Patterns prefix="scaled-" scale={1 / scale} />
        <clipPath id="map-frame">
          <rect y={legend.height} width={width} height={height} />
        </clipPath>
      </defs>
      {legend.marks}
      <g clip-path="url(#map-frame)">
        <g transform={`translate(${dx} ${dy + legend.height}) scale(${scale})`}>
          <g>{props.children}</g>
          {row && (
            <g class="selected" fill="none" stroke-linejoin="round">
              <path d={outline} stroke={MARKER} stroke-width={5 / scale} />
              <path d={outline} stroke={INK} stroke-width={2 / scale} />
            </g>
          )}
        </g>
        {row && (
          <text
            x={clamp(dx + middleOf(0) * scale, 50, width - 50)}
            y={legend.height + Math.max(12, dy + boxes[4 * chosen[0] + 1] * scale - 6)}
            text-anchor="middle"
            font-weight="700"
            fill={INK}
            {...HALO}
          >
            {nameOf(row)}
          </text>
        )}
      </g>
      {pointer && hovered && <Tip at={pointer} width={width} text={`${nameOf(hovered)}: ${props.describe(hovered)}`} />}
    </Drawing>
  );
}

/** Stripes keep their width on the screen whatever the map's scale. */
function Patterns({ prefix, scale }: { prefix: string; scale: number }): JSX.Element {
  const stripes = (id: string, ground: string, stripe: string, width: number): JSX.Element => (
    <pattern
      id={prefix + id}
      width="6"
      height="6"
      patternUnits="userSpaceOnUse"
      patternTransform={`scale(${scale}) rotate(${id === "no-figure" ? -45 : 45})`}
    >
      <rect width="6" height="6" fill={ground} />
      <rect width={width} height="6" fill={stripe} />
    </pattern>
  );
  return (
    <>
      {stripes("striped-dark", BLUE, "#f59a4b", 3)}
      {stripes("striped-pale", PALE, ORANGE, 2)}
      {stripes("no-figure", "#fff", "#b8c0c8", 0.8)}
    </>
  );
}

function featureAt({ boxes, paths }: Outlines, x: number, y: number): number {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d");
  return paths.findLastIndex(
    (path, feature) =>
      x >= boxes[4 * feature] &&
      y >= boxes[4 * feature + 1] &&
      x <= boxes[4 * feature + 2] &&
      y <= boxes[4 * feature + 3] &&
      canvas?.isPointInPath(new Path2D(path), x, y),
  );
}
