import type { Attribute, AttributeRequest } from "../../survey/areas/area-rows.js";

/** For each covariate given as COL:SE_COL, those two names. */
export type NoisyNames = ReadonlyMap<string, readonly [string, string]>;

/**
 * The requests, with two in place of each COL:SE_COL. A column whose own name is the whole text is just that column.
 * Either name may hold a colon too, so each colon is tried in turn.
 */
export function withErrorColumns(
  given: readonly AttributeRequest[],
  isColumn: (name: string) => boolean,
): { requests: AttributeRequest[]; noisy: NoisyNames } {
  const noisy = new Map<string, [string, string]>();
  const requests = given.flatMap((request): AttributeRequest[] => {
    const { name: text, kind } = request;
    if (kind !== "covariate" || !text.includes(":") || isColumn(text)) return [request];
    const splits = [...text.matchAll(/:/g)].map(({ index }): [string, string] => [
      text.slice(0, index),
      text.slice(index + 1),
    ]);
    const names = splits.find((split) => split.every(isColumn)) ?? splits.find((split) => split.some(isColumn));
    if (!names) return [request];
    noisy.set(text, names);
    return [
      { ...request, name: names[0] },
      { ...request, name: names[1], kind: "number" },
    ];
  });
  return { requests, noisy };
}

/** A covariate's sampling variances, from its column of standard errors. */
export function covariateVariances(covariate: Attribute, errors: Attribute): Float64Array {
  if (!covariate.numbers)
    throw covariate.error(0, "is a category, and only a number can have a standard error. Give the column alone.");
  const se = errors.numbers ?? new Float64Array(1).fill(NaN);
  const area = se.findIndex((value) => !(value >= 0));
  if (area < 0) return se.map((value) => value * value);
  throw se[area] < 0
    ? errors.error(area, "is a negative standard error. Correct it.")
    : errors.error(
        area,
        "leaves the covariate without a standard error. Fill it in, with 0 if the value is exact.",
        "missing-covariate",
      );
}
