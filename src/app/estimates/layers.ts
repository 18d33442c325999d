import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import type { ValueWriter } from "../../messages/numbers.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";

export function estimateLayer(rows: readonly AreaEstimate[], write: ValueWriter): MapLayer<AreaEstimate> {
  return {
    title: "Estimates",
    about: "The best estimate of each area’s value.",
    ...shaded(rows, ({ estimate }) => estimate, write.exact),
  };
}

export function precisionLayer(rows: readonly AreaEstimate[], write: ValueWriter): MapLayer<AreaEstimate> {
  return {
    title: "Precision",
    about: "The standard error of each estimate: the darker, the less sure.",
    ...shaded(rows, ({ se }) => se, write.distance),
  };
}
