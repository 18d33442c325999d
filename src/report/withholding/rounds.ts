import type { AreaEstimate, EstimateResult, PeriodEstimate } from "../../analysis/results/estimate-result.js";
import { NO_CHANGE } from "../../analysis/rounds/period-rows.js";
import type { Report } from "../page/report.js";
import { hasSmallSample, keepingOnly, revealsDirect, withheldWarnings } from "./rows.js";

const IDENTITY = ["area", "component", "period", "n"];
const MODEL = ["estimate", "se", "lower", "upper"];

/**
 * Completes a report whose reported round has been withheld, by doing the same to every other round. `whole` is the
 * result before anything was withheld.
 */
export function withheldRounds<Result extends EstimateResult>(
  report: Report<Result>,
  whole: EstimateResult,
  below: number,
): Report<Result> {
  const { result, basis } = report;
  const names = whole.summary.rounds?.map(({ period }) => period) ?? [];
  if (!whole.periods) return report;
  const reported = names.indexOf(whole.summary.period ?? "");
  const keyOf = ({ area, component }: AreaEstimate | PeriodEstimate): string => JSON.stringify([area, component]);
  const small = new Set<string>();
  const withoutChange = new Set<string>();
  const periods = whole.periods.map((row) => {
    if (!hasSmallSample(row, below)) return row;
    small.add(row.area);
    if (!revealsDirect(row)) return keepingOnly(row, [...IDENTITY, ...MODEL]);
    // One end of a change and the change itself would give the other end.
    if (row.period === names[reported - 1]) withoutChange.add(keyOf(row));
    return keepingOnly(row, IDENTITY);
  });
  const masked = <Row extends AreaEstimate>(rows: readonly Row[]): Row[] =>
    rows.map((row) => (withoutChange.has(keyOf(row)) ? { ...row, ...NO_CHANGE } : row));
  return {
    ...report,
    result: { ...result, areas: masked(result.areas), periods, warnings: withheldWarnings(result.warnings, small) },
    ...(basis && {
      basis: { ...basis, rows: masked(basis.rows), periods, warnings: withheldWarnings(basis.warnings, small) },
    }),
  };
}
