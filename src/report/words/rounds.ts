import type { AreaEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";

/** 1 if the whole interval of an area's change lies above 0, -1 if it lies below, and otherwise 0. */
export function movementOf({ changeLower, changeUpper }: Pick<AreaEstimate, "changeLower" | "changeUpper">): number {
  return (changeLower ?? 0) > 0 ? 1 : (changeUpper ?? 0) < 0 ? -1 : 0;
}

export function roundBefore({ period, rounds = [] }: EstimateSummary): string | undefined {
  return rounds[rounds.findIndex((round) => round.period === period) - 1]?.period;
}

/** Which round the results are for, and how alike an area's rounds are. */
export function describeRounds({
  period,
  rounds,
  periodUnit,
  periodVariance,
  autocorrelation,
}: EstimateSummary): string[] {
  if (!rounds) return [];
  const fading =
    autocorrelation == null
      ? ""
      : `, and a correlation of ${short(autocorrelation, 2)} from one ${periodUnit} to the next`;
  return [
    `The results are for ${period}, out of ${counted(rounds.length, "round")} from ${rounds[0].period} to ${rounds.at(-1)?.period}.`,
    ...(periodVariance == null
      ? []
      : [
          `Beside its lasting effect, each area has a passing one with a variance of ${short(periodVariance)}${fading}.`,
        ]),
  ];
}

/** How many areas have credibly moved. `direction` is the side of the threshold on which an area is in need. */
export function describeChanges(
  areas: readonly AreaEstimate[],
  summary: EstimateSummary & { direction?: string },
): string[] {
  const before = roundBefore(summary);
  const known = areas.filter(({ change, component }) => change != null && component === areas[0].component);
  if (before === undefined || known.length === 0) return [];
  const [rose, fell] = [1, -1].map((sign) => known.filter((row) => movementOf(row) === sign).length);
  const [up, down] = movementWords(summary.direction);
  if (rose + fell === 0) return [`Since ${before}, no area has changed by enough to tell the change from chance.`];
  return [
    `Since ${before}, ${rose === 0 ? "no area has" : counted(rose, "area has", "areas have")} clearly ${up} and ${fell === 0 ? "none has" : counted(fell, "has", "have")} clearly ${down}.`,
    ...(known.length > rose + fell
      ? [`In ${counted(known.length - rose - fell, "area")}, the change is too small to tell from chance.`]
      : []),
  ];
}

/** What a rise and a fall are called. Only a decision knows which of them is bad. */
export function movementWords(direction: string | undefined): [string, string] {
  if (direction === undefined) return ["risen", "fallen"];
  return direction === "above" ? ["got worse", "got better"] : ["got better", "got worse"];
}
