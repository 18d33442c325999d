import { counted } from "../messages/notices.js";
import { indicesWhere } from "../numerics/vectors.js";
import type { Decisions } from "./decisions.js";

export function emptyAreas(population: Float64Array | undefined): number[] {
  return indicesWhere(population?.length ?? 0, (area) => population?.[area] === 0);
}

/** The decisions, with no action where nobody lives, whatever a model predicts there. */
export function sparingEmptyAreas(decisions: Decisions, population: Float64Array | undefined): Decisions {
  const areas = emptyAreas(population);
  if (areas.length === 0) return decisions;
  const [act, impasse, breakEven] = [decisions.act.slice(), decisions.impasse.slice(), decisions.breakEven.slice()];
  for (const area of areas) {
    [act[area], impasse[area]] = [0, 0];
    // No penalty would select the area.
    if (!Number.isNaN(breakEven[area])) breakEven[area] = Infinity;
  }
  const notice = {
    code: "empty-area",
    message: `${counted(areas.length, "area has", "areas have")} a population of 0, so there is nobody to help and no action is taken. If the population is unknown, leave its cell empty.`,
    areas,
    note: "nobody lives there",
  };
  return { ...decisions, act, impasse, breakEven, notices: [...decisions.notices, notice] };
}
