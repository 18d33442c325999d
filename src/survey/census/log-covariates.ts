import { extent, sum, tabulate } from "../../numerics/vectors.js";
import type { LogScale, Respondents, UnitCovariate } from "./respondents.js";

const LEAST_SKEWNESS = 0.5;
const LEAST_DISTINCT_VALUES = 5;

/** Below half the survey's least value the log goes on along its tangent, so that a 0 in the census stays finite. */
export function onLogScale({ padding, least, centre }: LogScale, value: number): number {
  const [padded, bend] = [value + padding, least / 2];
  return (padded >= bend ? Math.log(padded) : Math.log(bend) + padded / bend - 1) - centre;
}

/** The log scale of a covariate that is skewed to the right and never negative; otherwise undefined. */
export function logScaleOf(respondents: Respondents, covariate: UnitCovariate): LogScale | undefined {
  if (covariate.kind !== "number") return undefined;
  const { centre, sd } = covariate;
  const values = plainValues(respondents, covariate);
  const [least] = extent(values);
  const skewness = sum(values.map((value) => ((value - centre) / sd) ** 3)) / values.length;
  if (least < 0 || !(skewness > LEAST_SKEWNESS) || new Set(values).size < LEAST_DISTINCT_VALUES) return undefined;
  // Zeros are moved up by half of a low positive value, which a few tiny ones must not settle.
  const positive = values.filter((value) => value > 0).sort();
  const padding = least > 0 ? 0 : positive[Math.floor(0.05 * positive.length)] / 2;
  const meanLog = sum(values.map((value) => Math.log(value + padding))) / values.length;
  return { padding, least: least + padding, centre: meanLog };
}

/** A numeric covariate's values as the survey gave them. */
function plainValues(
  { x, names, values }: Respondents,
  { column, centre }: { column: number; centre: number },
): Float64Array {
  return tabulate(values.length, (record) => x[record * names.length + column] + centre);
}

/** The same records, with the log of each covariate that is given a scale in place of its values. */
export function withLogs(plain: Respondents, scales: readonly (LogScale | undefined)[]): Respondents {
  if (!scales.some(Boolean)) return plain;
  const [x, names] = [plain.x.slice(), plain.names.slice()];
  const covariates = plain.covariates.map((covariate, k) => {
    const log = scales[k];
    if (covariate.kind !== "number" || !log) return covariate;
    names[covariate.column] = `log(${covariate.name})`;
    for (const [record, value] of plainValues(plain, covariate).entries())
      x[record * names.length + covariate.column] = onLogScale(log, value);
    return { ...covariate, log };
  });
  return { ...plain, x, names, covariates };
}
