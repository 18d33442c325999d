import { quantileSorted } from "d3-array";
import { scaleThreshold } from "d3-scale";
import { BLUES } from "./palette.js";
import { roundStep } from "./scales.js";

/** One thing that a map can show. */
export interface MapLayer<Row> {
  title: string;
  about: string;
  classes: readonly { label: string; fill: string }[];
  /** The position of a row's class in `classes`, or -1 if the row has no figure. */
  classOf(row: Row): number;
}

/** Shades for a number. Without given breaks, each class holds about as many areas as round limits allow. */
export function shaded<Row>(
  rows: readonly Row[],
  value: (row: Row) => number | null,
  write: (value: number) => string,
  breaks: readonly number[] = evenBreaks(rows.flatMap((row) => value(row) ?? [])),
): Pick<MapLayer<Row>, "classes" | "classOf"> {
  const placeOf = scaleThreshold(breaks, [...breaks.keys(), breaks.length]);
  const labelOf = (place: number): string => {
    if (breaks.length === 0) return "All alike";
    if (place === 0) return `Under ${write(breaks[0])}`;
    return place === breaks.length
      ? `${write(breaks[place - 1])} or more`
      : `${write(breaks[place - 1])} to ${write(breaks[place])}`;
  };
  return {
    classes: Array.from({ length: breaks.length + 1 }, (_, place) => ({
      label: labelOf(place),
      fill: BLUES[Math.round((place * (BLUES.length - 1)) / Math.max(1, breaks.length))],
    })),
    classOf(row) {
      const own = value(row);
      return own === null ? -1 : placeOf(own);
    },
  };
}

function evenBreaks(values: readonly number[]): number[] {
  const sorted = Array.from(Float64Array.from(values).sort());
  const quantiles = [1, 2, 3, 4, 5].map((sixth) => quantileSorted(sorted, sixth / 6) ?? NaN);
  const spread = quantiles[4] - quantiles[0] || sorted[sorted.length - 1] - sorted[0];
  if (!(spread > 0)) return [];
  const step = roundStep(spread / 8);
  return [...new Set(quantiles.map((value) => Number((Math.round(value / step) * step).toPrecision(12))))];
}
