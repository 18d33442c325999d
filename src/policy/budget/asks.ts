import { clamp } from "../../numerics/vectors.js";
import { moneyUnit, unitsIn } from "./rounding.js";

/** The limits that a programme sets on each award. */
export interface AwardLimits {
  minAward?: number;
  maxAward?: number;
  roundTo?: number;
}

/** The asks in whole units of money. */
export interface RoundedAsks {
  unit: number;
  units: Float64Array;
  /** The fewest units that an award may have. */
  leastAward: number;
}

/**
 * What each area would get were money no object: its need, rounded down to a unit of money and brought within the
 * limits. A need below the least award is raised to it, so that no selected area is too small to be paid.
 */
export function roundedAsks(
  needs: Float64Array,
  selected: readonly number[],
  { minAward = 0, maxAward = Infinity, roundTo }: AwardLimits,
): RoundedAsks {
  let unit = roundTo ?? moneyUnit(selected.reduce((total, area) => total + clamp(needs[area], minAward, maxAward), 0));
  const leastIn = (): number => Math.max(1, -unitsIn(-minAward, unit));
  // Limits such as 99.50 to 99.75 have no whole unit between them.
  while (roundTo === undefined && leastIn() > unitsIn(maxAward, unit)) unit /= 100;
  const [leastAward, most] = [leastIn(), unitsIn(maxAward, unit)];
  // A need is a difference of estimates, so its floating-point error is far above that of a typed amount.
  const units = new Float64Array(needs.length);
  for (const area of selected) units[area] = clamp(Math.floor(needs[area] / unit + 1e-4), leastAward, most);
  return { unit, units, leastAward };
}
