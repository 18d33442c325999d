import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { clamp, median, tabulate } from "../../numerics/vectors.js";
import type { Outlines } from "../../report/page/outlines.js";
import { Switch } from "../parts/picker.js";
import { arrowKeyHandler, type NamedArea, nameOf, useSelection } from "../parts/selection.js";
import { Drawing, Figure, Tooltip } from "./figure.js";
import type { MapLayer } from "./map-layers.js";
import { HALO, type Point } from "./marks.js";
import { BLUE, BLUES, GREY, INK, MARKER, ORANGE, PALE } from "./palette.js";

interface MapProps<Row> {
  outlines: Outlines;
  rows: readonly Row[];
  /** The layers, by the names on their buttons. Only the one that is shown is computed. */
  layers: Record<string, () => MapLayer<NoInfer<Row>>>;
  describe(row: Row): string;
}

interface FilledPath {
  fill: string;
  path: string;
}

const GREATEST_ZOOM = 16;
const MOST_SEPARATE_PATHS = 5000;
const AREAS_IN_A_BATCH = 500;
const DARK = [BLUE, ...BLUES.slice(3)];
const NO_FIGURE = { label: "No figure", fill: "url(#no-figure)" };
/** Stripes cannot be seen in thousands of tiny areas, and are slow to paint. */
const SOLID: Readonly<Record<string, string>> = {
  "url(#striped-dark)": ORANGE,
  "url(#striped-pale)": "#f7c08f",
  "url(#no-figure)": "#fff",
};

export function AreaMap<Row extends NamedArea>(props: MapProps<Row>): JSX.Element {
  const { outlines, rows, layers } = props;
  const [shown, show] = useState(Object.keys(layers)[0]);
  const [zoom, setZoom] = useState(1);
  const layer = layers[shown]();
  const byCode = useMemo(() => new Map(rows.map((row) => [row.area, row])), [rows]);
  const isCrowded = outlines.codes.length > MOST_SEPARATE_PATHS;
  const classes = [...layer.classes, NO_FIGURE].map((key) =>
    isCrowded ? { ...key, fill: SOLID[key.fill] ?? key.fill } : key,
  );
  const keys = outlines.codes.map((code) => {
    const row = byCode.get(code);
    return classes[row ? layer.classOf(row) : -1] ?? classes[classes.length - 1];
  });
  const used = classes.filter((key) => keys.some((own, feature) => own === key && outlines.paths[feature]));
  // With a path for each area, only those that change are drawn again; but very many elements would be slower still.
  const shapes = !isCrowded
    ? keys.map(({ fill }, feature) => ({ fill, path: outlines.paths[feature] }))
    : batched(outlines.paths, keys, used);
  const typicalSide = useMemo(
    () =>
      median(
        tabulate(
          outlines.codes.length,
          (feature) => outlines.boxes[4 * feature + 2] - outlines.boxes[4 * feature] || NaN,
        ),
      ),
    [outlines],
  );
  // Edges round areas only a few pixels wide would hide their colour.
  const edgeAt = (width: number): number => {
    const scale = zoom * fitted(outlines, width).scale;
    return typicalSide * scale < 9 ? 0 : (typicalSide * scale < 20 ? 0.3 : 0.6) / scale;
  };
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
    <Figure
      title={layer.title}
      about={layer.about + (outlines.insets.length > 0 ? " The boxes hold distant areas, not to scale." : "")}
      tools={tools}
      keys={used}
    >
      {(width) => (
        <Viewport {...props} byCode={byCode} width={width} zoom={zoom} label={`Map. ${layer.title}. ${layer.about}`}>
          <g shape-rendering={isCrowded && edgeAt(width) === 0 ? "crispEdges" : undefined}>
            <Shapes shapes={shapes} edge={edgeAt(width)} />
          </g>
        </Viewport>
      )}
    </Figure>
  );
}

/** A path for each fill within each run of areas. The time to paint one path grows faster than its length. */
function batched(
  paths: readonly string[],
  keys: readonly { fill: string }[],
  used: readonly { fill: string }[],
): FilledPath[] {
  const shapes: FilledPath[] = [];
  for (let start = 0; start < paths.length; start += AREAS_IN_A_BATCH) {
    const batch = paths.slice(start, start + AREAS_IN_A_BATCH);
    for (const key of used)
      shapes.push({ fill: key.fill, path: batch.filter((_, place) => keys[start + place] === key).join("") });
  }
  return shapes;
}

/**
 * Draws the shapes. The elements of unchanged shapes are reused, because Preact skips an element that it has seen
 * before.
 */
function Shapes({ shapes, edge }: { shapes: readonly FilledPath[]; edge: number }): JSX.Element {
  const hasEdges = edge > 0;
  const drawn = useMemo((): (FilledPath & { element: JSX.Element })[] => [], [hasEdges]);
  const elements = shapes.map(({ fill, path }, place) => {
    if (drawn[place]?.fill !== fill || drawn[place].path !== path) {
      const stroke = hasEdges ? (DARK.includes(fill) ? "#fff" : GREY) : undefined;
      const element = <path key={place} d={path} fill={fill.replace("url(#", "url(#scaled-")} stroke={stroke} />;
      drawn[place] = { fill, path, element };
    }
    return drawn[place].element;
  });
  return (
    <g stroke-width={edge} stroke-linejoin="bevel">
      {elements}
    </g>
  );
}

function Viewport<Row extends NamedArea>(
  props: MapProps<Row> & {
    byCode: ReadonlyMap<string, Row>;
    width: number;
    zoom: number;
    label: string;
    children: ComponentChildren;
  },
): JSX.Element {
  const { outlines, byCode, width, zoom } = props;
  const { codes, paths, boxes } = outlines;
  const selection = useSelection();
  const [pointer, setPointer] = useState<Point>();
  const { height, scale: wholeScale } = fitted(outlines, width);
  const scale = zoom * wholeScale;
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
    byCode.get(codes[featureAt(outlines, (x - dx) / scale, (y - dy) / scale)]);
  const hovered = pointer && rowAt(pointer);
  const row = byCode.get(codes[chosen[0]]);
  const outline = chosen.map((feature) => paths[feature]).join("");
  return (
    <Drawing
      width={width}
      height={height}
      label={props.label}
      hover={setPointer}
      pick={(at) => selection.select(rowAt(at)?.area)}
      step={arrowKeyHandler(selection, () => props.rows.map(({ area }) => area))}
    >
      <defs>
        <Patterns prefix="" scale={1} />
        <Patterns prefix="scaled-" scale={1 / scale} />
        <clipPath id="map-frame">
          <rect width={width} height={height} />
        </clipPath>
      </defs>
      <g clip-path="url(#map-frame)">
        <g transform={`translate(${dx} ${dy}) scale(${scale})`}>
          <path
            d={outlines.insets
              .map(([left, top, right, bottom]) => `M${left} ${top}H${right}V${bottom}H${left}z`)
              .join("")}
            fill="none"
            stroke={PALE}
            stroke-width={1 / scale}
          />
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
            y={Math.max(12, dy + boxes[4 * chosen[0] + 1] * scale - 6)}
            text-anchor="middle"
            font-weight="700"
            fill={INK}
            {...HALO}
          >
            {nameOf(row)}
          </text>
        )}
      </g>
      {pointer && hovered && (
        <Tooltip at={pointer} width={width} text={`${nameOf(hovered)}: ${props.describe(hovered)}`} />
      )}
    </Drawing>
  );
}

function fitted(outlines: Outlines, width: number): { height: number; scale: number } {
  const height = Math.round(clamp((width * outlines.height) / outlines.width, 200, width > 700 ? 720 : 430));
  return { height, scale: Math.min(width / outlines.width, height / outlines.height) };
}

/** A map of many areas needs the page's whole width, with the words above it. */
export function answerClass(outlines: Outlines | undefined): string {
  const isWide = outlines && outlines.codes.length > 500 && outlines.width > 0.9 * outlines.height;
  return `pair answer${outlines ? (isWide ? " wide-map" : " side-map") : ""}`;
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
