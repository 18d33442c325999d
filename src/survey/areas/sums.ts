import { sum } from "../../numerics/vectors.js";

/** One row whose count is the sum of some others'. */
interface Match {
  row: number;
  parts: number;
  chance: number;
}

const STEPS = [1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1000, 500, 100, 50, 10, 5, 1, 0.1, 0.01];

/** A row is no total of some others if one of them alone is this large a share of it. */
const TWIN = 0.995;

export interface SumsFound {
  totals: number[];
  /** A row that is nearly the sum of all the others, but could be a capital city with half the people. */
  suspect: number | undefined;
}

/**
 * Finds the totals in a column of counts by arithmetic alone. A match counts only if it is most unlikely to be a
 * coincidence, whose chance is about the width of the match over the size of the numbers that are added. `rows` are in
 * the file's order, and `groups` gives the rows of each region, where the table has a column of regions.
 */
export function findSums(counts: Float64Array, rows: readonly number[], groups: readonly number[][]): SumsFound {
  let left = rows.filter((row) => !Number.isNaN(counts[row]));
  if (left.length < 4 || left.some((row) => counts[row] < 0)) return { totals: [], suspect: undefined };
  const sums = new Sums(counts, left);
  const totals: number[] = [];
  // Each pass removes one level of subtotals, from the lowest up.
  for (let found = sums.subtotals(left, groups); found.length > 0; found = sums.subtotals(left, groups)) {
    const removed = new Set(found);
    for (const row of found) totals.push(row);
    left = left.filter((row) => !removed.has(row));
  }
  const { row, parts, chance } = sums.largestAgainstRest(left);
  if (parts >= 3 && chance <= (parts >= 8 || totals.length > 0 ? 0.01 : 1e-4))
    return { totals: [...totals, row], suspect: undefined };
  return { totals, suspect: parts >= 8 && chance <= 0.04 ? row : undefined };
}

class Sums {
  private readonly counts: Float64Array;
  /** The step to which the counts are rounded: 1, or 100, or 0.1. */
  private readonly step: number;

  constructor(counts: Float64Array, rows: readonly number[]) {
    this.counts = counts;
    this.step = STEPS.find((step) => rows.every((row) => isMultiple(counts[row], step))) ?? 0.001;
  }

  largestAgainstRest(rows: readonly number[]): Match {
    const { counts } = this;
    const row = rows.reduce((best, other) => (counts[other] > counts[best] ? other : best));
    const rest = rows.reduce((total, other) => total + counts[other], -counts[row]);
    const hasTwin = rows.some((other) => other !== row && counts[other] > TWIN * counts[row]);
    return {
      row,
      parts: rows.length - 1,
      chance: hasTwin ? 1 : this.width(counts[row], rest - counts[row]) / counts[row],
    };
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

  /** Rows that are each the sum of the rows that follow them, if such runs make up most of the table. */
  private headsOfRuns(rows: readonly number[]): number[] {
    const matches: Match[] = [];
    const gaps: [start: number, end: number][] = [];
    let gapStart = 0;
    for (let at = 0; at < rows.length; at++) {
      const match = this.runAfter(rows, at);
      // A region with one district equals it. So does one with a single province, but that heads a run of its own.
      if (!match || (match.parts === 1 && (this.runAfter(rows, at + 1)?.parts ?? 0) > 1)) continue;
      matches.push(match);
      if (at - gapStart > 2) gaps.push([gapStart, at]);
      at += match.parts;
      gapStart = at + 1;
    }
    if (!areConvincing(matches, rows.length)) return [];
    // Now that the layout is known, a subtotal may miss by more, as it does when a part is suppressed.
    const inexact = [...gaps, [gapStart, rows.length]].flatMap(([start, end]) => {
      const match = end - start > 2 ? this.largestAgainstRest(rows.slice(start, end)) : undefined;
      return match && match.row === rows[start] && match.chance < 0.3 ? [match.row] : [];
    });
    return [...matches.map(({ row }) => row), ...inexact];
  }

  private runAfter(rows: readonly number[], start: number): Match | undefined {
    const { counts, step } = this;
    const target = counts[rows[start]];
    let [total, parts, miss] = [0, 0, Infinity];
    for (let at = start + 1; at < rows.length && total < target; at++) {
      total += counts[rows[at]];
      if (Math.abs(total - target) >= miss) continue;
      miss = Math.abs(total - target);
      parts = at - start;
    }
    if (parts === 0 || miss > (parts === 1 ? 0 : step * Math.sqrt(parts) + 1e-4 * target)) return undefined;
    if (parts > 1 && rows.slice(start + 1, start + 1 + parts).some((row) => counts[row] > TWIN * target))
      return undefined;
    return { row: rows[start], parts, chance: (this.width(target, miss) * parts) / target };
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
    const largest = this.largestAgainstRest(rows).row;
    for (const others of [rows, rows.filter((row) => row !== largest)]) {
      const whole = others.reduce((total, row) => total + counts[row], 0);
      let [total, size] = [0, 0];
      while (size < others.length / 3 && total + counts[others[size]] / 2 < whole / 2) total += counts[others[size++]];
      const chance = (this.width(total, whole - 2 * total) * size) / total;
      const block = others.slice(0, size);
      // In a table sorted by size the first rows also make up half, so only a nearly exact match will do.
      if (size >= 2 && chance <= 1e-4) return block;
      const isTotal = others !== rows && Math.abs(counts[largest] - total) <= step * Math.sqrt(size);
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
    real.length >= 2 && covered >= 0.6 * rows && logChance <= Math.min(Math.log(1e-4), real.length * Math.log(0.05))
  );
}
