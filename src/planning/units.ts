import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { short } from "../messages/numbers.js";
import { indicesWhere, sum } from "../numerics/vectors.js";
import { LEAST_INTERVIEWS } from "../simulation/sampling/allocation.js";
import type { Setting } from "../simulation/setting.js";

/** The most interviews that each area can give. */
export interface UnitLimits {
  most: Float64Array;
  total: number;
  /** The units were not given, and the populations stand in for them. */
  isAssumed: boolean;
}

/**
 * An area cannot give more interviews than it has units. Where the units are not given, the populations are taken for
 * them if they look like counts: whole numbers, none below the area's present sample. Others are in thousands or millions.
 */
export function unitLimits({ ground, source }: Setting, mayAssume: boolean): UnitLimits | undefined {
  const { units, population, survey } = ground.country;
  const present = source.presentSizes ?? survey.size;
  const isCount = (people: number, area: number): boolean =>
    Number.isInteger(people) && !(people < (present?.[area] ?? 0));
  const areCounts = population.every(isCount) && sum(population) >= LEAST_INTERVIEWS * population.length;
  if (!units && (!mayAssume || source.kind === "scenario" || !areCounts)) return undefined;
  const most = (units ?? population).map((count) => (Number.isNaN(count) ? Infinity : Math.floor(count)));
  return { most, total: sum(most), isAssumed: !units };
}

const ASSUMPTION = `The populations were taken to count the units that can be interviewed. If they do not, as when they are in thousands, give those counts with ${mention("units", "COL")}.`;

/** Throws if the areas have too few units for any plan. */
export function requireUnits(limits: UnitLimits | undefined): void {
  if (!limits || limits.total >= LEAST_INTERVIEWS * limits.most.length) return;
  throw new AreawiseError(
    "invalid-value",
    `The areas have ${counted(limits.total, "unit")} in all, and a plan needs at least ${LEAST_INTERVIEWS} for each area. Check ${mention("units")}.`,
  );
}

/** Says where the limits changed the plans. `samples` are those of all the plans, and `best` is the best one's. */
export function unitsNotice(
  limits: UnitLimits | undefined,
  samples: readonly (Float64Array | undefined)[],
  best: Float64Array | undefined,
  askedSizes: readonly number[] = [],
): Notice[] {
  if (!limits) return [];
  const { most, total, isAssumed } = limits;
  if (!samples.some((sizes) => sizes?.some((size, area) => size > 0 && size === most[area]))) return [];
  const areas = indicesWhere(most.length, (area) => most[area] > 0 && best?.[area] === most[area]);
  const sentences = [
    "No area is given more interviews than it has units, and the surplus goes to the others.",
    ...(areas.length > 0 ? [`The best plan interviews every unit in ${counted(areas.length, "area")}.`] : []),
    ...(askedSizes.some((size) => size > total)
      ? [`The areas have ${short(total)} units in all, so larger ${mention("sampleSizes")} were cut to that.`]
      : []),
    ...(isAssumed ? [ASSUMPTION] : []),
  ];
  return [{ code: "sample-limited-by-units", message: sentences.join(" "), areas }];
}
