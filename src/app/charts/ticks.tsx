import { axisBottom, axisLeft } from "d3-axis";
import { select } from "d3-selection";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { GREY, INK, MUTED } from "./palette.js";
import type { Scale } from "./scales.js";

/** An axis, whose ticks reach across the chart as its grid. */
export function Ticks(props: {
  side: "left" | "bottom";
  /** Where the axis stands, and how far its grid reaches, in pixels. */
  at: number;
  reach: number;
  scale: Scale;
  values: readonly number[];
  write(value: number): string;
  areNames?: boolean;
}): JSX.Element {
  const { side, at, reach, scale, values, write, areNames } = props;
  const element = useRef<SVGGElement>(null);
  useLayoutEffect(() => {
    const axis = (side === "left" ? axisLeft : axisBottom)<number>(scale)
      .tickValues(values)
      .tickFormat((value) => write(value))
      .tickSizeInner(-reach)
      .tickSizeOuter(0)
      .tickPadding(7)
      .offset(0);
    const drawn = select(element.current as SVGGElement).call(axis);
    drawn.attr("font-size", null).attr("font-family", null);
    drawn.select(".domain").attr("stroke", side === "left" ? "none" : GREY);
    drawn.selectAll("line").attr("stroke", areNames ? "#edf0f3" : "#e5e9ed");
    drawn.selectAll("text").attr("fill", areNames ? INK : MUTED);
  }, [side, reach, areNames, `${scale.domain()} ${scale.range()} ${values} ${values.map((value) => write(value))}`]);
  return <g ref={element} transform={side === "left" ? `translate(${at} 0)` : `translate(0 ${at})`} />;
}
