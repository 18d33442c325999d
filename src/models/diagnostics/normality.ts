/** A test of whether values are normally distributed. */
export interface Normality {
  /** The skewness, which is 0 for a normal distribution. */
  skewness: number;
  /** The kurtosis, which is 3 for a normal distribution. */
  kurtosis: number;
  /** The K² of D'Agostino and Pearson: chi-square with 2 degrees of freedom if the values are normal. */
  statistic: number;
  /** The chance of so large a statistic if the values are normal. */
  pValue: number;
}

/** The omnibus test of D'Agostino, Belanger and D'Agostino (1990). NaN is skipped; null with fewer than 8 values. */
export function normalityTest(values: Float64Array): Normality | null {
  let n = 0;
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    n++;
    total += values[i];
  }
  const mean = total / n;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - mean;
    if (Number.isNaN(deviation)) continue;
    const square = deviation * deviation;
    second += square;
    third += square * deviation;
    fourth += square * square;
  }
  if (n < 8 || !(second > 1e-24 * n * mean * mean)) return null;
  const skewness = (Math.sqrt(n) * third) / second ** 1.5;
  const kurtosis = (n * fourth) / (second * second);
  const statistic = skewnessScore(skewness, n) ** 2 + kurtosisScore(kurtosis, n) ** 2;
  return Number.isFinite(statistic) ? { skewness, kurtosis, statistic, pValue: Math.exp(-statistic / 2) } : null;
}

/** D'Agostino's (1970) transformation to a standard normal. */
function skewnessScore(skewness: number, n: number): number {
  const y = skewness * Math.sqrt(((n + 1) * (n + 3)) / (6 * (n - 2)));
  const beta = (3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3)) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
  const w2 = Math.sqrt(2 * (beta - 1)) - 1;
  return Math.asinh(y * Math.sqrt((w2 - 1) / 2)) / Math.sqrt(0.5 * Math.log(w2));
}

/** Anscombe and Glynn's (1983) transformation to a standard normal. */
function kurtosisScore(kurtosis: number, n: number): number {
  const variance = (24 * n * (n - 2) * (n - 3)) / ((n + 1) ** 2 * (n + 3) * (n + 5));
  const x = (kurtosis - (3 * (n - 1)) / (n + 1)) / Math.sqrt(variance);
  const skew =
    ((6 * (n * n - 5 * n + 2)) / ((n + 7) * (n + 9))) * Math.sqrt((6 * (n + 3) * (n + 5)) / (n * (n - 2) * (n - 3)));
  const a = 6 + (8 / skew) * (2 / skew + Math.sqrt(1 + 4 / (skew * skew)));
  return (1 - 2 / (9 * a) - Math.cbrt((1 - 2 / a) / (1 + x * Math.sqrt(2 / (a - 4))))) / Math.sqrt(2 / (9 * a));
}
