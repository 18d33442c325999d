import { ErrorTests, type TestResults } from "./error-tests.js";
import { differences, type Pairs } from "./pairs.js";
import type { FitPrecision } from "./shared-error.js";

export const VERDICTS = ["passed", "inconclusive", "biased", "understated-error", "biased-and-understated"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** The error rates that a verdict must keep to, and the fault that it must detect. All are fractions. */
export interface Criteria {
  /** The chance of failing estimates whose model is right. */
  falseAlarm: number;
  /** How much less often than 95% the 95% intervals must cover for that to matter. */
  shortfall: number;
  /** Estimates with that shortfall are denied a pass at least this often. */
  power: number;
}

export const DEFAULT_CRITERIA: Criteria = { falseAlarm: 0.05, shortfall: 0.15, power: 0.9 };

/** The tests rest on averages, so a failure and a pass each need a least number of areas. */
export const LEAST_AREAS_TO_FAIL = 5;
export const LEAST_AREAS_TO_PASS = 10;

/** A sample with less power than this would more likely miss the shortfall than find it, so it gives no pass. */
const LEAST_POWER_TO_PASS = 0.5;

export interface TestedVerdict {
  verdict: Verdict;
  /** Undefined with too few areas. */
  findings?: TestResults;
  power: number;
}

export function reachVerdict(
  pairs: Pairs,
  precision: FitPrecision,
  { falseAlarm, shortfall, power }: Criteria,
): TestedVerdict {
  const areas = pairs.estimate.length;
  if (areas < LEAST_AREAS_TO_FAIL) return { verdict: "inconclusive", power: 0 };
  const tests = new ErrorTests(pairs, pairs.variance, precision, shortfall);
  const findings = tests.run(differences(pairs));
  const level = levelOfEachTest(falseAlarm);
  const attained = tests.power(level);
  const isRuledOut =
    findings.shortfallPValue <= 1 - power && attained >= LEAST_POWER_TO_PASS && areas >= LEAST_AREAS_TO_PASS;
  const failure = failureOf(findings.biasPValue < level, findings.scatterPValue < level);
  return { verdict: failure ?? (isRuledOut ? "passed" : "inconclusive"), findings, power: attained };
}

export function levelOfEachTest(falseAlarm: number): number {
  return falseAlarm / 2;
}

/** With groups, the whole sample keeps half of the chance of a false alarm, and the groups share the rest. */
export function falseAlarmOfWhole(falseAlarm: number, hasGroups: boolean): number {
  return hasGroups ? falseAlarm / 2 : falseAlarm;
}

export const isBiased = (verdict: Verdict): boolean => verdict === "biased" || verdict === "biased-and-understated";
export const isUnderstated = (verdict: Verdict): boolean =>
  verdict === "understated-error" || verdict === "biased-and-understated";
export const hasFailed = (verdict: Verdict): boolean => isBiased(verdict) || isUnderstated(verdict);

/** Every fault that any of the verdicts found, if there is one. */
export function failureAmong(verdicts: readonly Verdict[]): Verdict | undefined {
  return failureOf(verdicts.some(isBiased), verdicts.some(isUnderstated));
}

function failureOf(biased: boolean, understated: boolean): Verdict | undefined {
  if (biased) return understated ? "biased-and-understated" : "biased";
  return understated ? "understated-error" : undefined;
}
