import type { MethodChoice } from "../models/choose.js";
import { normalCdf } from "../numerics/normal.js";
import { clamp, finiteOrNull } from "../numerics/vectors.js";
import type { AreaEstimate, ComponentSummary, EstimateSummary } from "./estimate-result.js";
import type { FittedTarget } from "./fitting.js";
import type { Study } from "./study.js";
import { notesOf } from "./warnings.js";

/** One target's rows, in the study's own order of areas. */
export function estimateRows(
  study: Study,
  { target, fit, conditionalMse, univariate, residuals, notices }: FittedTarget,
): AreaEstimate[] {
  const { labels, population, options, loaded } = study;
  const codes = loaded.direct.areas;
  const notes = notesOf([...study.notices, ...notices], new Array<null>(codes.length).fill(null));
  const tail = (100 - options.level) / 200;
  const { rateScale } = target.sample;
  const showsEffective = options.weight !== undefined || options.cluster !== undefined;
  const effective = loaded.direct.columns.find(({ name }) => name === target.name)?.sizes?.effective;
  const bound = (area: number, p: number): number | null => {
    const value = Number.isNaN(fit.mse[area]) ? NaN : fit.predictive.quantile(area, p);
    const estimate = fit.estimate[area];
    // An interval stops at a rate's bounds, unless the estimate itself has passed them.
    return finiteOrNull(
      rateScale === undefined ? value : clamp(value, Math.min(0, estimate), Math.max(rateScale, estimate)),
    );
  };
  return codes.map((code, area) => {
    const row = { area: code } as AreaEstimate;
    if (labels) row.label = labels[area];
    if (study.targets.length > 1) row.component = target.name;
    if (population) row.population = finiteOrNull(population[area]);
    row.n = finiteOrNull(target.respondents?.[area]);
    if (showsEffective) row.effectiveN = finiteOrNull(effective?.[area]);
    row.direct = finiteOrNull(target.direct[area]);
    row.directSe = finiteOrNull(Math.sqrt(target.directVariance[area]));
    row.estimate = finiteOrNull(fit.estimate[area]);
    row.se = finiteOrNull(Math.sqrt(fit.mse[area]));
    row.lower = bound(area, tail);
    row.upper = bound(area, 1 - tail);
    row.shrinkage = finiteOrNull(fit.shrinkage[area]);
    if (conditionalMse) row.conditionalSe = finiteOrNull(Math.sqrt(conditionalMse[area]));
    if (univariate) {
      row.univariateEstimate = finiteOrNull(univariate.estimate[area]);
      row.gain = finiteOrNull(univariate.gain[area]);
    }
    if (residuals) row.residual = finiteOrNull(residuals[area]);
    row.note = notes[area];
    return row;
  });
}

export function estimateSummary(
  study: Study,
  { method, reason }: MethodChoice,
  fitted: readonly FittedTarget[],
): EstimateSummary {
  const [{ target, fit, diagnostics }] = fitted;
  const { parameters } = fit;
  const { logLikelihood = NaN, parameterCount = NaN, betweenMatrix, support } = parameters;
  const sampledAreas = target.sample.estimate.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
  const { rateScale } = study.input.sample;
  const { names } = study;
  const entry = (k: number, l: number): number => betweenMatrix?.[k * names.length + l] ?? NaN;
  return {
    method,
    methodReason: reason,
    fit: parameters.fit ?? null,
    areas: fit.estimate.length,
    sampledAreas,
    unit: rateScale === undefined ? null : rateScale === 100 ? "percent" : "proportion",
    mean: finiteOrNull(parameters.mean),
    betweenVariance: finiteOrNull(parameters.betweenVariance),
    explained: finiteOrNull(parameters.explained),
    spatialCorrelation: finiteOrNull(parameters.spatialCorrelation),
    coefficients: (parameters.coefficients ?? []).map(({ name, estimate, se }) => ({
      name,
      estimate,
      se: finiteOrNull(se),
      pValue: finiteOrNull(2 * normalCdf(-Math.abs(estimate / se))),
    })),
    logLikelihood: finiteOrNull(logLikelihood),
    aic: finiteOrNull(2 * parameterCount - 2 * logLikelihood),
    bic: finiteOrNull(Math.log(sampledAreas) * parameterCount - 2 * logLikelihood),
    diagnostics,
    ...(fitted.length > 1 && { components: fitted.map(componentSummary) }),
    ...(betweenMatrix && {
      correlations: {
        names,
        matrix: names.map((_, k) =>
          names.map((_, l) => finiteOrNull(clamp(entry(k, l) / Math.sqrt(entry(k, k) * entry(l, l)), -1, 1))),
        ),
      },
    }),
    ...(support && { support }),
  };
}

function componentSummary({ target, fit: { parameters }, diagnostics }: FittedTarget): ComponentSummary {
  return {
    name: target.name,
    mean: finiteOrNull(parameters.mean),
    betweenVariance: finiteOrNull(parameters.betweenVariance),
    diagnostics,
  };
}
