import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { download, fileStem } from "../parts/download.js";
import { Dots, type Point } from "./marks.js";
import { GREY, INK, type Style } from "./palette.js";
import { shortened, textWidth } from "./scales.js";
import { standaloneSvg } from "./standalone.js";

/** An entry of a legend: a mark, or a patch of some fill. */
export type LegendKey = { label: string } & (Style | { fill: string });

/** A titled picture, drawn at the width that it is given and ready to be saved. */
export function Figure(props: {
  title: string;
  about: string;
  tools?: ComponentChildren;
  children(width: number): ComponentChildren;
}): JSX.Element {
  const { title, about } = props;
  const element = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const figure = element.current as HTMLElement;
    // In print the drawing is scaled, not drawn again.
    const measure = (): void => void (matchMedia("print").matches || setWidth(figure.clientWidth));
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(figure);
    measure();
    return () => observer.disconnect();
  }, []);
  const save = (): void => {
    const drawing = element.current?.querySelector("svg") as SVGSVGElement;
    download(`${fileStem(title)}.svg`, [standaloneSvg(drawing, title, about)], "image/svg+xml");
  };
  return (
    <figure ref={element}>
      <figcaption>
        <h3>{title}</h3>
        <p>{about}</p>
      </figcaption>
      {props.tools}
      {width > 0 && props.children(width)}
      <button type="button" class="link" aria-label={`Save as SVG: ${title}`} onClick={save}>
        Save as SVG
      </button>
    </figure>
  );
}

/** Colours and type are attributes, not styles, so that a saved drawing needs nothing else. */
export function Drawing(props: {
  width: number;
  height: number;
  label: string;
  children: ComponentChildren;
  hover?(at: Point | undefined): void;
  pick?(at: Point): void;
  step?(event: KeyboardEvent): void;
}): JSX.Element {
  const { width, height, hover, pick, step } = props;
  const pointOf = (event: MouseEvent): Point => {
    const box = (event.currentTarget as Element).getBoundingClientRect();
    return {
      x: ((event.clientX - box.left) * width) / box.width,
      y: ((event.clientY - box.top) * height) / box.height,
    };
  };
  return (
    <svg
      viewBox={`0 0 ${width} ${height}`}
      width={width}
      height={height}
      role="img"
      aria-label={step ? `${props.label} The arrow keys select areas.` : props.label}
      tabindex={step && 0}
      font-family='"Segoe UI", "Helvetica Neue", Arial, sans-serif'
      font-size="12"
      onPointerMove={hover && ((event) => hover(event.pointerType === "touch" ? undefined : pointOf(event)))}
      onPointerLeave={hover && (() => hover(undefined))}
      onClick={pick && ((event) => pick(pointOf(event)))}
      onKeyDown={step}
    >
      {props.children}
    </svg>
  );
}

/** The keys, wrapped into lines, and the height that they take. */
export function legendOf(keys: readonly LegendKey[], width: number): { height: number; marks: JSX.Element[] } {
  let [x, y] = [0, 10];
  const marks = keys.map((key) => {
    const own = 34 + 0.95 * textWidth(key.label);
    if (x > 0 && x + own > width + 12) [x, y] = [0, y + 19];
    const at = { x: x + 7, y };
    x += own;
    return (
      <g key={key.label}>
        {"fill" in key ? (
          <rect x={at.x - 6.5} y={y - 6.5} width="13" height="13" fill={key.fill} stroke={GREY} stroke-width="0.6" />
        ) : (
          <Dots at={[at]} {...key} radius={4} />
        )}
        <text x={at.x + 12} y={y + 4} fill={INK}>
          {key.label}
        </text>
      </g>
    );
  });
  return { height: keys.length > 0 ? y + 14 : 0, marks };
}

/** What is under the pointer. It is no part of a saved or printed chart. */
export function Tooltip({ at, text, width }: { at: Point; text: string; width: number }): JSX.Element {
  const shown = shortened(text, width - 16);
  const own = textWidth(shown) + 12;
  const x = Math.max(0, Math.min(width - own, at.x - own / 2));
  const y = at.y < 40 ? at.y + 14 : at.y - 34;
  return (
    <g class="transient" pointer-events="none">
      <rect x={x} y={y} width={own} height="22" rx="3" fill={INK} />
      <text x={x + own / 2} y={y + 15} fill="#fff" text-anchor="middle">
        {shown}
      </text>
    </g>
  );
}
