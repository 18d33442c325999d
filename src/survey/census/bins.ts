/** A linear predictor along which each area's units are sorted into bins. */
export interface BinIndex {
  /** One for each column of X. */
  coefficients: Float64Array;
  /** The index at the middle of the bins, and a bin's width. */
  centre: number;
  width: number;
  /** The variance of the units' errors on the index's scale, against which a bin's spread is measured. */
  errorVariance: number;
}

/** The sums kept in each bin. The last two kinds are weighted by persons. */
export const UNITS = 0;
export const PERSONS = 1;
export const SQUARED_PERSONS = 2;
/** Of the index less its centre. */
export const SQUARED_INDEX = 3;
export const FIRST_COVARIATE = 4;

const BINS = 128;
/** The middle bins have one width. The others each double it, so a wild value cannot make memory grow. */
export const EVEN_BINS = 96;

const PAGE_BITS = 11;
const BINS_IN_A_PAGE = 2 ** PAGE_BITS;
const IN_PAGE = BINS_IN_A_PAGE - 1;
const FETCHED_TOGETHER = 128;

/** The bin of an index, which is given less its centre. */
export function binOf(offset: number, width: number): number {
  const steps = offset / width;
  const beyond = Math.abs(steps) - EVEN_BINS / 2;
  if (beyond < 0) return BINS / 2 + Math.floor(steps);
  const outward = Math.min(BINS / 2 - 1, EVEN_BINS / 2 + Math.floor(Math.log2(1 + beyond)));
  return offset < 0 ? BINS / 2 - 1 - outward : BINS / 2 + outward;
}

/** A histogram of the index in each area, with the covariates' sums in each bin. Its size does not follow the rows. */
export class Bins {
  readonly index: BinIndex;
  /** How many sums a bin has. */
  readonly stride: number;
  /** For each area and bin, the bin's number plus 1, or 0 if it is empty. */
  private numbers = new Int32Array(0);
  private readonly pages: Float64Array[] = [];
  private used = 0;
  private offsets = new Float64Array(0);
  private places = new Int32Array(0);
  /** Never read: it only keeps the compiler from dropping the reads that fetch the bins. */
  fetched = 0;

  constructor(index: BinIndex) {
    this.index = index;
    this.stride = FIRST_COVARIATE + index.coefficients.length;
  }

  /** Adds rows of `units` units, each of `persons` people, with their covariates by rows in `x`. A negative area is skipped. */
  add(length: number, areas: Int32Array, units: Float64Array, persons: Float64Array, x: Float64Array): void {
    const { pages, stride } = this;
    const size = stride - FIRST_COVARIATE;
    if (this.offsets.length < length) [this.offsets, this.places] = [new Float64Array(length), new Int32Array(length)];
    const { offsets, places } = this;
    this.findBins(length, areas, x);
    for (let first = 0; first < length; first += FETCHED_TOGETHER) {
      const end = Math.min(length, first + FETCHED_TOGETHER);
      // The bins lie all over memory. Reading a run of them first lets the processor wait for all at once.
      let fetched = 0;
      for (let row = first; row < end; row++) {
        if (places[row] < 0) continue;
        const sums = pages[places[row] >> PAGE_BITS];
        const at = (places[row] & IN_PAGE) * stride;
        fetched += sums[at] + sums[at + (stride >> 1)] + sums[at + stride - 1];
      }
      this.fetched = fetched;
      for (let row = first; row < end; row++) {
        if (places[row] < 0) continue;
        const sums = pages[places[row] >> PAGE_BITS];
        const at = (places[row] & IN_PAGE) * stride;
        const weight = units[row] * persons[row];
        sums[at + UNITS] += units[row];
        sums[at + PERSONS] += weight;
        sums[at + SQUARED_PERSONS] += weight * persons[row];
        sums[at + SQUARED_INDEX] += weight * offsets[row] * offsets[row];
        for (let j = 0; j < size; j++) sums[at + FIRST_COVARIATE + j] += weight * x[row * size + j];
      }
    }
  }

  /** Visits an area's bins that are not empty, in the order of the index. A bin's sums begin at `at`. */
  visit(area: number, visitor: (bin: number, sums: Float64Array, at: number) => void): void {
    for (let bin = 0; bin < BINS; bin++) {
      const number = this.numbers[area * BINS + bin] - 1;
      if (number >= 0) visitor(bin, this.pages[number >> PAGE_BITS], (number & IN_PAGE) * this.stride);
    }
  }

  /** The sums of all an area's bins. */
  totals(area: number): Float64Array {
    const totals = new Float64Array(this.stride);
    this.visit(area, (_, sums, at) => {
      for (let j = 0; j < totals.length; j++) totals[j] += sums[at + j];
    });
    return totals;
  }

  /** Notes each row's index less its centre, and its bin's number or -1. */
  private findBins(length: number, areas: Int32Array, x: Float64Array): void {
    const { coefficients, centre, width } = this.index;
    const { offsets, places } = this;
    const size = coefficients.length;
    for (let row = 0; row < length; row++) {
      let offset = -centre;
      for (let j = 0; j < size; j++) offset += coefficients[j] * x[row * size + j];
      offsets[row] = offset;
      places[row] = areas[row] < 0 ? -1 : areas[row] * BINS + binOf(offset, width);
    }
    for (let row = 0; row < length; row++) {
      const slot = places[row];
      if (slot >= 0) places[row] = ((slot < this.numbers.length && this.numbers[slot]) || this.open(slot)) - 1;
    }
  }

  private open(slot: number): number {
    if (slot >= this.numbers.length) {
      const longer = new Int32Array(2 * (slot + BINS));
      longer.set(this.numbers);
      this.numbers = longer;
    }
    if (this.used % BINS_IN_A_PAGE === 0) this.pages.push(new Float64Array(BINS_IN_A_PAGE * this.stride));
    this.numbers[slot] = ++this.used;
    return this.used;
  }
}
