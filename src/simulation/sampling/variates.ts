import { logGamma } from "../../numerics/distributions.js";
import type { Random } from "../../numerics/random.js";
import { clamp, tabulate } from "../../numerics/vectors.js";

/**
 * Counts by inverting a table, for a distribution that stays the same across replications. The count rises
 * with the uniform number, so surveys of different sizes that share those numbers err alike.
 */
export class CountTable {
  private readonly least: number;
  private readonly cumulative: Float64Array;
  /** Where to begin looking, for each of some equal stretches of (0, 1). With enough of them, the first look finds most counts. */
  private readonly guide: Int32Array;

  /** `mass` is in proportion to the chances of the counts from `least` up. */
  constructor(least: number, mass: Float64Array) {
    for (let i = 1; i < mass.length; i++) mass[i] += mass[i - 1];
    const total = mass[mass.length - 1];
    for (let i = 0; i < mass.length; i++) mass[i] /= total;
    this.least = least;
    this.cumulative = mass;
    this.guide = new Int32Array(clamp(256, mass.length, 4 * mass.length));
    for (let stretch = 0, i = 0; stretch < this.guide.length; stretch++) {
      while (mass[i] < stretch / this.guide.length) i++;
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

/** Beyond this many counts from the mode lies less than a 32-bit uniform number can tell. */
function reachOf(size: number, p: number): number {
  return p > 0 && p < 1 ? Math.ceil(7 * Math.sqrt(size * p * (1 - p)) + 10) : 0;
}

export function binomialTable(size: number, p: number): CountTable {
  const reach = reachOf(size, p);
  const mode = Math.min(size, Math.floor((size + 1) * p));
  const least = Math.max(0, mode - reach);
  const mass = new Float64Array(Math.min(size, mode + reach) - least + 1);
  const odds = p / (1 - p);
  mass[mode - least] = 1;
  for (let k = mode + 1; k - least < mass.length; k++)
    mass[k - least] = (mass[k - least - 1] * odds * (size - k + 1)) / k;
  for (let k = mode - 1; k >= least; k--) mass[k - least] = (mass[k - least + 1] * (k + 1)) / (size - k) / odds;
  return new CountTable(least, mass);
}

/** How many say yes when `size` of `units` are drawn without replacement, and `yes` of the units would say so. */
export function hypergeometricTable(size: number, yes: number, units: number): CountTable {
  const reach = reachOf(size, yes / units);
  const mode = Math.floor(((size + 1) * (yes + 1)) / (units + 2));
  const least = Math.max(0, size + yes - units, mode - reach);
  const logWays = (k: number): number =>
    -logGamma(k + 1) - logGamma(yes - k + 1) - logGamma(size - k + 1) - logGamma(units - yes - size + k + 1);
  return new CountTable(
    least,
    tabulate(Math.min(size, yes, mode + reach) - least + 1, (i) => Math.exp(logWays(least + i) - logWays(mode))),
  );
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
export function poissonTable(mean: number): CountTable {
  const trials = 1000 * Math.ceil(mean);
  return binomialTable(trials, mean / trials || 0);
}
