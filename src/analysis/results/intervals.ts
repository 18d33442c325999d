import type { Prediction } from "../../models/model.js";
import { clamp } from "../../numerics/vectors.js";

/** One end of each interval. It stops at 0 and `greatest` if that is given, unless the estimate itself has passed them. */
export function intervalEnds(
  { estimate, predictive }: Pick<Prediction, "estimate" | "predictive">,
  p: number,
  greatest: number | undefined,
): Float64Array {
  const ends = new Float64Array(estimate.length);
  for (let area = 0; area < ends.length; area++) {
    const end = predictive.quantile(area, p);
    ends[area] =
      greatest === undefined ? end : clamp(end, Math.min(0, estimate[area]), Math.max(greatest, estimate[area]));
  }
  return ends;
}
