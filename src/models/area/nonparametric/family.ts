import { logGamma } from "../../../numerics/distributions.js";
import { extent, tabulate } from "../../../numerics/vectors.js";
import { binomialLogitMode, logistic, softPlus } from "../../../predictive/links.js";
import type { Sample } from "../../../survey/direct/sample.js";
import { fittingVariances } from "../normal-sample.js";

/** What the sampled areas say about their effects x: the values themselves, or their logits. */
export interface Family {
  link: "identity" | "logit";
  /** Roughly where each area's likelihood lies, and how wide it is. */
  location: Float64Array;
  spread: Float64Array;
  /** No support is needed outside this. */
  range: [number, number];
  /** The variance of a prior that says next to nothing. */
  vague: number;
  /** The greatest standard deviation of a component for which `logMarginal` can be trusted. */
  widest: number;
  /** Less its greatest value, so that it is at most 0. */
  logLikelihood(i: number, x: number): number;
  /** The sum of those greatest values. */
  saturated: number;
  /** Minus the second derivative of the log-likelihood. */
  information(i: number, x: number): number;
  /** The peak of the likelihood times a normal prior. */
  mode(i: number, centre: number, variance: number): number;
  /** The log-likelihood of an area whose effect is normal about `centre`, on the same footing. */
  logMarginal(i: number, centre: number, variance: number): number;
  /** The true value that x stands for. */
  valueOf(x: number): number;
}

export function normalFamily(sample: Sample, sampled: readonly number[]): Family {
  const y = Float64Array.from(sampled, (area) => sample.estimate[area]);
  const v = fittingVariances(sample, sampled);
  const range = extent(y);
  return {
    link: "identity",
    location: y,
    spread: v.map(Math.sqrt),
    range,
    vague: (range[1] - range[0]) ** 2 + extent(v)[1],
    widest: Infinity,
    logLikelihood: (i, x) => (-0.5 * (x - y[i]) * (x - y[i])) / v[i],
    saturated: v.reduce((total, variance) => total - 0.5 * Math.log(2 * Math.PI * variance), 0),
    information: (i) => 1 / v[i],
    mode: (i, centre, variance) => centre + (variance / (variance + v[i])) * (y[i] - centre),
    logMarginal: (i, centre, variance) =>
      -0.5 * ((y[i] - centre) ** 2 / (v[i] + variance) + Math.log(1 + variance / v[i])),
    valueOf: (x) => x,
  };
}

/** The size that stands for a rate with no sampling error. */
const EXACT_SIZE = 1e7;

export function binomialFamily(sample: Sample, sizes: Float64Array, sampled: readonly number[]): Family {
  const scale = sample.rateScale ?? 1;
  const size = Float64Array.from(sampled, (area) => (sample.variance[area] === 0 ? EXACT_SIZE : sizes[area]));
  const count = size.map((n, i) => n * (sample.estimate[sampled[i]] / scale));
  const part = (some: number, n: number): number => (some > 0 ? some * Math.log(some / n) : 0);
  const peak = size.map((n, i) => part(count[i], n) + part(n - count[i], n));
  const location = size.map((n, i) => Math.log((count[i] + 0.5) / (n - count[i] + 0.5)));
  const spread = size.map((n, i) => Math.sqrt(1 / (count[i] + 0.5) + 1 / (n - count[i] + 0.5)));
  const ways = (i: number): number => logGamma(size[i] + 1) - logGamma(count[i] + 1) - logGamma(size[i] - count[i] + 1);
  const logLikelihood = (i: number, x: number): number => count[i] * x - size[i] * softPlus(x) - peak[i];
  return {
    link: "logit",
    location,
    spread,
    range: [
      extent(tabulate(size.length, (i) => location[i] - 1.5 * spread[i]))[0],
      extent(tabulate(size.length, (i) => location[i] + 1.5 * spread[i]))[1],
    ],
    vague: 1,
    widest: 3,
    logLikelihood,
    saturated: peak.reduce((total, value, i) => total + value + ways(i), 0),
    information(i, x) {
      const p = logistic(x);
      return size[i] * p * (1 - p);
    },
    mode: (i, centre, variance) => binomialLogitMode(centre, variance, count[i], size[i]),
    // Laplace's method with its next term: the first alone has a bias that adds up over thousands of small counts.
    logMarginal(i, centre, variance) {
      if (variance === 0) return logLikelihood(i, centre);
      const mode = binomialLogitMode(centre, variance, count[i], size[i]);
      const p = logistic(mode);
      const gain = variance * size[i] * p * (1 - p);
      const own = gain / (1 + gain);
      const next = ((own * variance) / (1 + gain)) * ((5 * own * (1 - 2 * p) ** 2) / 24 - (1 - 6 * p * (1 - p)) / 8);
      return (
        logLikelihood(i, mode) -
        0.5 * ((mode - centre) ** 2 / variance + Math.log(1 + gain)) +
        next / (1 + Math.abs(next))
      );
    },
    valueOf: (x) => scale * logistic(x),
  };
}
