import { indicesWhere, sum, tabulate } from "../../numerics/vectors.js";
import { logScaleOf, withLogs } from "../../survey/census/log-covariates.js";
import type { LogScale, Respondents } from "../../survey/census/respondents.js";
import { maximiseLikelihood } from "./likelihood.js";
import type { ScaleRequest } from "./microdata.js";
import { areaSums, type GroupSums } from "./mixed.js";
import { candidateScales, checkedRows } from "./pilot.js";
import { logJacobian, toScale } from "./scale.js";

/** A log is taken only if it makes the sample this much likelier, in logs. */
const LEAST_GAIN = 2;

/**
 * The scale of each covariate that is to enter as its log. A log income that is linear in a skewed covariate gives the
 * census's largest units absurd incomes, so each such covariate is tried both ways, on every scale of the outcome.
 */
export function chooseLogs(plain: Respondents, request: ScaleRequest): (LogScale | undefined)[] {
  const possible = plain.covariates.map((covariate) => logScaleOf(plain, covariate));
  const candidates = indicesWhere(possible.length, (k) => possible[k] !== undefined);
  if (candidates.length === 0) return possible;
  // A log could hide that the covariates are collinear as they were given.
  checkedRows(plain);
  const { values, names } = plain;
  const logs = withLogs(plain, possible).x;
  const columns = candidates.map((k) => plain.covariates[k].column);

  // Each row has the intercept, the covariates as given, the candidates' logs, and then the outcome.
  const size = 1 + names.length + candidates.length;
  const rows = new Float64Array(values.length * (size + 1));
  for (let record = 0; record < values.length; record++) {
    const [from, to] = [record * names.length, record * (size + 1)];
    rows[to] = 1;
    rows.set(plain.x.subarray(from, from + names.length), to + 1);
    for (const [k, column] of columns.entries()) rows[to + 1 + names.length + k] = logs[from + column];
  }
  const scales = candidateScales(values, request.transform === "box-cox" ? { shift: request.shift ?? 0 } : request);
  const searches = scales.map((scale) => {
    const t = values.map((value) => toScale(scale, value));
    const centre = sum(t) / t.length;
    for (let record = 0; record < t.length; record++) rows[record * (size + 1) + size] = t[record] - centre;
    const { isLog, height } = searchLogs(areaSums(plain, rows, size), columns);
    return { isLog, height: height + logJacobian(scale, values) };
  });
  const { isLog } = searches.reduce((best, search) => (search.height > best.height ? search : best));
  return possible.map((scale, k) => (isLog[candidates.indexOf(k)] ? scale : undefined));
}

/** Tries each candidate's log in turn, by maximum likelihood. `columns` are their columns of X, and their logs end the sums. */
function searchLogs(sums: GroupSums, columns: readonly number[]): { isLog: boolean[]; height: number } {
  const firstLog = sums.size - columns.length;
  const heightOf = (kept: readonly number[]): number => maximiseLikelihood(withColumns(sums, kept), "ml").criterion;
  let kept = Array.from({ length: firstLog }, (_, j) => j);
  let height = heightOf(kept);
  for (const [k, column] of columns.entries()) {
    const rival = kept.with(column + 1, firstLog + k);
    const rivalHeight = heightOf(rival);
    if (rivalHeight > height + LEAST_GAIN) [kept, height] = [rival, rivalHeight];
  }
  return { isLog: columns.map((column) => kept[column + 1] >= firstLog), height };
}

/** The sums of a regression on only some of the columns. */
function withColumns(sums: GroupSums, kept: readonly number[]): GroupSums {
  const source = [...kept, sums.size];
  const [width, before] = [source.length, sums.size + 1];
  const means = tabulate(
    sums.weights.length * width,
    (cell) => sums.means[Math.floor(cell / width) * before + source[cell % width]],
  );
  const within = tabulate(width * width, (cell) => {
    const [i, j] = [source[Math.floor(cell / width)], source[cell % width]];
    return sums.within[Math.max(i, j) * before + Math.min(i, j)];
  });
  return { ...sums, size: kept.length, means, within };
}
