import type { TableData } from "../io/table/memory.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { listed, quoted } from "../messages/notices.js";
import { decideOptions, PENALTY_BOUNDS, type ResolvedDecideOptions } from "../options/decide.js";
import { levelColumn } from "../options/levels.js";
import type { Evidence } from "../policy/evidence.js";
import { isInformed } from "./choose-rule.js";
import { fitTarget } from "./fitting.js";
import { settled } from "./pipeline.js";
import { type Provenance, provenanceOf } from "./provenance.js";
import type { AreaEstimate, EstimateSummary, GroupEstimate, PeriodEstimate } from "./results/estimate-result.js";
import { estimateRows, estimateSummary } from "./results/estimate-rows.js";
import { groupRows } from "./results/group-rows.js";
import { periodRows } from "./rounds/period-rows.js";
import { requestsFor } from "./study/area-columns.js";
import type { AreaMap } from "./study/geography.js";
import { checkedNumbers, levelsOf } from "./study/load-areas.js";
import { type Study, studyOf } from "./study/study.js";
import { hasSeveralModels, type Target } from "./study/targets.js";
import { unitVarianceOf } from "./unit-variance.js";
import { type Warning, warningsOf } from "./warnings.js";

/**
 * A fitted model with all that deciding needs, so that thresholds, penalties and budgets can change without the
 * survey. It holds area-level figures only, and is plain data but for `evidence.predictive`, which has its own `data`.
 */
export interface DecisionBasis {
  /** In sorted order, as all the columns are; `shown` is the order for results. */
  rows: AreaEstimate[];
  shown: Int32Array;
  groups?: GroupEstimate[];
  periods?: PeriodEstimate[];
  summary: EstimateSummary;
  warnings: Warning[];
  provenance: Provenance;
  evidence: Evidence;
  /** The model knows much more about each area than its own sample. */
  informed: boolean;
  percent: boolean;
  /** The probability beyond each end of an interval. */
  tail: number;
  seed: number;
  population?: Float64Array;
  /** The columns that `threshold`, `penalty` and `cost` named. */
  columns: { threshold?: Float64Array; penalty?: Float64Array; cost?: Float64Array };
  /** The variance of one more interview's answer, where the outcome is no rate; NaN if it is not known. */
  unitVariance: number;
  map?: AreaMap;
}

export function penaltyColumn(penalty: number | string | undefined): string | undefined {
  return typeof penalty === "string" && !penalty.includes("..") ? penalty : undefined;
}

export function decisionBasis(data: TableData, options: ResolvedDecideOptions): DecisionBasis {
  const names = {
    threshold: levelColumn(options.threshold),
    penalty: penaltyColumn(options.penalty),
    cost: options.cost,
  };
  const requests = Object.entries(names).flatMap(([option, name]) => requestsFor("number", option, name));
  const hasMoney = options.budget !== undefined || options.unitCost !== undefined;
  const study = studyOf(data, options, requests, hasMoney ? "a budget" : undefined);
  const { loaded } = study;
  const target = targetOf(study, options.target);
  const fitted = fitTarget(study, target, options.rule === "policy");
  const isPenalty = (value: number): boolean => value >= PENALTY_BOUNDS.min && value <= PENALTY_BOUNDS.max;
  const columns = study.targets.filter(({ jointly }) => jointly === target.jointly).map(({ column }) => column);
  const { groups, notices } = groupRows(study, [fitted]);
  return {
    rows: estimateRows(study, fitted),
    shown: loaded.shown,
    groups,
    periods: periodRows(study, [fitted]),
    summary: estimateSummary(study, [fitted]),
    warnings: warningsOf([...study.notices, ...fitted.notices, ...notices], loaded.direct.areas),
    provenance: provenanceOf("decide", decideOptions, options, study.inputs),
    evidence: settled(fitted.analysis.evidence),
    // Version 0.1 took a benchmark for knowledge of the areas, and its stored results must come again.
    informed: isInformed(fitted.analysis.fit) || (options.defaults === "0.1" && options.benchmark !== undefined),
    percent: options.percent === true,
    tail: (100 - options.level) / 200,
    seed: options.seed,
    population: study.population,
    columns: {
      threshold:
        names.threshold === undefined
          ? undefined
          : levelsOf(
              loaded.attribute("threshold", names.threshold),
              options.percent,
              "gives no threshold. Every area needs one.",
            ),
      penalty:
        names.penalty === undefined
          ? undefined
          : checkedNumbers(
              loaded.attribute("penalty", names.penalty),
              isPenalty,
              "is no penalty. Every area needs a positive number.",
            ),
      cost:
        names.cost === undefined
          ? undefined
          : checkedNumbers(
              loaded.attribute("cost", names.cost),
              (value) => value >= 0,
              "is no cost. Every area needs one that is not negative.",
            ),
    },
    unitVariance: unitVarianceOf(columns, target.combination, target.jointly.correlations),
    map: study.map,
  };
}

/** Of several outcomes the first is meant; among subpopulations or indicators none is more natural than another. */
function targetOf({ targets, options }: Study, name: string | undefined): Target {
  const names = listed(
    targets.map((target) => target.name),
    12,
  );
  if (name === undefined) {
    const areAlike = options.by === undefined && options.contrast === undefined && !hasSeveralModels({ targets });
    if (targets.length === 1 || areAlike) return targets[0];
    throw new AreawiseError(
      "missing-option",
      `Each area has several estimates: ${names}. Say which to decide on with ${mention("target", "NAME")}${hasSeveralModels({ targets }) ? "" : "; the others still lend it strength"}.`,
    );
  }
  const found =
    targets.find((target) => target.name === name) ??
    targets.find((target) => target.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  throw new AreawiseError(
    "invalid-option",
    `${mention("target")} cannot be ${quoted(name)}. It takes one of ${names}.`,
  );
}
