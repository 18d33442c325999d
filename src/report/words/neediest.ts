import type { DecideSummary } from "../../analysis/results/decide-result.js";
import { short } from "../../messages/numbers.js";

/** What a decision's `probability` is the chance of. */
export function chanceOf({ top, direction }: DecideSummary): string {
  return top === null ? `being ${direction} the threshold` : `being ${neediest(top, direction)}`;
}

/** "among the 5 highest", or "the highest". */
export function neediest(top: number, direction: DecideSummary["direction"]): string {
  const end = direction === "above" ? "highest" : "lowest";
  return top === 1 ? `the ${end}` : `among the ${short(top)} ${end}`;
}

export function describeTop({ top, direction, rule }: DecideSummary): string[] {
  const place = neediest(Number(top), direction);
  if (rule === "plug-in") return [`An area is selected if its estimate is ${place}.`];
  return [`The ${top === 1 ? "area selected is the one" : "areas selected are those"} most likely to be ${place}.`];
}
