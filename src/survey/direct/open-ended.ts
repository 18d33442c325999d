import { isMarginOfOpenEnded } from "../../io/cells/missing-marks.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { ascending } from "../../numerics/order.js";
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

/** Publishers give no margin for an open-ended estimate, so this writes a stand-in variance there. It returns those areas. */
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
    const atEnds = ends.map((end) => varianceNear(end, values, given.values));
    for (const area of areas)
      if (Number.isNaN(given.values[area])) given.values[area] = atEnds[ends.indexOf(values[area])];
  }
  const bounds = [...new Set(areas.map((area) => values[area]))].join(",");
  const message = `${counted(areas.length, "area has", "areas have")} an open-ended estimate. Its bound was used, with the precision of the nearest estimates if it has no margin. To predict such areas from the others instead, give ${mention("missing", bounds)}.`;
  notices.push({ code: "open-ended-values", message, areas, note: "the true value may lie well beyond this bound" });
  return areas;
}

/**
 * The variance that an estimate at the bound would have, judging by the nearest tenth of the others. For positive
 * figures it is their relative error that carries over: a typical margin of 20,000 would make nothing of "2,500-".
 */
function varianceNear(bound: number, estimates: Float64Array, variances: Float64Array): number {
  const distances = estimates.map((value) => Math.abs(value - bound));
  const known = indicesWhere(estimates.length, (area) => variances[area] > 0 && !Number.isNaN(estimates[area]));
  const nearest = ascending(distances, known).slice(0, Math.max(5, known.length / 10));
  const isRelative = bound > 0 && nearest.every((area) => estimates[area] > 0);
  return median(
    Float64Array.from(nearest, (area) => variances[area] * (isRelative ? bound / estimates[area] : 1) ** 2),
  );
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
