import { tableFrom } from "../../io/table/memory.js";
import { AreawiseError } from "../../messages/errors.js";
import type { Random } from "../../numerics/random.js";
import { type DirectEstimates, rearranged } from "../../survey/direct/direct.js";
import { estimatesFromRecords } from "../../survey/direct/from-records.js";
import type { Records, Survey } from "../experiment.js";

/** Longford (1999, section 5.2): the whole file is the country, and each survey is a random part of it. */
export function subsampler({
  records,
  size,
  fraction,
}: Survey & { kind: "records" }): (random: Random) => DirectEstimates {
  return (random) =>
    estimatesOfRecords(records, fraction ? byFraction(records, fraction, random) : bySize(records, size, random));
}

/** Skips from one chosen record to the next, so the work follows the sample and not the file. */
function byFraction({ start }: Records, fraction: number, random: Random): number[] {
  const skip = (): number => 1 + Math.floor(Math.log(random.uniform()) / Math.log1p(-fraction));
  const chosen: number[] = [];
  for (let row = skip() - 1; row < start[start.length - 1]; row += skip()) chosen.push(row);
  return chosen;
}

/** Floyd's way of drawing without replacement. */
function bySize({ start }: Records, size: Float64Array, random: Random): number[] {
  const chosen = new Set<number>();
  size.forEach((n, area) => {
    for (let last = start[area + 1] - n; last < start[area + 1]; last++) {
      const row = start[area] + random.below(last - start[area] + 1);
      chosen.add(chosen.has(row) ? last : row);
    }
  });
  return [...chosen].sort((a, b) => a - b);
}

/** What `estimate` finds from some of the records, given in rising order. */
export function estimatesOfRecords(records: Records, rows: readonly number[]): DirectEstimates {
  const { start, values, weight, group, groups, percent, covariates, measure } = records;
  const picked = (column: ArrayLike<number>): number[] => rows.map((row) => column[row]);
  let area = 0;
  const columns: Record<string, number[]> = {
    area: rows.map((row) => {
      while (row >= start[area + 1]) area++;
      return area;
    }),
  };
  const outcomes = values.map((_, k) => `outcome ${k + 1}`);
  for (const [k, name] of outcomes.entries()) columns[name] = picked(values[k]);
  if (weight) columns.weight = picked(weight);
  if (group) columns.group = picked(group);
  for (const [name, column] of Object.entries(measure?.columns ?? {})) columns[name] = picked(column);
  // A covariate's own name could be that of one of the columns above, so it gets it back only afterwards.
  const modelCovariates = covariates.map((_, k) => `covariate ${k + 1}`);
  for (const [k, name] of modelCovariates.entries()) columns[name] = picked(covariates[k].values);
  const design = {
    modelCovariates,
    area: "area",
    value: outcomes,
    weight: weight && "weight",
    by: group && "group",
    percent,
  };
  // The codes were checked when the file was read.
  const asGiven = { keepTotals: true, keepCodes: true };
  const direct =
    rows.length === 0
      ? undefined
      : estimatesFromRecords(tableFrom(columns, "the subsample"), { ...design, ...measure?.options, ...asGiven });
  if (direct?.columns.length !== groups * values.length) {
    throw new AreawiseError(
      "too-few-areas",
      `The subsample has no record${group ? " of some subpopulation" : ""}. Take a larger one.`,
    );
  }
  for (const column of direct.columns)
    for (const [k, covariate] of column.records?.covariates.entries() ?? []) covariate.name = covariates[k].name;
  const source = new Int32Array(start.length - 1).fill(-1);
  for (const [place, code] of direct.areas.entries()) source[Number(code)] = place;
  return rearranged(
    direct,
    Array.from(source, () => ""),
    source,
  );
}
