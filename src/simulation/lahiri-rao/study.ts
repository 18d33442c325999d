import type { Notice } from "../../messages/notices.js";
import { createRandom } from "../../numerics/random.js";
import { finiteOrNull } from "../../numerics/vectors.js";
import { precisionOf } from "../../validation/assess.js";
import { MEASURES, type MeasureName, measuresOf } from "../../validation/statistics/measures.js";
import {
  DEFAULT_CRITERIA,
  hasFailed,
  reachVerdict,
  VERDICTS,
  type Verdict,
} from "../../validation/statistics/verdict.js";
import { Running } from "../scoring/running.js";
import {
  againstTruth,
  drawPopulation,
  drawValidation,
  LOCAL_VARIANCE,
  type PopulationNumber,
  VALIDATION_AREAS,
} from "./populations.js";

export const LAHIRI_RAO_SCENARIOS = ["lahiri-rao-1", "lahiri-rao-2", "lahiri-rao-3", "lahiri-rao-4"] as const;
export type LahiriRaoScenario = (typeof LAHIRI_RAO_SCENARIOS)[number];

/** An area of a Lahiri–Rao population, with its main survey and its Fay–Herriot estimate. */
export interface LahiriRaoArea {
  /** The area's code, as text. */
  area: string;
  /** The area's group, from 1, which is as good as unsampled, to 5, which is sampled most heavily. */
  group: number;
  /** The area's true value. */
  truth: number;
  /** The direct estimate from the main survey. */
  direct: number;
  /** The standard error of `direct`. */
  directSe: number;
  /** The Fay–Herriot estimate. */
  estimate: number;
  /** The root mean squared error of `estimate`. */
  se: number;
  /** The weight that the model takes off the direct estimate. */
  shrinkage: number;
}

/** One of the five measures: what it truly is, and what validation samples make of it. */
export interface SimulatedMeasure {
  /** The measure's name. */
  measure: MeasureName;
  /** Its value over all the unsampled areas, against their true values. */
  truth: number;
  /** Its value in the first validation sample. */
  firstSample: number;
  /** Its mean over the validation samples. */
  mean: number;
  /** The Monte Carlo error of `mean`. */
  meanSe: number | null;
  /** Its standard deviation over the validation samples. */
  sd: number | null;
  /** Its least value in any validation sample. */
  least: number;
  /** Its greatest value in any validation sample. */
  greatest: number;
}

/** The design of a simulated validation, and its verdicts. */
export interface ValidationSimulationSummary {
  /** The population that was drawn. */
  scenario: LahiriRaoScenario;
  /** How many validation samples were drawn. */
  replications: number;
  /** How many areas the main survey leaves as good as unsampled. */
  unsampledAreas: number;
  /** How many of those each validation sample covers. */
  validationAreas: number;
  /** The sampling variance of each local sample. */
  localVariance: number;
  /** The areas' mean, as the model fitted it. */
  mean: number;
  /** The between-area variance, as the model fitted it. */
  betweenVariance: number;
  /** How often each verdict was reached. */
  verdicts: {
    /** One of the verdicts of `validate`. */
    verdict: Verdict;
    /** The share of validation samples that end in it. */
    share: number;
  }[];
  /** The share of validation samples that end in any failure. */
  failed: number;
}

export interface ValidationSimulation {
  /** The population's areas. */
  areas: LahiriRaoArea[];
  /** One row for each of the five measures. */
  results: SimulatedMeasure[];
  /** The design, and how often each verdict was reached. */
  summary: ValidationSimulationSummary;
  notices: Notice[];
}

/** One population and main survey, validated again and again (Dorfman 2018, section 3.3.3). */
export function simulateValidation({
  scenario,
  seed,
  replications = 500,
}: {
  scenario: LahiriRaoScenario;
  seed: number;
  replications?: number;
}): ValidationSimulation {
  const number = (LAHIRI_RAO_SCENARIOS.indexOf(scenario) + 1) as PopulationNumber;
  const population = drawPopulation(number, createRandom(seed));
  const { fit, group, truth, direct, variance } = population;
  const precision = precisionOf(fit, undefined);
  const tallies = MEASURES.map(() => ({ first: NaN, running: new Running(), least: Infinity, greatest: -Infinity }));
  const counts = VERDICTS.map(() => 0);
  for (let run = 1; run <= replications; run++) {
    const pairs = drawValidation(population, createRandom(seed, run));
    const measures = measuresOf(pairs);
    counts[VERDICTS.indexOf(reachVerdict(pairs, precision, DEFAULT_CRITERIA).verdict)]++;
    tallies.forEach((tally, k) => {
      const { value } = measures[MEASURES[k]];
      if (run === 1) tally.first = value;
      tally.running.add(value);
      tally.least = Math.min(tally.least, value);
      tally.greatest = Math.max(tally.greatest, value);
    });
  }
  const hidden = measuresOf(againstTruth(population));
  return {
    areas: group.map((one, area) => ({
      area: String(area + 1),
      group: one,
      truth: truth[area],
      direct: direct[area],
      directSe: Math.sqrt(variance[area]),
      estimate: fit.estimate[area],
      se: Math.sqrt(fit.mse[area]),
      shrinkage: fit.shrinkage[area],
    })),
    results: tallies.map(({ first, running, least, greatest }, k) => ({
      measure: MEASURES[k],
      truth: hidden[MEASURES[k]].value,
      firstSample: first,
      mean: running.mean,
      meanSe: finiteOrNull(running.se),
      sd: finiteOrNull(running.sd),
      least,
      greatest,
    })),
    summary: {
      scenario,
      replications,
      unsampledAreas: population.unsampled.length,
      validationAreas: VALIDATION_AREAS,
      localVariance: LOCAL_VARIANCE,
      mean: fit.summary.mean,
      betweenVariance: fit.summary.betweenVariance,
      verdicts: VERDICTS.map((verdict, k) => ({ verdict, share: counts[k] / replications })),
      failed: counts.reduce((total, count, k) => total + (hasFailed(VERDICTS[k]) ? count : 0), 0) / replications,
    },
    notices: [...fit.notices, ...(number === 4 ? [NEAR_ZERO] : [])],
  };
}

const NEAR_ZERO: Notice = {
  code: "values-near-zero",
  message: "Many true values in this population lie near 0, so the two relative measures mean nothing.",
};
