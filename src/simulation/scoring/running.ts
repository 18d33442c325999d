/** A mean and its spread, kept up as values come (Welford 1962). A missing value is passed over. */
export class Running {
  count = 0;
  mean = 0;
  private squares = 0;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    const step = value - this.mean;
    this.count++;
    this.mean += step / this.count;
    this.squares += step * (value - this.mean);
  }

  get sd(): number {
    return this.count > 1 ? Math.sqrt(this.squares / (this.count - 1)) : NaN;
  }

  /** The Monte Carlo error of the mean. */
  get se(): number {
    return this.sd / Math.sqrt(this.count);
  }
}

/** The differences between rivals' scores on the same samples, which are far surer than the scores themselves. */
export class Differences {
  private readonly pairs: Running[][];

  constructor(rivals: number) {
    this.pairs = Array.from({ length: rivals }, (_, i) => Array.from({ length: i }, () => new Running()));
  }

  add(scores: Float64Array): void {
    for (let i = 1; i < scores.length; i++) for (let j = 0; j < i; j++) this.pairs[i][j].add(scores[i] - scores[j]);
  }

  /** How far one rival's score exceeds another's. */
  excess(i: number, j: number): { mean: number; se: number } {
    if (i === j) return { mean: 0, se: 0 };
    const { mean, se } = this.pairs[Math.max(i, j)][Math.min(i, j)];
    return { mean: i > j ? mean : 0 - mean, se };
  }
}

const BINS_PER_E_FOLD = 1000;
const ZERO_BIN = -1e9;

/** The distribution of amounts that are not negative, to a thousandth of each, in memory that their number does not raise. */
export class Amounts {
  least = Infinity;
  greatest = -Infinity;
  private count = 0;
  private readonly bins = new Map<number, { count: number }>();

  add(amount: number): void {
    if (Number.isNaN(amount)) return;
    const bin = amount > 0 ? Math.round(Math.log(amount) * BINS_PER_E_FOLD) | 0 : ZERO_BIN;
    const known = this.bins.get(bin);
    if (known) known.count++;
    else this.bins.set(bin, { count: 1 });
    this.count++;
    if (amount < this.least) this.least = amount;
    if (amount > this.greatest) this.greatest = amount;
  }

  quantiles(shares: readonly number[]): number[] {
    const sorted = Int32Array.from(this.bins.keys()).sort();
    return shares.map((share) => {
      let [i, passed] = [-1, 0];
      while (passed < share * this.count) passed += this.bins.get(sorted[++i])?.count ?? 0;
      return this.amountAt(sorted[i]);
    });
  }

  /** Between 10 and 25 classes of one round width. */
  histogram(): { from: number; to: number; share: number }[] {
    const span = Math.max(this.greatest - this.least, this.greatest / 20) || 1;
    const power = 10 ** Math.floor(Math.log10(span / 25));
    const width = power * ([1, 2, 5].find((step) => span / (step * power) <= 25) ?? 10);
    const first = Math.floor(this.least / width);
    const counts = new Float64Array(Math.floor(this.greatest / width) - first + 1);
    for (const [bin, { count }] of this.bins) counts[Math.floor(this.amountAt(bin) / width) - first] += count;
    const edge = (i: number): number => Number(((first + i) * width).toPrecision(12));
    return Array.from(counts, (count, i) => ({ from: edge(i), to: edge(i + 1), share: count / this.count }));
  }

  private amountAt(bin: number): number {
    return Math.min(this.greatest, Math.max(this.least, Math.exp(bin / BINS_PER_E_FOLD)));
  }
}
