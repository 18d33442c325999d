import { clamp, filled } from "../../numerics/vectors.js";
import type { ScannedRecords } from "../design/scan.js";
import { COUNT, SUMS, W, WD, WDD, WW, WWD, WWDD } from "../design/totals.js";
import { requireFewComponents, sortedOrder } from "./direct.js";

/**
 * Every area's K components: each outcome in each subpopulation. The columns here have K entries for each area in
 * turn; an entry is called a slot.
 */
export interface Domains {
  areas: string[];
  labels: (string | undefined)[];
  names: string[];
  slotOf(domain: number, outcome: number): number;
  /** The cells of each area. */
  cellsOf: number[][];
  centre: Float64Array;
  /** The mean less the centre. */
  shift: Float64Array;
  estimate: Float64Array;
  respondents: Float64Array;
  weight: Float64Array;
  /** Kish's (Σw)²/Σw². */
  kishSize: Float64Array;
  withinVariance: Float64Array;
  /** The variance of the mean had the respondents been drawn one by one. */
  unclusteredVariance: Float64Array;
}

/** Adds up the cells into each domain's mean. */
export function domainsOf({ totals, areas, groups, outcomes }: ScannedRecords): Domains {
  const areaLevels = rankedLevels(totals.domains.first, areas.levels);
  const groupLevels = rankedLevels(totals.domains.second, groups?.levels ?? [""]);
  const groupNames = groupLevels.order.map((level) => groups?.labels[level] ?? groups?.levels[level]);
  const names = outcomes.flatMap(({ name }) =>
    groupNames.map((group) => (group === undefined ? name : outcomes.length === 1 ? group : `${name}:${group}`)),
  );
  requireFewComponents(names.length);
  const slotOf = (domain: number, outcome: number): number =>
    areaLevels.rank[totals.domains.first[domain]] * names.length +
    outcome * groupNames.length +
    groupLevels.rank[totals.domains.second[domain]];
  const slots = areaLevels.order.length * names.length;
  const sums = Array.from({ length: SUMS }, () => new Float64Array(slots));
  const centre = filled(slots, NaN);
  const cellsOf = areaLevels.order.map((): number[] => []);
  totals.cells.first.forEach((domain, cell) => {
    cellsOf[areaLevels.rank[totals.domains.first[domain]]].push(cell);
    for (let outcome = 0; outcome < outcomes.length; outcome++) {
      const slot = slotOf(domain, outcome);
      centre[slot] = totals.centres[domain * outcomes.length + outcome];
      for (let s = 0; s < SUMS; s++) sums[s][slot] += totals.sums[cell * totals.stride + outcome * SUMS + s];
    }
  });
  const weight = sums[W];
  const shift = sums[WD].map((total, slot) => total / weight[slot]);
  // Kish's size cannot exceed the number of respondents, except by rounding error.
  const kishSize = weight.map((total, slot) =>
    total > 0 ? clamp(total * (total / sums[WW][slot]), 1, sums[COUNT][slot]) : 0,
  );
  const unbiased = (slot: number): number => (kishSize[slot] > 1 + 1e-9 ? kishSize[slot] / (kishSize[slot] - 1) : NaN);
  return {
    areas: areaLevels.order.map((level) => areas.levels[level]),
    labels: areaLevels.order.map((level) => areas.labels[level]),
    names,
    slotOf,
    cellsOf,
    centre,
    shift,
    // This order of operations gives an unweighted share exactly the value of count / size.
    estimate: centre.map((value, slot) =>
      shift[slot] === 0 ? value : (value * weight[slot] + sums[WD][slot]) / weight[slot],
    ),
    respondents: sums[COUNT],
    weight,
    kishSize,
    withinVariance: shift.map((d, slot) => Math.max(0, sums[WDD][slot] / weight[slot] - d * d) * unbiased(slot)),
    unclusteredVariance: shift.map(
      (d, slot) =>
        (Math.max(0, sums[WWDD][slot] - d * (2 * sums[WWD][slot] - d * sums[WW][slot])) / weight[slot] ** 2) *
        unbiased(slot),
    ),
  };
}

/** The levels that occur, in sorted order, and each one's place in it. */
function rankedLevels(occurring: Iterable<number>, levels: readonly string[]): { order: number[]; rank: Int32Array } {
  const distinct = [...new Set(occurring)];
  const order = Array.from(sortedOrder(distinct.map((level) => levels[level])), (i) => distinct[i]);
  const rank = new Int32Array(levels.length);
  order.forEach((level, place) => {
    rank[level] = place;
  });
  return { order, rank };
}
