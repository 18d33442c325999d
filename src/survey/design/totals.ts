import { withRoom } from "../../numerics/vectors.js";
import { PairIndex } from "./pair-index.js";

// The sums kept for each outcome, with w the weight and d the outcome less its domain's centre.
// For a ratio with the denominator x, the centre is 0, and wx stands for each w that does not multiply a d.
export const COUNT = 0;
export const W = 1;
export const WD = 2;
export const SUMS = 3;
// The sums of squares and products, which are kept apart.
export const WDD = 0;
export const WW = 1;
export const WWD = 2;
export const WWDD = 3;
export const SQUARES = 4;
/** For two outcomes, over the records that have both: Σw², Σw²d, Σw²d′ and Σw²dd′. */
const PAIR_SUMS = 4;

interface Layout {
  isClustered: boolean;
  /** Products of two outcomes are kept too, as they must be where each record is a cluster. */
  withPairs: boolean;
}

/**
 * All that is kept of the records. A domain is an area's respondents in one subpopulation; a cell is a domain's part
 * in one cluster, or in one stratum where there are no clusters.
 */
export class Totals {
  /** Numbers each pair of area and subpopulation. */
  readonly domains: PairIndex;
  /** Numbers each pair of domain and cluster, or of domain and stratum. */
  readonly cells: PairIndex;
  readonly outcomes: number;
  readonly replicates: number;
  /** With clusters, `squares` are needed only by domain. That halves what each record must fetch from memory. */
  readonly isClustered: boolean;
  /** The lengths of a cell's part of `sums`, and of a cell's or a domain's part of `squares`. */
  readonly stride: number;
  readonly squaresStride: number;
  sums: Float64Array = new Float64Array(0);
  squares: Float64Array = new Float64Array(0);
  /** Each domain's first value of each outcome. Summing deviations from it keeps the variance of large values accurate. */
  centres: Float64Array = new Float64Array(0);
  /** Σw and Σwd for each domain, outcome and replicate. */
  replicateSums: Float64Array = new Float64Array(0);
  /** Never read: it only keeps the compiler from dropping `prefetch`. */
  fetched = 0;
  readonly withPairs: boolean;

  constructor(outcomes: number, replicates: number, { isClustered, withPairs }: Layout, numbering?: Totals) {
    this.domains = numbering?.domains ?? new PairIndex();
    this.cells = numbering?.cells ?? new PairIndex();
    this.outcomes = outcomes;
    this.replicates = replicates;
    this.withPairs = withPairs;
    this.isClustered = isClustered;
    this.stride = outcomes * SUMS;
    this.squaresStride = outcomes * SQUARES + (withPairs ? (PAIR_SUMS * outcomes * (outcomes - 1)) / 2 : 0);
  }

  /** Empty totals of other values of the same records, whose domains and cells have the same numbers. */
  sibling(replicates = this.replicates): Totals {
    return new Totals(this.outcomes, replicates, this, this);
  }

  /** Where the sums of outcomes k and l < k begin within a cell's `squares`. */
  pairOffset(k: number, l: number): number {
    return this.outcomes * SQUARES + PAIR_SUMS * ((k * (k - 1)) / 2 + l);
  }

  /** Adds a batch of records. Those with a cell of -1 lie in no domain. */
  add(rows: Rows, values: readonly Float64Array[], denominators?: Float64Array): void {
    this.sums = withRoom(this.sums, this.cells.size * this.stride, 0);
    this.squares = withRoom(this.squares, (this.isClustered ? this.domains : this.cells).size * this.squaresStride, 0);
    this.centres = withRoom(this.centres, this.domains.size * this.outcomes, denominators ? 0 : NaN);
    this.replicateSums = withRoom(this.replicateSums, 2 * this.domains.size * this.outcomes * this.replicates, 0);
    this.fetched = prefetch(this.sums, this.stride, rows);
    values.forEach((outcome, k) => {
      this.addOutcome(rows, outcome, k, denominators);
      for (let l = 0; this.withPairs && l < k; l++) this.addPair(rows, values, k, l, denominators);
      for (let r = 0; r < this.replicates; r++) this.addReplicate(rows, outcome, k, r, denominators);
    });
  }

  private addOutcome(
    { length, domain, cell, weight }: Rows,
    values: Float64Array,
    k: number,
    denominators?: Float64Array,
  ): void {
    const { sums, squares, centres, outcomes, stride, squaresStride } = this;
    const owner = this.isClustered ? domain : cell;
    for (let row = 0; row < length; row++) {
      const value = values[row];
      if (cell[row] < 0 || Number.isNaN(value)) continue;
      const centre = domain[row] * outcomes + k;
      if (Number.isNaN(centres[centre])) centres[centre] = value;
      const w = weight[row];
      const d = value - centres[centre];
      const wd = w * d;
      const wx = denominators === undefined ? w : w * denominators[row];
      const at = cell[row] * stride + k * SUMS;
      sums[at + COUNT] += w > 0 ? 1 : 0;
      sums[at + W] += wx;
      sums[at + WD] += wd;
      const own = owner[row] * squaresStride + k * SQUARES;
      squares[own + WDD] += wd * d;
      squares[own + WW] += wx * wx;
      squares[own + WWD] += wx * wd;
      squares[own + WWDD] += wd * wd;
    }
  }

  private addPair(
    { length, domain, cell, weight }: Rows,
    values: readonly Float64Array[],
    k: number,
    l: number,
    denominators?: Float64Array,
  ): void {
    const { squares, centres, outcomes } = this;
    const offset = this.pairOffset(k, l);
    for (let row = 0; row < length; row++) {
      if (cell[row] < 0 || Number.isNaN(values[k][row] + values[l][row])) continue;
      const first = values[k][row] - centres[domain[row] * outcomes + k];
      const second = values[l][row] - centres[domain[row] * outcomes + l];
      const squared = weight[row] * weight[row];
      const at = cell[row] * this.squaresStride + offset;
      const x = denominators === undefined ? 1 : denominators[row];
      squares[at] += squared * x * x;
      squares[at + 1] += squared * x * first;
      squares[at + 2] += squared * x * second;
      squares[at + 3] += squared * first * second;
    }
  }

  private addReplicate(
    { length, domain, cell, replicateWeights }: Rows,
    values: Float64Array,
    k: number,
    r: number,
    denominators?: Float64Array,
  ): void {
    const weight = replicateWeights[r];
    const { replicateSums, centres, outcomes, replicates } = this;
    for (let row = 0; row < length; row++) {
      if (cell[row] < 0 || Number.isNaN(values[row])) continue;
      const centre = domain[row] * outcomes + k;
      const at = 2 * (centre * replicates + r);
      replicateSums[at] += denominators === undefined ? weight[row] : weight[row] * denominators[row];
      replicateSums[at + 1] += weight[row] * (values[row] - centres[centre]);
    }
  }
}

/** The domain, cell and weight of each record in a batch. A record outside every domain has the cell -1. */
export interface Rows {
  length: number;
  domain: Int32Array;
  cell: Int32Array;
  /** Its cluster, or its stratum if there are no clusters, whether or not it lies in a domain; -1 outside the sample. */
  unit: Int32Array;
  /** Like the replicate weights, these count the persons that a record stands for, if `persons` is given. */
  weight: Float64Array;
  replicateWeights: readonly (Float64Array | Float32Array)[];
}

/** Brings the rows' sums into the cache. In so short a loop the processor waits for many at once, not for each in turn. */
function prefetch(sums: Float64Array, stride: number, { length, cell }: Rows): number {
  let total = 0;
  for (let row = 0; row < length; row++) {
    const at = cell[row] * stride;
    if (at >= 0) total += sums[at] + sums[at + SUMS - 1];
  }
  return total;
}
