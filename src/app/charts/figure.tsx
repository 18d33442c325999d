import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { download, fileStem } from "../parts/download.js";
import { Legend, type LegendKey } from "./legend.js";
import type { Point } from "./marks.js";
import { INK } from "./palette.js";
import { pngOf, standaloneSvg } from "./standalone.js";
import { FONT, shortened, textWidth } from "./text.js";

/** A titled picture, drawn at the width that it is given and ready to be saved. */
export function Figure(props: {
  title: string;
  about: string;
  tools?: ComponentChildren;
  keys?: readonly LegendKey[];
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
  const save = async (kind: "SVG" | "PNG"): Promise<void> => {
    const svg = standaloneSvg(element.current as HTMLElement, title, about);
    const name = `${fileStem(title)}.${kind.toLowerCase()}`;
    if (kind === "SVG") download(name, [svg], "image/svg+xml");
    else download(name, [await pngOf(svg)], "image/png");
  };
  return (
    <figure ref={element}>
      <figcaption>
        <h3>{title}</h3>
        <p>{about}</p>
      </figcaption>
      {props.tools}
      <Legend keys={props.keys ?? []} />
      {width > 0 && props.children(width)}
      <div class="saving">
        {(["SVG", "PNG"] as const).map((kind) => (
          <button
            key={kind}
            type="button"
            class="link"
            aria-label={`Save as ${kind}: ${title}`}
            onClick={() => save(kind)}
          >
            Save as {kind}
          </button>
        ))}
      </div>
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
      font-family={FONT}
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
