import { extent, sum } from "../../numerics/vectors.js";

/**
 * The unit to which money is rounded, given all that is asked for: whole units from 100,000 up, and hundredths from
 * 1,000 up. Smaller sums usually stand for thousands or millions, so they keep ten digits.
 */
export function moneyUnit(total: number): number {
  const digits = Math.floor(Math.log10(total || 1));
  return Number(`1e${digits >= 5 ? Math.max(0, digits - 14) : digits >= 3 ? -2 : digits - 9}`);
}

/** How many whole units an amount holds. One that is short of a whole number by floating-point error keeps it. */
export function unitsIn(amount: number, unit: number): number {
  const count = amount / unit;
  return Math.floor(count + Math.min(1e-3, 1e-14 * Math.abs(count)));
}

const POWERS_OF_TEN = new Set(Array.from({ length: 15 }, (_, k) => Number(`1e${k + 1}`)));

/** Some units as an amount with no stray digits: 3 units of 0.1 are 0.3. */
export function amountOf(count: number, unit: number): number {
  // Whole units and tenths, hundredths and so on come out exactly, and far sooner, by one multiplication or division.
  if (count < 1e15 / unit && Number.isInteger(unit)) return count * unit;
  const parts = Math.round(1 / unit);
  if (count < 1e15 && POWERS_OF_TEN.has(parts) && Math.abs(parts * unit - 1) < 3e-16) return count / parts;
  return count && Number((count * unit).toPrecision(15));
}

/**
 * Awards rounded down to a unit, or to twelve digits of the budget, so that they add up to no more than the budget in
 * whatever order a spreadsheet adds them.
 */
export function roundedAwards(awards: Float64Array, budget: number, roundTo?: number): Float64Array {
  const total = sum(awards);
  if (total === 0 || budget === 0) return new Float64Array(awards.length);
  const unit = roundTo ?? 10 ** (Math.floor(Math.log10(Math.min(budget, total))) - 11);
  // An award just below a whole number of units is there by floating-point error, and keeps that number.
  const units = awards.map((award) => Math.floor(award / unit + (roundTo === undefined ? 0.01 : 1e-7)));
  const amounts = units.map((count) => amountOf(count, unit));
  const funded = sum(units.map(Math.sign));
  for (;;) {
    const addsExactly = funded === 1 || amounts.every((amount) => Number.isSafeInteger(amount * 1024));
    const excess = sum(amounts) * (addsExactly ? 1 : 1 + funded * Number.EPSILON) - budget;
    if (!(excess > 0)) return amounts;
    const largest = units.indexOf(extent(units)[1]);
    units[largest] = Math.max(0, units[largest] - Math.ceil(excess / unit));
    amounts[largest] = amountOf(units[largest], unit);
  }
}
