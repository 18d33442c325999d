import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice, quoted } from "../messages/notices.js";
import { finiteOrNull, indicesWhere } from "../numerics/vectors.js";
import { assess, precisionOf } from "./assess.js";
import type { AreaFile } from "./inputs/area-file.js";
import { type Matched, modelEstimatesOf } from "./inputs/matching.js";
import type { CandidateAssessment } from "./result.js";
import { meanOf } from "./statistics/measures.js";
import { pairsAt } from "./statistics/pairs.js";
import { logScores, rootMeanSquaredError } from "./statistics/scores.js";
import type { Criteria } from "./statistics/verdict.js";

/** A file of estimates, matched to the validation sample. */
export interface Candidate {
  file: AreaFile;
  /** For each area of the validation file, its position here, or -1. */
  index: Int32Array;
  quantities: Matched[];
}

/** Every candidate's record for one quantity, on the areas that all of them estimate. */
export function compareCandidates(
  candidates: readonly Candidate[],
  { local, places }: Matched,
  criteria: Criteria & { effectiveAreas: number | undefined },
  notices: Notice[],
): CandidateAssessment[] {
  const entries = candidates.map(({ file, quantities }) => {
    const matched = quantities.find((one) => one.local === local);
    if (matched) return matched;
    throw new AreawiseError(
      "ambiguous-input",
      `${file.name} has no component ${quoted(local.name)}. Give every ${mention("candidate")} the same components, or pick some with ${mention("where")}.`,
      { file: file.name },
    );
  });
  const placesOfEach = entries.map((entry) => new Set(entry.places));
  const isShared = (place: number): boolean => placesOfEach.every((set) => set.has(place));
  const lost = places.filter((place) => !isShared(place));
  if (lost.length === places.length)
    throw new AreawiseError(
      "no-matching-areas",
      `No validation area has an estimate in every file. Check ${mention("candidate")}.`,
    );
  if (lost.length > 0) {
    const message = `The candidates are compared without ${counted(lost.length, "area")} that not all of them estimate.`;
    notices.push({ code: "candidates-differ", message, areas: lost });
  }
  const shared = entries.map((entry) =>
    pairsAt(
      entry.pairs,
      indicesWhere(entry.places.length, (area) => isShared(entry.places[area])),
    ),
  );
  const scores = shared.map(logScores);
  const means = scores.map((values) => meanOf(values).value);
  const best = scores[means.indexOf(Math.min(...means))];
  return shared.map((pairs, k) => {
    const gap = meanOf(scores[k].map((score, area) => score - best[area]));
    return {
      name: candidates[k].file.name,
      ...assess(pairs, precisionOf(modelEstimatesOf(entries[k].model), criteria.effectiveAreas), criteria),
      rmse: rootMeanSquaredError(pairs),
      score: means[k],
      behindBest: gap.value,
      behindBestSe: finiteOrNull(gap.se),
    };
  });
}
