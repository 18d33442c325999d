import { finiteOrNull } from "../../numerics/vectors.js";
import type { FittedTarget } from "../fitting.js";
import type { AreaEstimate, EstimateSummary, PeriodEstimate } from "../results/estimate-result.js";
import { intervalEnds } from "../results/intervals.js";
import type { Study } from "../study/study.js";
import { greatestOf } from "../study/targets.js";
import { columnOf } from "./rounds-input.js";

/** Every round of every area, in the order of the result's areas; undefined for a survey of one round. */
export function periodRows(study: Study, fitted: readonly FittedTarget[]): PeriodEstimate[] | undefined {
  const { rounds, loaded, options } = study;
  if (!rounds) return undefined;
  const tail = (100 - options.level) / 200;
  const writers = fitted.flatMap(({ target, analysis }) => {
    const { series } = analysis.prediction;
    if (!series) return [];
    const { estimate, variance, sizes } = rounds.cells.direct.columns[columnOf(rounds, target)];
    const [lower, upper] = [tail, 1 - tail].map((p) => intervalEnds(series, p, greatestOf(target)));
    return (area: number): PeriodEstimate[] =>
      rounds.names.map((period, round) => {
        const cell = area * rounds.names.length + round;
        return {
          area: loaded.direct.areas[area],
          ...(study.targets.length > 1 && { component: target.name }),
          period,
          n: finiteOrNull(sizes?.respondents[cell]),
          direct: finiteOrNull(estimate[cell]),
          directSe: finiteOrNull(Math.sqrt(variance[cell])),
          estimate: finiteOrNull(series.estimate[cell]),
          se: finiteOrNull(Math.sqrt(series.mse[cell])),
          lower: finiteOrNull(lower[cell]),
          upper: finiteOrNull(upper[cell]),
          shrinkage: finiteOrNull(series.shrinkage[cell]),
        };
      });
  });
  return Array.from(loaded.shown).flatMap((area) => writers.flatMap((rowsOf) => rowsOf(area)));
}

type Change = Pick<AreaEstimate, "change" | "changeLower" | "changeUpper">;

export const NO_CHANGE: Change = { change: null, changeLower: null, changeUpper: null };

/** An area's change since the round before. The first round has none. */
export function changeOf({ analysis }: FittedTarget, area: number, tail: number): Change {
  const change = analysis.prediction.series?.change;
  if (!change) return NO_CHANGE;
  return {
    change: finiteOrNull(change.estimate[area]),
    changeLower: finiteOrNull(change.predictive.quantile(area, tail)),
    changeUpper: finiteOrNull(change.predictive.quantile(area, 1 - tail)),
  };
}

/** What the summary says of the rounds. */
export function roundsSummary(
  { rounds }: Study,
  { analysis }: FittedTarget,
): Pick<EstimateSummary, "period" | "rounds" | "periodUnit" | "periodVariance" | "autocorrelation"> {
  if (!rounds) return {};
  const { periodVariance, autocorrelation } = analysis.prediction.summary;
  return {
    period: rounds.names[rounds.at],
    rounds: rounds.names.map((period, round) => ({ period, time: rounds.times[round] })),
    periodUnit: rounds.unit,
    periodVariance: finiteOrNull(periodVariance),
    autocorrelation: finiteOrNull(autocorrelation),
  };
}
