import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import type { Notice } from "../messages/notices.js";
import { extent } from "../numerics/vectors.js";
import type { MoneyOptions } from "../options/money.js";

/** What is known of the scale of the areas' values. */
export interface ValueScale {
  /** 1 for proportions and 100 for percentages, where the values are known to be rates. */
  rateScale: number | undefined;
  values: Float64Array;
}

export const COST_ASSUMED = "cost-assumed";

/** Values that were not declared as rates are taken for proportions if they could be. */
function rateScaleOf({ rateScale, values }: ValueScale): number | undefined {
  const [least, greatest] = extent(values);
  return rateScale ?? (least >= -1 && greatest <= 1 ? 1 : undefined);
}

/** The cost per head and unit beyond the threshold, however it was given. */
export function unitCostOf({ unitCost = 1, costPerPerson }: MoneyOptions, scale: ValueScale): number {
  if (costPerPerson === undefined) return unitCost;
  const rateScale = rateScaleOf(scale);
  if (rateScale !== undefined) return costPerPerson / rateScale;
  throw new AreawiseError(
    "unsupported-combination",
    `${mention("costPerPerson")} is for rates, and these values are not between 0 and 1. If they are percentages, add ${mention("percent")}. Otherwise give ${mention("unitCost")}, the cost per head and unit beyond the threshold.`,
  );
}

/** Says what was assumed, if a budget was given with no cost. */
export function assumedCostNotice(options: MoneyOptions, scale: ValueScale): Notice[] {
  const { budget, unitCost, costPerPerson, cost } = options;
  if (budget === undefined || (unitCost ?? costPerPerson ?? cost) !== undefined) return [];
  const rateScale = rateScaleOf(scale);
  const [assumption, key] =
    rateScale === undefined
      ? ["1 per head for each unit beyond the threshold", "unitCost"]
      : [`${rateScale} to bring one person to the right side of the threshold`, "costPerPerson"];
  const message = `No cost was given, so it is assumed to cost ${assumption}. Every sum rests on that: give the real cost with ${mention(key)}.`;
  return [{ code: COST_ASSUMED, message }];
}
