import { CellFinder } from "../../numerics/order.js";
import { clamp } from "../../numerics/vectors.js";
import type { Curves } from "../curves.js";

/**
 * The mean and the variance of the number of areas above each point of a grid, for independent areas. Between points
 * they are joined by lines. Each area's probability is spread evenly between its knots, so it costs the same to add
 * however fine the grid is.
 */
export class ValueCounts {
  /** What `read` last found. */
  above = 0;
  variance = 0;
  private readonly grid: Float64Array;
  private readonly finder: CellFinder;
  private readonly curves: Curves;
  private readonly centres: Float64Array;
  private readonly spreads: Float64Array;
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  /** The cell of every knot of every area, in turn. */
  private readonly cells: Int32Array;
  /** The values at one area's knots. */
  private readonly knots: Float64Array;

  /** Each area's curve is stretched about its centre by its spread. */
  constructor(grid: Float64Array, curves: Curves, centres: Float64Array, spreads: Float64Array) {
    const lengths = curves.known.map((area) => curves.knotsOf(area).below.length);
    this.grid = grid;
    this.finder = new CellFinder(grid);
    this.curves = curves;
    this.centres = centres;
    this.spreads = spreads;
    this.cells = new Int32Array(lengths.reduce((total, length) => total + length));
    this.knots = new Float64Array(lengths.reduce((most, length) => Math.max(most, length)));
    const amounts = new Float64Array(4 * grid.length);
    let at = 0;
    for (const area of curves.known) at = this.deposit(area, at, amounts);
    this.means = cumulated(grid, amounts, 0).map((under) => curves.known.length - under);
    this.variances = cumulated(grid, amounts, 1);
  }

  read(value: number): void {
    const { grid, means, variances } = this;
    const cell = this.finder.cellOf(value);
    const share = (value - grid[cell]) / (grid[cell + 1] - grid[cell]);
    this.above = means[cell] + share * (means[cell + 1] - means[cell]);
    this.variance = variances[cell] + share * (variances[cell + 1] - variances[cell]);
  }

  /** An area's expected rank is a half, plus the mean over its own distribution of the number of areas above. */
  expectedRanks(expected: Float64Array): void {
    const { grid, means, curves } = this;
    const integrals = new Float64Array(grid.length);
    for (let cell = 1; cell < grid.length; cell++)
      integrals[cell] = integrals[cell - 1] + ((grid[cell] - grid[cell - 1]) * (means[cell] + means[cell - 1])) / 2;
    let at = 0;
    for (const area of curves.known) {
      expected[area] = 0.5 + this.meanAbove(area, at, integrals);
      at += curves.knotsOf(area).below.length;
    }
  }

  /**
   * Adds an area's probability p, and the change in p(1 − p), to `amounts`. That holds four numbers for each cell: the
   * two amounts within it, and the changes in their densities from it onwards. Returns the place after its knots.
   */
  private deposit(area: number, at: number, amounts: Float64Array): number {
    const { grid, cells, finder, knots } = this;
    const { below } = this.curves.knotsOf(area);
    this.curves.stretched(area, this.centres[area], this.spreads[area], knots);
    cells[at] = finder.cellOf(knots[0]);
    for (let k = 1; k < below.length; k++) {
      const first = cells[at + k - 1];
      const last = Math.max(first, finder.cellOf(knots[k]));
      const probability = below[k] - below[k - 1];
      const toVariance = 1 - below[k] - below[k - 1];
      cells[at + k] = last;
      const density = first === last ? 0 : probability / (knots[k] - knots[k - 1]);
      const inFirst = first === last ? probability : density * (grid[first + 1] - knots[k - 1]);
      const inLast = density * (knots[k] - grid[last]);
      amounts[4 * first] += inFirst;
      amounts[4 * first + 1] += inFirst * toVariance;
      amounts[4 * last] += inLast;
      amounts[4 * last + 1] += inLast * toVariance;
      if (last <= first + 1) continue;
      amounts[4 * first + 6] += density;
      amounts[4 * first + 7] += density * toVariance;
      amounts[4 * last + 2] -= density;
      amounts[4 * last + 3] -= density * toVariance;
    }
    return at + below.length;
  }

  private meanAbove(area: number, at: number, integrals: Float64Array): number {
    const { grid, means, cells, knots } = this;
    const { below } = this.curves.knotsOf(area);
    this.curves.stretched(area, this.centres[area], this.spreads[area], knots);
    let total = 0;
    let atLow = 0;
    for (let k = 0; k < below.length; k++) {
      const last = cells[at + k];
      const atHigh =
        means[last] + ((knots[k] - grid[last]) / (grid[last + 1] - grid[last])) * (means[last + 1] - means[last]);
      if (k > 0) {
        const next = cells[at + k - 1] + 1;
        const ends =
          (grid[next] - knots[k - 1]) * (atLow + means[next]) + (knots[k] - grid[last]) * (means[last] + atHigh);
        const mean =
          next > last
            ? (atLow + atHigh) / 2
            : (ends / 2 + (integrals[last] - integrals[next])) / (knots[k] - knots[k - 1]);
        // Over a tiny width the difference of two integrals is mostly rounding, which this bounds.
        total += (below[k] - below[k - 1]) * clamp(mean || atLow, atHigh, atLow);
      }
      atLow = atHigh;
    }
    return total;
  }
}

/** The total of one of the two amounts below each point of the grid. */
function cumulated(grid: Float64Array, amounts: Float64Array, which: 0 | 1): Float64Array {
  const totals = new Float64Array(grid.length);
  let density = 0;
  for (let cell = 0; cell < grid.length - 1; cell++) {
    density += amounts[4 * cell + 2 + which];
    totals[cell + 1] = totals[cell] + amounts[4 * cell + which] + density * (grid[cell + 1] - grid[cell]);
  }
  return totals;
}
