import { extent, sum } from "../../numerics/vectors.js";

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
  const amountOf = (count: number): number => Number((count * unit).toPrecision(15));
  const amounts = units.map((count) => count && amountOf(count));
  const funded = sum(units.map(Math.sign));
  for (;;) {
    const addsExactly = funded === 1 || amounts.every((amount) => Number.isSafeInteger(amount * 1024));
    const excess = sum(amounts) * (addsExactly ? 1 : 1 + funded * Number.EPSILON) - budget;
    if (!(excess > 0)) return amounts;
    const largest = units.indexOf(extent(units)[1]);
    units[largest] = Math.max(0, units[largest] - Math.ceil(excess / unit));
    amounts[largest] = amountOf(units[largest]);
  }
}
