import type { AreaEstimate, Subject } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { measureText } from "../../report/words/subject.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";

export function estimateLayer(
  rows: readonly AreaEstimate[],
  write: ValueWriter,
  subject: Subject,
): MapLayer<AreaEstimate> {
  return {
    title: "Estimates",
    about: `${measureText(subject)}.`,
    ...shaded(rows, ({ estimate }) => estimate, write.exact),
  };
}

export function precisionLayer(rows: readonly AreaEstimate[], write: ValueWriter): MapLayer<AreaEstimate> {
  return {
    title: "Margin of error",
    about: "How far the likely range reaches either way: the darker, the less sure.",
    ...shaded(
      rows,
      ({ lower, upper }) => (lower === null || upper === null ? null : (upper - lower) / 2),
      write.distance,
    ),
  };
}
