import { regressionOnEstimates, waldTest } from "../models/diagnostics/agreement.js";
import { finiteOrNull, sum } from "../numerics/vectors.js";
import { sortedOrder } from "../survey/direct/direct.js";
import type { Assessment, QuantityAssessment } from "./result.js";
import { MEASURES, measuresOf } from "./statistics/measures.js";
import { type ModelEstimates, type Pairs, pairsAt } from "./statistics/pairs.js";
import {
  ASSUMED_EFFECTIVE_AREAS,
  type FitPrecision,
  precisionFromShrinkage,
  statedPrecision,
} from "./statistics/shared-error.js";
import {
  type Criteria,
  failureAmong,
  falseAlarmOfWhole,
  LEAST_AREAS_TO_FAIL,
  reachVerdict,
} from "./statistics/verdict.js";

export interface KnownPrecision extends FitPrecision {
  from: QuantityAssessment["effectiveAreasFrom"];
}

export function precisionOf(estimates: ModelEstimates, effectiveAreas: number | undefined): KnownPrecision {
  if (effectiveAreas !== undefined) return { ...statedPrecision(effectiveAreas), from: "option" };
  const found = precisionFromShrinkage(estimates);
  return found ? { ...found, from: "shrinkage" } : { ...statedPrecision(ASSUMED_EFFECTIVE_AREAS), from: "assumption" };
}

export function assess(pairs: Pairs, precision: FitPrecision, criteria: Criteria): Assessment {
  const measures = measuresOf(pairs);
  const { verdict, findings, power } = reachVerdict(pairs, precision, criteria);
  const uncertainty = MEASURES.map((name) => {
    const { se, lower, upper } = measures[name];
    return [name, { se: finiteOrNull(se), lower: finiteOrNull(lower), upper: finiteOrNull(upper) }];
  });
  return {
    areas: pairs.estimate.length,
    verdict,
    relativeBias: finiteOrNull(measures.relativeBias.value),
    relativeAbsoluteBias: finiteOrNull(measures.relativeAbsoluteBias.value),
    mseRatio: finiteOrNull(measures.mseRatio.value),
    coverage95: measures.coverage95.value,
    coverage99: measures.coverage99.value,
    uncertainty: Object.fromEntries(uncertainty),
    bias: findings ? { estimate: findings.bias, se: findings.biasSe, pValue: findings.biasPValue } : null,
    scatter: findings ? { seFactor: finiteOrNull(findings.seFactor), pValue: findings.scatterPValue } : null,
    power,
  };
}

/** The positions in each group, with the groups in sorted order. An area without a group is in none. */
export function membersOf(groups: readonly (string | null)[]): [string, number[]][] {
  const members = new Map<string, number[]>();
  groups.forEach((group, area) => {
    if (group !== null) (members.get(group) ?? members.set(group, []).get(group))?.push(area);
  });
  const entries = [...members];
  return Array.from(sortedOrder([...members.keys()]), (place) => entries[place]);
}

export function assessQuantity(
  pairs: Pairs,
  groupOfArea: readonly (string | null)[],
  precision: KnownPrecision,
  criteria: Criteria,
): QuantityAssessment {
  const members = membersOf(groupOfArea);
  const tested = members.filter(([, areas]) => areas.length >= LEAST_AREAS_TO_FAIL);
  const isSplit = tested.some(([, areas]) => areas.length < pairs.estimate.length);
  const falseAlarm = falseAlarmOfWhole(criteria.falseAlarm, isSplit);
  const whole = assess(pairs, precision, { ...criteria, falseAlarm });
  const groups = members.map(([group, areas]) => ({
    group,
    ...assess(pairsAt(pairs, areas), precision, { ...criteria, falseAlarm: falseAlarm / Math.max(1, tested.length) }),
  }));
  const { estimate, mse, validation, variance } = pairs;
  return {
    ...whole,
    verdict: failureAmong([whole, ...groups].map(({ verdict }) => verdict)) ?? whole.verdict,
    groups,
    groupedMseRatio: finiteOrNull(groups.reduce((total, { mseRatio }) => total + (mseRatio ?? NaN), 0) / groups.length),
    regression: regressionOnEstimates(validation, estimate),
    wald: waldTest(validation, variance, estimate, mse),
    noiseRatio: finiteOrNull(sum(variance) / sum(mse)),
    effectiveAreas: precision.effectiveAreas,
    effectiveAreasFrom: precision.from,
  };
}
