import { indicesWhere } from "../../numerics/vectors.js";

/** How a selected area fared: paid all that it asks, some of it, or nothing. */
export type FundingStatus = "funded" | "part-funded" | "unfunded" | "not-selected";

/** An award that is within `slack` of its ask differs from it only by rounding. */
export function statusesOf(act: Uint8Array, asks: Float64Array, awards: Float64Array, slack: number): FundingStatus[] {
  return Array.from(act, (selected, area) => {
    if (!selected) return "not-selected";
    if (awards[area] === 0) return "unfunded";
    return awards[area] >= asks[area] - slack ? "funded" : "part-funded";
  });
}

/** The unfunded area with the highest priority, or the part-funded one if every selected area has something. */
export function nextInLine(statuses: readonly FundingStatus[], priority: (area: number) => number): number | undefined {
  const status = statuses.includes("unfunded") ? "unfunded" : "part-funded";
  let [next, highest] = [undefined as number | undefined, -Infinity];
  for (const area of indicesWhere(statuses.length, (one) => statuses[one] === status)) {
    const value = priority(area);
    if (next === undefined || value > highest) [next, highest] = [area, Number.isNaN(value) ? -Infinity : value];
  }
  return next;
}
