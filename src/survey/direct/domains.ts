import { clamp, filled } from "../../numerics/vectors.js";
import type { ScannedRecords } from "../design/scan.js";
import { COUNT, SQUARES, SUMS, W, WD, WDD, WW, WWD, WWDD } from "../design/totals.js";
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
  /** A record's influence is (its value − centre − shift)/divisor. For a mean, the shift is the mean less the centre. */
  shift: Float64Array;
  divisor: Float64Array;
  estimate: Float64Array;
  respondents: Float64Array;
  weight: Float64Array;
  squaredWeights: Float64Array;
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
  const centre = filled(slots, NaN);
  const firstSlots = new Int32Array(totals.domains.size);
  for (let domain = 0; domain < firstSlots.length; domain++) {
    firstSlots[domain] = slotOf(domain, 0);
    for (let outcome = 0; outcome < outcomes.length; outcome++)
      centre[slotOf(domain, outcome)] = totals.centres[domain * outcomes.length + outcome];
  }
  const cellSlots = new Int32Array(totals.cells.size);
  const cellsOf = areaLevels.order.map((): number[] => []);
  for (let cell = 0; cell < cellSlots.length; cell++) {
    cellSlots[cell] = firstSlots[totals.cells.first[cell]];
    cellsOf[Math.floor(cellSlots[cell] / names.length)].push(cell);
  }
  /** Each outcome's `width` sums, added up by slot from parts whose first outcomes have the slots `owners`. */
  const added = (parts: Float64Array, owners: Int32Array, stride: number, width: number): Float64Array[] =>
    Array.from({ length: width }, (_, kind) => {
      const column = new Float64Array(slots);
      for (let outcome = 0; outcome < outcomes.length; outcome++)
        addBySlot(parts.subarray(outcome * width + kind), stride, owners, column.subarray(outcome * groupNames.length));
      return column;
    });
  const sums = added(totals.sums, cellSlots, totals.stride, SUMS);
  const squares = added(totals.squares, totals.isClustered ? firstSlots : cellSlots, totals.squaresStride, SQUARES);
  const weight = sums[W];
  const shift = sums[WD].map((total, slot) => total / weight[slot]);
  // Kish's size cannot exceed the number of respondents, except by rounding error.
  const kishSize = weight.map((total, slot) =>
    total > 0 ? clamp(total * (total / squares[WW][slot]), 1, sums[COUNT][slot]) : 0,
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
    divisor: weight,
    // This order of operations gives an unweighted share exactly the value of count / size.
    estimate: centre.map((value, slot) =>
      shift[slot] === 0 ? value : (value * weight[slot] + sums[WD][slot]) / weight[slot],
    ),
    respondents: sums[COUNT],
    weight,
    squaredWeights: squares[WW],
    kishSize,
    withinVariance: shift.map((d, slot) => Math.max(0, squares[WDD][slot] / weight[slot] - d * d) * unbiased(slot)),
    unclusteredVariance: shift.map(
      (d, slot) =>
        (Math.max(0, squares[WWDD][slot] - d * (2 * squares[WWD][slot] - d * squares[WW][slot])) / weight[slot] ** 2) *
        unbiased(slot),
    ),
  };
}

function addBySlot(parts: Float64Array, stride: number, slots: Int32Array, column: Float64Array): void {
  for (let part = 0; part < slots.length; part++) column[slots[part]] += parts[part * stride];
}

/** The same domains with their totals for estimates. The spread within them stays that of the mean. */
export function asTotals(domains: Domains): Domains {
  return {
    ...domains,
    estimate: domains.estimate.map((mean, slot) => mean * domains.weight[slot]),
    shift: domains.centre.map((centre) => -centre),
    divisor: filled(domains.weight.length, 1),
  };
}

/** The domains of totals that were summed with denominators. One whose denominators sum to 0 or less has no ratio. */
export function ratioDomainsOf(records: ScannedRecords): Domains {
  const domains = domainsOf(records);
  const { weight, kishSize } = domains;
  domains.estimate.forEach((estimate, slot) => {
    // Denominators of both signs may cancel, and leave only rounding error.
    if (weight[slot] > 1e-12 * Math.sqrt(domains.squaredWeights[slot]) && Number.isFinite(estimate)) return;
    [weight[slot], kishSize[slot], domains.estimate[slot]] = [0, 0, NaN];
  });
  return {
    ...domains,
    withinVariance: domains.unclusteredVariance.map((variance, slot) => variance * kishSize[slot]),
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
