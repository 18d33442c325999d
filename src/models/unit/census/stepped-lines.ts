import type { Measure } from "../microdata.js";

/** The values beside a line are taken as steps of a scale when they hold at least this many records, and this share. */
const HEAP = { records: 5, share: 0.01 };

/**
 * The model's values are continuous. Where the real ones come in steps, as grades and rounded incomes do, each stands
 * for those around it, so a rate's line is moved to halfway between the steps on its two sides.
 */
export function withSteppedLines(measure: Measure, values: Float64Array): Measure {
  const { indicator, below, above } = measure;
  if (indicator.kind !== "summed" || indicator.povertyOrder !== 0) return measure;
  const halfway = (line: number, isUnder: (value: number) => boolean): number => {
    let [under, over] = [-Infinity, Infinity];
    for (const value of values) {
      if (isUnder(value)) under = Math.max(under, value);
      else over = Math.min(over, value);
    }
    const heaped = values.filter((value) => value === under || value === over).length;
    const isStepped = Number.isFinite(over - under) && heaped >= Math.max(HEAP.records, HEAP.share * values.length);
    return isStepped ? (under + over) / 2 : line;
  };
  return {
    ...measure,
    below: halfway(below, (value) => value < below),
    above: halfway(above, (value) => value <= above),
  };
}
