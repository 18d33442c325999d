import { isMarginOfOpenEnded } from "../../io/cells/missing-marks.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { extent, indicesWhere, median } from "../../numerics/vectors.js";
import type { DirectColumn } from "./direct.js";
import type { GivenVariances } from "./given-variances.js";
import type { Cells } from "./measure-cells.js";

/**
 * A median published as "2,500-" or "250,000+" belongs to the poorest or the richest area, and must not be taken for
 * an unknown one. This writes its bound into `estimate`, provided that no other estimate lies beyond the bound.
 */
export function fillInBounds(estimate: Cells): void {
  const [least, greatest] = extent(estimate.values);
  estimate.values.forEach((value, area) => {
    const bound = Number.isNaN(value) ? estimate.markOf(area)?.bound : undefined;
    if (bound && (bound.side === "below" ? bound.value <= least : bound.value >= greatest))
      estimate.values[area] = bound.value;
  });
}

/** Publishers give no margin for an open-ended estimate, so this writes the median variance there. It returns those areas. */
export function fillInVariances(estimate: Cells, given: GivenVariances | undefined, notices: Notice[]): number[] {
  const { values } = estimate;
  const ends = extent(values);
  const areas = indicesWhere(
    values.length,
    (area) =>
      ends.includes(values[area]) &&
      (estimate.markOf(area)?.bound !== undefined || isMarginOfOpenEnded(given?.markOf(area))),
  );
  if (areas.length === 0) return [];
  if (given) {
    const typical = median(given.values);
    for (const area of areas) if (Number.isNaN(given.values[area])) given.values[area] = typical;
  }
  const bounds = [...new Set(areas.map((area) => values[area]))].join(",");
  const message = `${counted(areas.length, "area has", "areas have")} an open-ended estimate. Its bound was used, with the median of the other standard errors if it has none. To predict such areas from the others instead, give ${mention("missing", bounds)}.`;
  notices.push({ code: "open-ended-values", message, areas, note: "the true value may lie well beyond this bound" });
  return areas;
}

type Figures = NonNullable<DirectColumn["withBounds"]>;

/** A result shows as direct figures only what the publisher gave. */
export function withoutStandIns(figures: Figures, areas: readonly number[], cells: Cells): Figures {
  const [estimate, variance] = [figures.estimate.slice(), figures.variance.slice()];
  for (const area of areas) {
    if (cells.markOf(area)?.bound) estimate[area] = NaN;
    variance[area] = NaN;
  }
  return { estimate, variance };
}
