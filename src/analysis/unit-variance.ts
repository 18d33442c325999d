import { clamp, indicesWhere, sum } from "../numerics/vectors.js";
import type { DirectColumn } from "../survey/direct/direct.js";
import { pooledUnitVariance } from "../survey/direct/variances.js";

/**
 * The sampling variance of a combination of components after one interview in each, or NaN if it is not known.
 * `correlations` holds each area's sampling correlations, for `size` components of which `columns` are the first.
 */
export function unitVarianceOf(
  columns: readonly DirectColumn[],
  weights: Float64Array,
  correlations?: Float64Array,
): number {
  const size = weights.length;
  const used = indicesWhere(size, (k) => weights[k] !== 0);
  const spreads = used.map((k) => weights[k] * Math.sqrt(oneAnswersVariance(columns[k])));
  const correlation = (k: number, l: number): number => {
    if (k === l || !correlations) return Number(k === l);
    const [first, second] = [columns[k].estimate, columns[l].estimate];
    const areas = indicesWhere(first.length, (area) => !Number.isNaN(first[area] + second[area]));
    return clamp(sum(areas.map((area) => correlations[(area * size + k) * size + l])) / areas.length || 0, -1, 1);
  };
  let variance = 0;
  for (const [i, k] of used.entries())
    for (const [j, l] of used.entries()) variance += spreads[i] * spreads[j] * correlation(k, l);
  return variance;
}

function oneAnswersVariance(column: DirectColumn): number {
  const { estimate, sizes, rateScale, indicator } = column;
  // Further interviews measure a mean, and their variance is not on the scale of a total.
  if (indicator?.overAreas === "sum") return NaN;
  if (sizes) return pooledUnitVariance(column, sizes);
  const known = estimate.filter(Number.isFinite);
  const rate = sum(known) / known.length;
  return rate * ((rateScale ?? NaN) - rate);
}
