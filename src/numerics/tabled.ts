// exp, log and log(1 + eˣ) from a table and a short series. They are good to about twelve digits, and in a quadrature
// they take a third of the time of Math's, which the compiler cannot inline.
// This file imports nothing and begins with its constants, so that the bundler writes their values into the code.

/** Entries for each unit of x. */
const STEPS = 16;
const REACH = 64;
const SOFT_REACH = 24;
const TERMS = 6;

const table = (length: number, valueAt: (k: number) => number): Float64Array =>
  new Float64Array(length).map((_, k) => valueAt(k));

const POWERS = table(2 * REACH * STEPS + 1, (k) => Math.exp(k / STEPS - REACH));

export function tabledExp(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.exp(x);
  const k = ((x + REACH) * STEPS + 0.5) | 0;
  const r = x - (k / STEPS - REACH);
  return POWERS[k] * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120))))));
}

/** The Taylor coefficients of log(1 + eˣ) at 0, −1/STEPS, −2/STEPS and so on. */
const SOFT = new Float64Array(TERMS * (SOFT_REACH * STEPS + 1));
for (let at = 0; at < SOFT.length; at += TERMS) {
  const odds = Math.exp(-at / TERMS / STEPS);
  const p = odds / (1 + odds);
  const v = p * (1 - p);
  SOFT[at] = Math.log1p(odds);
  SOFT[at + 1] = p;
  SOFT[at + 2] = v / 2;
  SOFT[at + 3] = (v * (1 - 2 * p)) / 6;
  SOFT[at + 4] = (v * (1 - 6 * v)) / 24;
  SOFT[at + 5] = (v * (1 - 2 * p) * (1 - 12 * v)) / 120;
}

/** log(1 + eˣ). */
export function tabledSoftPlus(x: number): number {
  const size = Math.abs(x);
  if (!(size < SOFT_REACH)) return x > 0 ? x + Math.exp(-x) : Math.exp(x);
  const k = (size * STEPS + 0.5) | 0;
  const r = k / STEPS - size;
  const at = TERMS * k;
  const tail = SOFT[at + 3] + r * (SOFT[at + 4] + r * SOFT[at + 5]);
  return (x + size) / 2 + (SOFT[at] + r * (SOFT[at + 1] + r * (SOFT[at + 2] + r * tail)));
}

const NUMBER = new Float64Array([1]);
const WORDS = new Int32Array(NUMBER.buffer);
/** The word that holds the exponent, whichever way round the machine keeps them. */
const HIGH = WORDS[0] === 0 ? 1 : 0;
const INVERSES = table(129, (k) => 1 / (1 + k / 128));
const LOGS = INVERSES.map((inverse) => -Math.log(inverse));
const HALVINGS = table(256, (k) => 2 ** (128 - k));

export function tabledLog(x: number): number {
  if (!(x > 1e-38 && x < 1e38)) return Math.log(x);
  NUMBER[0] = x;
  const high = WORDS[HIGH];
  const exponent = (high >> 20) - 1023;
  const k = ((high & 0xfffff) + 0x1000) >> 13;
  const r = x * HALVINGS[exponent + 128] * INVERSES[k] - 1;
  return exponent * Math.LN2 + LOGS[k] + r * (1 - r * (1 / 2 - r * (1 / 3 - r * (1 / 4 - r * (1 / 5)))));
}
