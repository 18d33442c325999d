import { countAtMost } from "../../numerics/order.js";

/** A subtotal of two rows is too easily a coincidence. */
const FEWEST_PARTS = 3;

export interface StraySubtotals {
  rows: number[];
  /** About how many such rows would turn up by coincidence, in a table with counts of these sizes. */
  expectedByChance: number;
}

/**
 * Rows that are exactly the sum of the rows just below or just above them, as London is of its boroughs, in a table
 * whose other areas have no subtotals. The counts are not negative, and are rounded to `step`.
 */
export function findStraySubtotals(counts: Float64Array, rows: readonly number[], step: number): StraySubtotals {
  const units = rows.map((row) => Math.round(counts[row] / step));
  // Counts that are all multiples of some number match as easily as their quotients would.
  const spacing = units.reduce(commonDivisor, 0);
  const below = headsOfExactRuns(units, spacing);
  const above = headsOfExactRuns(units.toReversed(), spacing);
  // A table puts its subtotals on one side of their parts.
  const heads = above.rows.length > below.rows.length ? above.rows.map((at) => rows.length - 1 - at) : below.rows;
  return { rows: heads.map((at) => rows[at]), expectedByChance: below.expectedByChance + above.expectedByChance };
}

function headsOfExactRuns(units: readonly number[], spacing: number): StraySubtotals {
  const before = new Float64Array(units.length + 1);
  for (let at = 0; at < units.length; at++) before[at + 1] = before[at] + units[at];
  const found: StraySubtotals = { rows: [], expectedByChance: 0 };
  for (let head = 0; head + FEWEST_PARTS < units.length; head++) {
    const target = before[head + 1] + units[head];
    if (before[head + FEWEST_PARTS] >= target || before[units.length] < target) continue;
    // The sums are whole numbers, so this is the first that reaches the target.
    const end = countAtMost(before, target - 1);
    const parts = end - head - 1;
    // The sum of all the other rows is a grand total, which is judged on its own.
    if (parts === units.length - 1) continue;
    // The running sum passes the target in one stride, and could have stopped anywhere along it.
    found.expectedByChance += spacing / units[end - 1];
    if (before[end] === target) found.rows.push(head);
  }
  return found;
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}
