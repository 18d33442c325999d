import { notesOf } from "../analysis/warnings.js";
import type { Notice } from "../messages/notices.js";
import { finiteOrNull, indicesWhere } from "../numerics/vectors.js";
import type { Candidate } from "./candidates.js";
import type { AreaFile } from "./inputs/area-file.js";
import type { LocalColumn } from "./inputs/local-samples.js";
import type { Matched } from "./inputs/matching.js";
import type { MergedArea, ValidatedArea } from "./result.js";
import { merged } from "./statistics/merge.js";
import { tDiffs } from "./statistics/pairs.js";

export function validatedRows(
  { model, local, places, modelPlaces, pairs }: Matched,
  file: AreaFile,
  groups: readonly (string | null)[] | undefined,
  notices: readonly Notice[],
): ValidatedArea[] {
  const notes = notesOf(notices, new Array<null>(local.estimate.length).fill(null));
  const t = tDiffs(pairs);
  return places.map((place, i) => ({
    area: file.codes[modelPlaces[i]],
    ...(file.labels && { label: file.labels[modelPlaces[i]] }),
    ...(file.hasComponents && { component: model.name }),
    ...(groups && { group: groups[place] }),
    estimate: pairs.estimate[i],
    se: Math.sqrt(pairs.mse[i]),
    validationN: finiteOrNull(local.n[place]),
    validation: pairs.validation[i],
    validationSe: Math.sqrt(pairs.variance[i]),
    difference: pairs.estimate[i] - pairs.validation[i],
    tDiff: t[i],
    note: notes[place],
  }));
}

/** Every area of the estimates, then those that only the validation file has. */
export function mergedRows({ file, index, quantities }: Candidate, samples: AreaFile): MergedArea[] {
  const placeOf = new Map(Array.from(index, (area, place) => [area, place]));
  const areas = [
    ...file.codes.map((code, area) => ({ code, area, place: placeOf.get(area) ?? -1 })),
    ...indicesWhere(index.length, (place) => index[place] < 0).map((place) => ({
      code: samples.codes[place],
      area: -1,
      place,
    })),
  ];
  const locals = file.columns.map((column) => quantities.find(({ model }) => model === column)?.local);
  return areas.flatMap(({ code, area, place }) =>
    file.columns.map((column, k) => {
      const final = finalValue(column.estimate[area] ?? NaN, column.variance[area] ?? NaN, locals[k], place);
      return {
        area: code,
        ...(file.labels && { label: file.labels[area] ?? null }),
        ...(file.hasComponents && { component: column.name }),
        estimate: finiteOrNull(final.estimate),
        se: finiteOrNull(Math.sqrt(final.mse)),
        validationWeight: final.weight,
        independentlyValidated: false,
      };
    }),
  );
}

function finalValue(
  estimate: number,
  mse: number,
  local: LocalColumn | undefined,
  place: number,
): ReturnType<typeof merged> {
  if (!local || Number.isNaN(local.estimate[place] + local.variance[place])) return { estimate, mse, weight: 0 };
  const [validation, own] = [local.estimate[place], local.variance[place]];
  if (Number.isNaN(estimate + mse)) return { estimate: validation, mse: own, weight: 1 };
  // A rate's estimated variance is least when its sample is most extreme, which would give such samples too much
  // weight. The variance that the model expects is used instead.
  const expected = (estimate * ((local.rateScale ?? NaN) - estimate) - mse) * local.inverseSize[place];
  return merged(estimate, mse, validation, expected > 0 ? expected : own);
}
