import { normalCdf } from "../../numerics/normal.js";
import type { Neighbours } from "../model.js";

/** A test of whether neighbouring areas have similar values. */
export interface MoransI {
  /** Moran's I, which is high when neighbours are alike. */
  statistic: number;
  /** Its mean when there is no spatial pattern, −1/(n − 1). */
  expected: number;
  /** The two-sided p-value, from the variance under random relabelling of the areas. */
  pValue: number;
}

/**
 * Moran's I with row-standardised weights (Cliff and Ord 1981). Areas with NaN are left out, and so are those left
 * with no neighbour. Null with fewer than 4 areas, or where I cannot vary.
 */
export function moransI(values: Float64Array, { start, index }: Neighbours): MoransI | null {
  const weights = new Float64Array(values.length);
  let n = 0;
  let mean = 0;
  for (let area = 0; area < values.length; area++) {
    if (Number.isNaN(values[area])) continue;
    let degree = 0;
    for (let k = start[area]; k < start[area + 1]; k++) if (!Number.isNaN(values[index[k]])) degree++;
    if (degree === 0) continue;
    weights[area] = 1 / degree;
    mean += (values[area] - mean) / ++n;
  }
  let cross = 0;
  let squares = 0;
  let fourths = 0;
  let s1 = 0;
  let s2 = 0;
  for (let area = 0; area < values.length; area++) {
    const weight = weights[area];
    if (weight === 0) continue;
    let around = 0;
    let incoming = 0;
    for (let k = start[area]; k < start[area + 1]; k++) {
      if (weights[index[k]] === 0) continue;
      around += values[index[k]] - mean;
      incoming += weights[index[k]];
    }
    const deviation = values[area] - mean;
    const square = deviation * deviation;
    cross += weight * deviation * around;
    squares += square;
    fourths += square * square;
    s1 += weight * (1 + incoming);
    s2 += (1 + incoming) * (1 + incoming);
  }
  if (n < 4 || !(squares > 0)) return null;
  const kurtosis = (n * fourths) / (squares * squares);
  const expected = -1 / (n - 1);
  const moment =
    n * ((n * n - 3 * n + 3) * s1 - n * s2 + 3 * n * n) - kurtosis * ((n * n - n) * s1 - 2 * n * s2 + 6 * n * n);
  const variance = moment / ((n - 1) * (n - 2) * (n - 3) * n * n) - expected * expected;
  if (!(variance > 1e-9 * expected * expected)) return null;
  const statistic = cross / squares;
  return { statistic, expected, pValue: 2 * normalCdf(-Math.abs(statistic - expected) / Math.sqrt(variance)) };
}
