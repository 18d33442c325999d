import { povertyDemo } from "../../api/demo.js";
import type { GivenOptions } from "../command.js";

export const POVERTY_INTRODUCTION =
  "In which districts are over 30% of people poor, and how should a budget be shared among them? This uses synthetic data: a household survey with incomes, and a census without them, of an island that does not exist. It runs:";

/** Whether the options still ask for the rate whose true values the demo holds. */
export function asksForPovertyRate(given: GivenOptions): boolean {
  const { value, below, persons } = povertyDemo.options;
  const isChanged = ["indicator", "above", "where", "censusWhere", "percent"].some((name) => given[name] !== undefined);
  return given.value === value && Number(given.below) === below && given.persons === persons && !isChanged;
}
