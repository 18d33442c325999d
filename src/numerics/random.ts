import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { logGamma } from "./distributions.js";
import { normalQuantile } from "./normal.js";

export interface Random {
  /** Strictly between 0 and 1. */
  uniform(): number;
  normal(): number;
  /** A whole number from 0 to `count` − 1. */
  below(count: number): number;
  binomial(size: number, p: number): number;
}

/** A generator that depends only on the seed and the stream, so that replication 17 is the same on any thread. */
export function createRandom(seed: number, stream = 0): Random {
  // Nearby seeds would start alike, so each word of the state is hashed.
  const word = (k: number): number =>
    scramble(scramble(scramble(scramble(k) ^ seed) ^ Math.floor(seed / 2 ** 32)) + Math.imul(stream, 0x9e3779b9));
  const generator = xoroshiro128plusFromState([word(1), word(2), word(3), word(4) | 1]);
  const uniform = (): number => ((generator.next() >>> 0) + 0.5) / 2 ** 32;
  return {
    uniform,
    normal: () => normalQuantile(uniform()),
    below: (count) => Math.floor(uniform() * count),
    binomial: (size, p) => binomialOutwards(uniform(), size, p),
  };
}

/** The finaliser of MurmurHash3. */
function scramble(input: number): number {
  let x = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/**
 * A binomial draw by inversion. Counts are tried outwards from the mode, so the steps grow only with the standard
 * deviation.
 */
function binomialOutwards(uniform: number, size: number, p: number): number {
  if (p <= 0 || size === 0) return 0;
  if (p >= 1) return size;
  const mode = Math.min(size, Math.floor((size + 1) * p));
  const odds = p / (1 - p);
  const logChoices = logGamma(size + 1) - logGamma(mode + 1) - logGamma(size - mode + 1);
  let above = Math.exp(logChoices + mode * Math.log(p) + (size - mode) * Math.log1p(-p));
  let below = above;
  let left = uniform - above;
  for (let step = 1; left > 0 && above + below > 1e-300; step++) {
    above *= (Math.max(0, size - mode - step + 1) / (mode + step)) * odds;
    left -= above;
    if (left <= 0) return mode + step;
    below *= Math.max(0, mode - step + 1) / (size - mode + step) / odds;
    left -= below;
    if (left <= 0) return mode - step;
  }
  return mode;
}
