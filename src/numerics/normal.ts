import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";

const DENSITY_AT_ZERO = 1 / Math.sqrt(2 * Math.PI);

export function normalDensity(z: number): number {
  return DENSITY_AT_ZERO * Math.exp(-0.5 * z * z);
}

/** Φ(z), accurate in relative terms far into the lower tail. */
export function normalCdf(z: number): number {
  return 0.5 * erfc(-z * Math.SQRT1_2);
}

export function normalQuantile(p: number): number {
  return 0 - Math.SQRT2 * erfcinv(2 * p);
}

/** A normal quantile function that remembers its last answer, because every area's interval asks for the same one. */
export function rememberedQuantile(): (p: number) => number {
  let lastP = NaN;
  let lastZ = NaN;
  return (p) => {
    if (p !== lastP) [lastP, lastZ] = [p, normalQuantile(p)];
    return lastZ;
  };
}

/** log Φ(z), also where Φ(z) itself underflows. */
export function logNormalCdf(z: number): number {
  if (z > -30) return Math.log(normalCdf(z));
  const inverse = 1 / (z * z);
  const series = 1 - inverse * (1 - 3 * inverse * (1 - 5 * inverse * (1 - 7 * inverse)));
  return -0.5 * z * z + Math.log((DENSITY_AT_ZERO * series) / -z);
}

/** mₖ(z) = E(Z + z)₊ᵏ for a standard normal Z and k = 0, 1 or 2. */
export function normalPartialMoment(power: number, z: number): number {
  if (z === -Infinity) return 0;
  const cdf = normalCdf(z);
  if (power === 0) return cdf;
  if (z < -12) return farTailMoment(power, z, cdf);
  const first = z * cdf + normalDensity(z);
  return power === 1 ? first : cdf + z * first;
}

/** The closed forms cancel in the far tail, where mₖ/mₖ₋₁ = k/(|z| + mₖ₊₁/mₖ) converges at once. */
function farTailMoment(power: number, z: number, cdf: number): number {
  let ratio = 0;
  for (let k = 20; k >= 2; k--) ratio = k / (ratio - z);
  const first = cdf / (ratio - z);
  return power === 1 ? first : first * ratio;
}

const TABLE_REACH = 6.5;
const PER_SCORE = 32;
let table: Float64Array | undefined;

/** Φ(z) to within 2e-9, by cubic interpolation in a table. It is for sums over very many areas, not for small tails. */
export function roughNormalCdf(z: number): number {
  if (!(Math.abs(z) < TABLE_REACH)) return Number.isNaN(z) ? NaN : Number(z > 0);
  table ??= cdfTable();
  const place = (z + TABLE_REACH) * PER_SCORE;
  const at = 4 * (place | 0);
  const t = place - (place | 0);
  return table[at] + t * (table[at + 1] + t * (table[at + 2] + t * table[at + 3]));
}

/** For each cell, the cubic that has Φ's value and slope at both of its ends. */
function cdfTable(): Float64Array {
  const cubics = Array.from({ length: 2 * TABLE_REACH * PER_SCORE + 1 }, (_, cell) => {
    const [from, to] = [cell, cell + 1].map((edge) => edge / PER_SCORE - TABLE_REACH);
    const [rise, first, last] = [
      normalCdf(to) - normalCdf(from),
      normalDensity(from) / PER_SCORE,
      normalDensity(to) / PER_SCORE,
    ];
    return [normalCdf(from), first, 3 * rise - 2 * first - last, first + last - 2 * rise];
  });
  return Float64Array.from(cubics.flat());
}
