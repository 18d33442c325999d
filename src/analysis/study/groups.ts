import type { ResolvedEstimateOptions } from "../../options/estimate.js";
import { sortedOrder } from "../../survey/direct/direct.js";
import type { LoadedAreas } from "./load-areas.js";

/** A larger area, such as a province. */
export interface Group {
  /** The column that names it. */
  by: string;
  name: string;
  areas: number[];
}

/** The groups of each column in turn, in the order of their names. */
export function groupsOf(loaded: LoadedAreas, { group: columns = [] }: ResolvedEstimateOptions): Group[] {
  return columns.flatMap((asked) => {
    const column = loaded.attribute("group", asked);
    const members = new Map<string, number[]>();
    column.texts?.forEach((name, area) => {
      if (name === null) throw column.error(area, "names no group. Every area needs one: fill it in.");
      if (!members.get(name)?.push(area)) members.set(name, [area]);
    });
    const groups = Array.from(members, ([name, areas]) => ({ by: column.name, name, areas }));
    return Array.from(sortedOrder([...members.keys()]), (place) => groups[place]);
  });
}
