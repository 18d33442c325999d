import { dot } from "../../numerics/dense.js";
import { sum } from "../../numerics/vectors.js";
import { unitOf } from "../../survey/direct/sample.js";
import { type Experiment, needOf } from "../experiment.js";
import { trueNeed } from "../funding.js";
import type { Setting } from "../setting.js";
import type { CountrySummary, TrueArea } from "./result.js";

/** In the setting's own order of areas. */
export function trueAreas({ source, labels }: Setting, experiment: Experiment): TrueArea[] {
  const { country, threshold } = experiment;
  const need = needOf(experiment);
  return source.loaded.direct.areas.map((code, area) => ({
    area: code,
    ...(labels && { label: labels[area] }),
    population: country.population[area],
    truth: country.truth[area],
    threshold: threshold[area],
    inNeed: need[area] === 1,
  }));
}

export function countrySummary(setting: Setting, experiment: Experiment, scenario: string | undefined): CountrySummary {
  const { truth, population, rateScale } = experiment.country;
  const need = needOf(experiment);
  const mean = sum(truth) / truth.length;
  return {
    source: setting.source.kind,
    scenario: scenario ?? null,
    unit: unitOf(rateScale),
    areas: truth.length,
    mean,
    betweenVariance: sum(truth.map((value) => (value - mean) ** 2)) / truth.length,
    direction: experiment.direction,
    threshold: setting.threshold ?? null,
    areasInNeed: sum(need),
    people: setting.hasPopulation ? sum(population) : null,
    peopleInNeed: setting.hasPopulation ? dot(population, Float64Array.from(need)) : null,
    trueNeed: trueNeed(experiment, need),
  };
}
