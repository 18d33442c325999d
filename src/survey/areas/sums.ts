import { sum } from "../../numerics/vectors.js";
import { findStraySubtotals } from "./stray-subtotals.js";

/** One row whose count is the sum of some others'. */
interface Match {
  row: number;
  parts: number;
  chance: number;
}

const STEPS = [1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1000, 500, 100, 50, 10, 5, 1, 0.1, 0.01];

/** By what share a subtotal may miss its parts, once other subtotals have shown the layout. */
const CLOSE = 0.05;

/** A row is no total of some others if one of them alone is this large a share of it. */
const TWIN = 0.995;

export interface SumsFound {
  totals: number[];
  /** A row that is nearly the sum of all the others, but could be a capital city with half the people. */
  suspect: number | undefined;
  /** Rows that are exactly the sum of the rows next to them, where that could just be a coincidence. */
  suspectSubtotals: number[];
}

/**
 * Finds the totals in a column of counts by arithmetic alone. A match counts only if it is most unlikely to be a
 * coincidence, whose chance is about the width of the match over the size of the numbers that are added. `rows` are in
 * the file's order, and `groups` gives the rows of each region, where the table has a column of regions.
 */
export function findSums(counts: Float64Array, rows: readonly number[], groups: readonly number[][]): SumsFound {
  let left = rows.filter((row) => !Number.isNaN(counts[row]));
  if (left.length < 4 || left.some((row) => counts[row] < 0))
    return { totals: [], suspect: undefined, suspectSubtotals: [] };
  const sums = new Sums(counts, left);
  const totals: number[] = [];
  let suspectSubtotals: number[] = [];
  let hasLayout = false;
  const nextLevel = (): number[] => {
    const found = sums.subtotals(left, groups);
    hasLayout ||= found.length > 0;
    if (found.length > 0) return found;
    const { rows: strays, expectedByChance } = findStraySubtotals(counts, left, sums.step);
    if (expectedByChance <= (strays.length > 1 ? 0.01 : 5e-4)) return strays;
    if (expectedByChance ** strays.length <= 0.005) suspectSubtotals = strays;
    return [];
  };
  // Each pass removes one level of subtotals, from the lowest up.
  for (let found = nextLevel(); found.length > 0; found = nextLevel()) {
    const removed = new Set(found);
    for (const row of found) totals.push(row);
    left = left.filter((row) => !removed.has(row));
  }
  const { row, parts, chance } = sums.largestAgainstRest(left);
  // Among many areas it is rare for one to have half the people, so a wider match will do if rounding explains it.
  const limit = hasLayout ? 2 * CLOSE : parts < 8 ? 1e-4 : sums.isWithinRounding(row, parts, chance) ? 0.005 : 5e-4;
  if (parts >= 3 && chance <= limit) return { totals: [...totals, row], suspect: undefined, suspectSubtotals };
  return { totals, suspect: parts >= 8 && chance <= 0.04 ? row : undefined, suspectSubtotals };
}

class Sums {
  private readonly counts: Float64Array;
  /** The step to which the counts are rounded: 1, or 100, or 0.1. */
  readonly step: number;

  constructor(counts: Float64Array, rows: readonly number[]) {
    this.counts = counts;
    this.step = STEPS.find((step) => rows.every((row) => isMultiple(counts[row], step))) ?? 0.001;
  }

  largestAgainstRest(rows: readonly number[]): Match {
    const { counts } = this;
    const row = this.largestOf(rows);
    const rest = this.sumOf(rows) - counts[row];
    const hasTwin = rows.some((other) => other !== row && counts[other] > TWIN * counts[row]);
    return {
      row,
      parts: rows.length - 1,
      chance: hasTwin ? 1 : this.width(counts[row], rest - counts[row]) / counts[row],
    };
  }

  isWithinRounding(row: number, parts: number, chance: number): boolean {
    return chance * this.counts[row] <= this.width(this.counts[row], this.step * Math.sqrt(parts));
  }

  /** Subtotals may stand above their parts, below them, anywhere in their region, or together at one end. */
  subtotals(rows: readonly number[], groups: readonly number[][]): number[] {
    const reversed = rows.toReversed();
    const layouts = [
      () => this.headsOfRuns(rows),
      () => this.headsOfRuns(reversed),
      () => this.largestOfGroups(rows, groups),
      () => this.leadingBlock(rows),
      () => this.leadingBlock(reversed),
    ];
    for (const layout of layouts) {
      const found = layout();
      if (found.length > 0) return found;
    }
    return [];
  }

  private largestOf(rows: readonly number[]): number {
    let best = rows[0];
    for (let at = 1; at < rows.length; at++) if (this.counts[rows[at]] > this.counts[best]) best = rows[at];
    return best;
  }

  private sumOf(rows: readonly number[]): number {
    let total = 0;
    for (let at = 0; at < rows.length; at++) total += this.counts[rows[at]];
    return total;
  }

  /** Rows that are each the sum of the rows that follow them, if such runs make up most of the table. */
  private headsOfRuns(rows: readonly number[]): number[] {
    const matches: Match[] = [];
    // Where a run should begin, at the top or after another run, a close match will do. Elsewhere it takes two exact ones.
    let isExpected = true;
    for (let at = 0; at < rows.length; at++) {
      const match = isExpected ? this.expectedRun(rows, at) : this.exactPair(rows, at);
      if (match) {
        matches.push(match);
        at += match.parts;
        isExpected = true;
      } else isExpected &&= this.mayBeHigherTotal(rows, at);
      if (!isExpected && at > 0.4 * rows.length && matches.length === 0) return [];
    }
    return areConvincing(matches, rows.length) ? matches.map(({ row }) => row) : [];
  }

  /** A subtotal may miss by a little, as when a part is suppressed, provided that another run or the end follows. */
  private expectedRun(rows: readonly number[], start: number): Match | undefined {
    if (this.headsSubtotals(rows, start)) return undefined;
    const exact = this.runsAfter(rows, start, 0).sort((a, b) => a.chance - b.chance);
    // Of several places where the run could end, the right one is before the next subtotal, which is a large number.
    const nextCount = ({ parts }: Match): number => this.counts[rows[start + parts + 1]] ?? Number.MAX_VALUE;
    const [close] = this.runsAfter(rows, start, CLOSE).sort((a, b) => nextCount(b) - nextCount(a));
    return (
      exact.find(({ parts }) => this.runBegins(rows, start + parts + 1, 0)) ??
      (close && this.runBegins(rows, start + close.parts + 1, CLOSE) ? close : exact[0])
    );
  }

  /** Is this the end of the table, or the start of a run, perhaps after one or two higher totals? */
  private runBegins(rows: readonly number[], start: number, tolerance: number): boolean {
    const hasRun = (at: number): boolean => this.runsAfter(rows, at, tolerance).length > 0;
    return start === rows.length || this.descent(rows, start).some(hasRun);
  }

  /** A nation's row stands above a state's. It must wait for a later pass, or it would match half of the table. */
  private headsSubtotals(rows: readonly number[], start: number): boolean {
    const headsRun = (at: number): boolean =>
      this.runsAfter(rows, at, 0).some(
        ({ parts, chance }) => chance <= 0.01 && this.runBegins(rows, at + parts + 1, 0),
      );
    return this.descent(rows, start).slice(1).some(headsRun);
  }

  /** A position and up to two after it, for as long as the counts do not rise. */
  private descent(rows: readonly number[], start: number): number[] {
    const positions = [start];
    for (let at = start; at < start + 2 && this.mayBeHigherTotal(rows, at); at++) positions.push(at + 1);
    return positions;
  }

  private exactPair(rows: readonly number[], start: number): Match | undefined {
    const [first] = this.runsAfter(rows, start, 0);
    const [second] = first ? this.runsAfter(rows, start + first.parts + 1, 0) : [];
    return second && first.parts > 1 && second.parts > 1 && first.chance * second.chance < 1e-6 ? first : undefined;
  }

  private mayBeHigherTotal(rows: readonly number[], at: number): boolean {
    return this.counts[rows[at]] >= this.counts[rows[at + 1]];
  }

  /** The runs after a row whose sums match it, to within rounding or a share `tolerance` of it. */
  private runsAfter(rows: readonly number[], start: number, tolerance: number): Match[] {
    const { counts, step } = this;
    const row = rows[start];
    const target = counts[row];
    const runs: Match[] = [];
    let total = 0;
    for (let parts = 1; start + parts < rows.length && target > 0; parts++) {
      const part = counts[rows[start + parts]];
      if (part > TWIN * target) return parts === 1 && part === target ? [{ row, parts, chance: 1 }] : runs;
      total += part;
      const allowed = step * Math.sqrt(parts) + Math.max(1e-4, tolerance) * target;
      if (total > target + allowed) break;
      if (total >= target - allowed && parts > 1)
        runs.push({ row, parts, chance: Math.min(1, (this.width(target, total - target) * parts) / target) });
    }
    return runs;
  }

  /** How many values match as well as one that misses by `miss`. Made-up round numbers match far more easily. */
  private width(target: number, miss: number): number {
    const roundness = STEPS.find((step) => isMultiple(target, step)) ?? 0;
    return 2 * Math.abs(miss) + Math.max(this.step, roundness / 10);
  }

  private largestOfGroups(rows: readonly number[], groups: readonly number[][]): number[] {
    if (groups.length < 2) return [];
    const present = new Set(rows);
    const matches = groups
      .map((group) => group.filter((row) => present.has(row)))
      .flatMap((group) => (group.length > 2 ? [this.largestAgainstRest(group)] : []))
      .filter(({ chance }) => chance <= 0.02);
    return areConvincing(matches, rows.length) ? matches.map(({ row }) => row) : [];
  }

  /** The first few rows, if they add up to the same as all the others. A grand total may be among the rows. */
  private leadingBlock(rows: readonly number[]): number[] {
    const { counts, step } = this;
    const largest = this.largestOf(rows);
    const all = this.sumOf(rows);
    for (const skipped of [-1, largest]) {
      const whole = all - (counts[skipped] ?? 0);
      const block: number[] = [];
      let total = 0;
      for (const row of rows) {
        if (row === skipped) continue;
        if (3 * block.length >= rows.length || 2 * total + counts[row] >= whole) break;
        total += counts[row];
        block.push(row);
      }
      const size = block.length;
      const chance = (this.width(total, whole - 2 * total) * size) / total;
      // In a table sorted by size the first rows also make up half, so only a nearly exact match will do.
      if (size >= 2 && chance <= 1e-4) return block;
      const isTotal = skipped === largest && Math.abs(counts[largest] - total) <= step * Math.sqrt(size);
      if (size >= 2 && chance <= 0.02 && isTotal) return block;
    }
    return [];
  }
}

function isMultiple(value: number, step: number): boolean {
  return Math.abs(value - step * Math.round(value / step)) < 1e-7;
}

function areConvincing(matches: readonly Match[], rows: number): boolean {
  const real = matches.filter(({ parts }) => parts > 1);
  const covered = sum(real.map(({ parts }) => parts + 1));
  const logChance = sum(real.map(({ chance }) => Math.log(chance)));
  return (
    real.length >= 2 && covered >= 0.6 * rows && logChance <= Math.min(Math.log(1e-4), real.length * Math.log(0.1))
  );
}
