import { sum } from "../../numerics/vectors.js";
import { differences, type Pairs, tDiffs } from "./pairs.js";

/** Minus the log of the normal density of each validation value: it is least for sharp estimates with honest errors. */
export function logScores(pairs: Pairs): Float64Array {
  return tDiffs(pairs).map((t, area) => (t * t + Math.log(2 * Math.PI * (pairs.mse[area] + pairs.variance[area]))) / 2);
}

/** The estimates' root mean squared error, with the local samples' own noise taken out. */
export function rootMeanSquaredError(pairs: Pairs): number {
  const excess = differences(pairs).map((gap, area) => gap * gap - pairs.variance[area]);
  return Math.sqrt(Math.max(0, sum(excess) / excess.length));
}
