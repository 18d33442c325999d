import type { DecideSummary } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";

/** What a decision's `probability` is the chance of. */
export function chanceOf({ top, direction }: DecideSummary): string {
  return top === null ? `lying ${direction} the threshold` : `being ${neediest(top, direction)}`;
}

/** "among the 5 highest", or "the highest". */
export function neediest(top: number, direction: DecideSummary["direction"]): string {
  const end = direction === "above" ? "highest" : "lowest";
  return top === 1 ? `the ${end}` : `among the ${short(top)} ${end}`;
}

export function describeTop({ top, direction, rule, differFromPlugIn }: DecideSummary): string[] {
  const place = neediest(Number(top), direction);
  if (rule === "plug-in") return [`An area is selected where its estimate is ${place}.`];
  const swapped = differFromPlugIn / 2;
  return [
    `${top === 1 ? "It is the area" : "They are the areas"} most likely to be ${place}.`,
    swapped === 0
      ? "Simply ordering the estimates would select the same."
      : `Simply ordering the estimates would select ${counted(swapped, "other area")}.`,
  ];
}

/** `line` says where need lies, such as "above 25%". */
export function describeAreasBeyond(
  { areasBeyond, areasBeyondLower, areasBeyondUpper }: DecideSummary,
  line: string,
): string[] {
  if (areasBeyond === null) return [];
  const [mean, lower, upper] = [Math.round(areasBeyond), areasBeyondLower, areasBeyondUpper].map((count) =>
    short(Number(count)),
  );
  const count = lower === upper ? lower : `about ${mean} (${lower} to ${upper})`;
  return [`The number of areas truly ${line.replace("its own threshold", "their own thresholds")} is ${count}.`];
}
