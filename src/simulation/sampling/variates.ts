import type { Random } from "../../numerics/random.js";

/**
 * Binomial counts by inverting a table, for a size and chance that stay the same across replications. The count rises
 * with the uniform number, so surveys of different sizes that share those numbers err alike.
 */
export class BinomialTable {
  private readonly least: number;
  private readonly cumulative: Float64Array;
  /** Where to begin looking, for each of as many equal stretches of (0, 1) as there are counts. */
  private readonly guide: Int32Array;

  constructor(size: number, p: number) {
    // Beyond this reach lies less than a 32-bit uniform number can tell.
    const reach = p > 0 && p < 1 ? Math.ceil(7 * Math.sqrt(size * p * (1 - p)) + 10) : 0;
    const mode = Math.min(size, Math.floor((size + 1) * p));
    const least = Math.max(0, mode - reach);
    const mass = new Float64Array(Math.min(size, mode + reach) - least + 1);
    const odds = p / (1 - p);
    mass[mode - least] = 1;
    for (let k = mode + 1; k - least < mass.length; k++)
      mass[k - least] = (mass[k - least - 1] * odds * (size - k + 1)) / k;
    for (let k = mode - 1; k >= least; k--) mass[k - least] = (mass[k - least + 1] * (k + 1)) / (size - k) / odds;
    for (let i = 1; i < mass.length; i++) mass[i] += mass[i - 1];
    const total = mass[mass.length - 1];
    for (let i = 0; i < mass.length; i++) mass[i] /= total;
    this.least = least;
    this.cumulative = mass;
    this.guide = new Int32Array(mass.length);
    for (let stretch = 0, i = 0; stretch < mass.length; stretch++) {
      while (mass[i] < stretch / mass.length) i++;
      this.guide[stretch] = i;
    }
  }

  count(uniform: number): number {
    const { cumulative, guide } = this;
    let i = guide[(uniform * guide.length) | 0];
    while (cumulative[i] < uniform) i++;
    return this.least + i;
  }
}

/** χ² over its degrees of freedom: a sample variance over the true one (Marsaglia and Tsang 2000). */
export function varianceRatio(random: Random, degrees: number): number {
  if (degrees < 2) return random.normal() ** 2;
  const d = degrees / 2 - 1 / 3;
  for (;;) {
    const z = random.normal();
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(random.uniform()) < (z * z) / 2 + d * (1 - v + Math.log(v))) return (2 * d * v) / degrees;
  }
}

/** Poisson counts, near enough: a binomial's with a chance of at most one in a thousand. */
export function poissonTable(mean: number): BinomialTable {
  const trials = 1000 * Math.ceil(mean);
  return new BinomialTable(trials, mean / trials || 0);
}
