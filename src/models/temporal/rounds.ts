import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { tabulate } from "../../numerics/vectors.js";
import { sampledAreas } from "../area/normal-sample.js";
import type { ModelInput, Rounds } from "../model.js";

export function roundsOf({ rounds }: ModelInput): Rounds {
  if (!rounds) throw new Error("A model over time was given one round.");
  return rounds;
}

/** Each area's entry in the round `at`. */
export function inRound(cells: Float64Array, { times, at }: Pick<Rounds, "times" | "at">): Float64Array {
  return tabulate(cells.length / times.length, (area) => cells[area * times.length + at]);
}

/** The different lengths of time that lie between two samples of one area. Throws if there is none. */
export function observedLags({ times, cells }: Rounds): number[] {
  const { estimate } = cells.sample;
  const lags = new Set<number>();
  for (let first = 0; first < estimate.length && lags.size < 2; first += times.length) {
    const sampled = times.filter((_, t) => !Number.isNaN(estimate[first + t]));
    for (const later of sampled) for (const earlier of sampled) if (later > earlier) lags.add(later - earlier);
  }
  if (lags.size > 0) return [...lags];
  throw new AreawiseError(
    "too-few-areas",
    `No area has a usable estimate in two rounds, so nothing shows how areas change. Check that the rounds use the same area codes, or pick one round with ${mention("where")} and leave ${mention("period")} out.`,
  );
}

/** How many areas have a sample in some round. */
export function sampledAreaCount({ times, cells }: Rounds): number {
  return new Set(sampledAreas(cells.sample).map((cell) => Math.floor(cell / times.length))).size;
}
