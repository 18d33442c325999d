import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted } from "../../messages/notices.js";
import { ascendingOrder } from "../../numerics/sort.js";
import type { Rows } from "./totals.js";

const MOST_BYTES = 1e9;

type Column = Int32Array | Float32Array | Float64Array;

/** The records as compact columns, for what cannot be summed as they pass: a quantile, a Gini, or a relative line. */
export class KeptRecords implements Rows {
  length = 0;
  domain = new Int32Array(0);
  cell = new Int32Array(0);
  unit = new Int32Array(0);
  weight = new Float64Array(0);
  /** Single precision halves the largest part, and moves a weight by less than one part in ten million. */
  replicateWeights: Float32Array[] = [];
  /** The outcomes, and then any other columns that were handed over with them. */
  numbers: Float64Array[] = [];
  private readonly orders: Int32Array[] = [];
  private readonly file: string;
  private readonly wholeSample: boolean;

  /** With `wholeSample`, the records outside every domain are kept too. */
  constructor(file: string, wholeSample: boolean) {
    this.file = file;
    this.wholeSample = wholeSample;
  }

  add(rows: Rows, numbers: readonly Float64Array[]): void {
    const place = this.wholeSample ? rows.unit : rows.cell;
    const chosen = new Int32Array(rows.length);
    let count = 0;
    for (let row = 0; row < rows.length; row++) if (place[row] >= 0) chosen[count++] = row;
    const start = this.length;
    this.length += count;
    this.requireRoom(numbers.length, rows.replicateWeights.length);
    const append = <Kept extends Column>(to: Kept, from: Column): Kept => {
      const column = to.length >= start + count ? to : grown(to, Math.ceil(1.5 * start) + count);
      for (let i = 0; i < count; i++) column[start + i] = from[chosen[i]];
      return column;
    };
    this.domain = append(this.domain, rows.domain);
    this.cell = append(this.cell, rows.cell);
    if (this.wholeSample) this.unit = append(this.unit, rows.unit);
    this.weight = append(this.weight, rows.weight);
    this.replicateWeights = rows.replicateWeights.map((from, r) =>
      append(this.replicateWeights[r] ?? new Float32Array(0), from),
    );
    this.numbers = numbers.map((from, k) => append(this.numbers[k] ?? new Float64Array(0), from));
  }

  /** The records that have a value of an outcome, from the least value to the greatest. */
  sorted(outcome: number): Int32Array {
    this.orders[outcome] ??= ascendingOrder(this.numbers[outcome].subarray(0, this.length));
    return this.orders[outcome];
  }

  /** The same, for each domain. */
  sortedByDomain(outcome: number, domains: number): Int32Array[] {
    const { domain, cell } = this;
    const order = this.sorted(outcome);
    const counts = new Int32Array(domains);
    for (const row of order) if (cell[row] >= 0) counts[domain[row]]++;
    const members = Array.from(counts, (count) => new Int32Array(count));
    counts.fill(0);
    for (const row of order) if (cell[row] >= 0) members[domain[row]][counts[domain[row]]++] = row;
    return members;
  }

  private requireRoom(numbers: number, replicates: number): void {
    // Each outcome also needs its place in the order and its influence.
    const most = Math.floor(MOST_BYTES / (20 + 30 * numbers + 4 * replicates));
    if (this.length <= most) return;
    const cure = this.wholeSample
      ? `Give the line as a number, or split the file`
      : `Take some areas at a time with ${mention("where")}`;
    throw new AreawiseError(
      "limit-exceeded",
      `${this.file} has more than ${counted(most, "record")}. A quantile, a Gini coefficient or a line that is a share of the median keeps the records in memory, and that is the limit with these columns. ${cure}.`,
      { file: this.file },
    );
  }
}

function grown<Kept extends Column>(column: Kept, length: number): Kept {
  const larger = new (column.constructor as new (length: number) => Kept)(length);
  larger.set(column);
  return larger;
}
