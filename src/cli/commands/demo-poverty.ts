import type { DecideResult } from "../../analysis/results/decide-result.js";
import { povertyDemo } from "../../api/demo.js";
import { counted } from "../../messages/notices.js";
import type { GivenOptions } from "../command.js";

export const POVERTY_INTRODUCTION =
  "In which districts are over 30% of people poor, and how should a budget be shared among them? This uses synthetic data: a household survey with incomes, and a census without them, of an island that does not exist. It runs:";

/** Whether the options still ask for the rate whose true values the demo holds. */
export function asksForPovertyRate(given: GivenOptions): boolean {
  const { value, below, persons } = povertyDemo.options;
  const isChanged = ["indicator", "above", "where", "censusWhere", "percent"].some((name) => given[name] !== undefined);
  return given.value === value && Number(given.below) === below && given.persons === persons && !isChanged;
}

/** How the model's estimates and the survey's own compare with the true rates. */
export function povertyAccuracy({ areas }: DecideResult, truth: ReadonlyMap<string, number>): string {
  const sampled = areas.filter(({ direct }) => direct !== null);
  const error = (field: "direct" | "estimate"): string => {
    const total = sampled.reduce((sum, row) => sum + Math.abs((row[field] ?? NaN) - (truth.get(row.area) ?? NaN)), 0);
    return ((100 * total) / sampled.length).toFixed(1);
  };
  const covered = areas.filter(({ area, lower, upper }) => {
    const rate = truth.get(area) ?? NaN;
    return (lower ?? NaN) <= rate && rate <= (upper ?? NaN);
  });
  return `In the sampled districts the estimates are off by ${error("estimate")} points on average, and the survey alone by ${error("direct")}. The intervals hold the true rate in ${covered.length} of the ${counted(areas.length, "district")}.`;
}
