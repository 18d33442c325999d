import { median } from "../numerics/vectors.js";
import { grouped } from "./notices.js";

/**
 * Writes a number to a few significant digits, but never rounds away part of a whole number.
 *
 * @example short(0.12345) // "0.123"
 * @example short(12345.6) // "12,346"
 */
export function short(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  return grouped(String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))));
}

/** Writes a number with these decimals and with thousands separators, and never as "-0". */
export function fixed(value: number, decimals: number): string {
  return grouped(value.toFixed(decimals).replace(/^-(?=[0.]*$)/, ""));
}

/** Writes a probability as a whole percentage. The extremes are "<1%" and ">99%", since 0% and 100% claim certainty. */
export function chance(probability: number): string {
  return probability < 0.005 ? "<1%" : probability > 0.995 ? ">99%" : `${Math.round(100 * probability)}%`;
}

export function penaltyText(penalty: number): string {
  return penalty < 0.01 ? "<0.01" : penalty > 9999 ? ">9,999" : short(penalty, penalty < 1 ? 2 : 3);
}

/** Writes sums of money with the decimals that a total calls for, rounded down so that they never add up to more. */
export function moneyWriter(total: number): (amount: number) => string {
  const decimals = total >= 1e5 || total === 0 ? 0 : Math.min(12, Math.max(2, 3 - Math.floor(Math.log10(total))));
  return (amount) => {
    const units = amount * 10 ** decimals;
    // An amount may fall just short of a round figure by floating-point error, but never by a whole unit.
    return fixed(Math.floor(units + Math.min(0.01, 1e-9 * units)) / 10 ** decimals, decimals);
  };
}

/** How the areas' values are written for people. */
export interface ValueWriter {
  /** Writes an estimate with as many decimals as the standard errors support. Rates are written as percentages. */
  value(value: number): string;
  /** Writes an exact value, such as a threshold, without trailing zeros. */
  exact(value: number): string;
  /** Writes a difference between values. For rates it reads "3 points". */
  distance(value: number): string;
}

export function valueWriter(
  unit: "proportion" | "percent" | null,
  areas: readonly { se: number | null; estimate: number | null }[],
): ValueWriter {
  const factor = unit === "proportion" ? 100 : 1;
  const sign = unit === null ? "" : "%";
  const typical =
    median(Float64Array.from(areas, ({ se }) => se || NaN)) ||
    median(Float64Array.from(areas, ({ estimate }) => Math.abs(estimate ?? NaN))) / 100 ||
    1;
  const decimals = Math.min(15, Math.max(unit === null ? 0 : 1, 1 - Math.floor(Math.log10(typical * factor))));
  return {
    value: (value) => `${fixed(value * factor, decimals)}${sign}`,
    exact: (value) => `${short(value * factor, 10)}${sign}`,
    distance: (value) => `${short(value * factor)}${unit === null ? "" : value * factor === 1 ? " point" : " points"}`,
  };
}

/** Writes a share as a percentage with one decimal, for a column of a table. */
export function percent(share: number): string {
  return `${fixed(100 * share, 1)}%`;
}

/** Writes a value with its standard error: "12.3 ± 0.4". */
export function withError(value: number, se: number | null): string {
  if (!se) return short(value);
  // The error keeps two significant digits, or one if its first digit is 3 or more.
  const decimals = Math.min(15, Math.max(0, -Math.floor(Math.log10(se / 3))));
  return `${fixed(value, decimals)} ± ${fixed(se, decimals)}`;
}

/** Writes a column of losses with the same decimals throughout, so that they line up. */
export function lossWriter(losses: readonly number[]): (loss: number, se?: number | null) => string {
  const least = Math.min(...losses.filter((loss) => loss > 0), Math.max(...losses) || 1);
  const decimals = Math.min(12, Math.max(0, 2 - Math.floor(Math.log10(Math.max(least, Math.max(...losses) / 1000)))));
  return (loss, se) => `${fixed(loss, decimals)}${se === null || se === undefined ? "" : ` ±${fixed(se, decimals)}`}`;
}

export function pText(p: number): string {
  return p < 0.001 ? "<0.001" : p.toFixed(3);
}

export function intervalText(
  { lower, upper }: { lower: number | null; upper: number | null },
  write: ValueWriter,
): string | null {
  return lower === null || upper === null ? null : `${write.value(lower).replace("%", "")} to ${write.value(upper)}`;
}

/** Writes the expected losses of the provisions with the same decimals, so that their column can be read down. */
export function provisionLossWriter(least: number): (loss: number) => string {
  return (loss) => (least > 1e-6 ? fixed(loss, Math.max(0, 3 - Math.floor(Math.log10(least)))) : short(loss));
}

/** Writes a share as a percentage without trailing zeros, for a sentence. */
export function percentText(share: number): string {
  return `${short(100 * share, 4)}%`;
}
