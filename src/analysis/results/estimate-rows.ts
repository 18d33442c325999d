import { normalCdf } from "../../numerics/normal.js";
import { clamp, finiteOrNull } from "../../numerics/vectors.js";
import { ranksOf } from "../../predictive/ranks/ranks.js";
import { unitOf } from "../../survey/direct/sample.js";
import { isRelative, linesOf, SIDES } from "../../survey/indicators/line.js";
import type { FittedTarget } from "../fitting.js";
import { changeOf, NO_CHANGE, roundsSummary } from "../rounds/period-rows.js";
import type { Study } from "../study/study.js";
import { subjectOf } from "../study/subject.js";
import { greatestOf, hasSeveralModels, type Target } from "../study/targets.js";
import { notesOf } from "../warnings.js";
import type { AreaEstimate, ComponentModel, ComponentSummary, EstimateSummary } from "./estimate-result.js";
import { intervalEnds } from "./intervals.js";

/** One target's rows, in the study's own order of areas. */
export function estimateRows(study: Study, fitted: FittedTarget): AreaEstimate[] {
  const { target, conditionalMse, univariate, residuals, notices } = fitted;
  const { prediction } = fitted.analysis;
  const { labels, population, options, loaded } = study;
  const codes = loaded.direct.areas;
  const notes = notesOf([...study.notices, ...notices], new Array<null>(codes.length).fill(null));
  const tail = (100 - options.level) / 200;
  const showsEffective = (options.weight ?? options.cluster ?? options.persons) !== undefined;
  const effective = loaded.direct.columns.find(({ name }) => name === target.name)?.sizes?.effective;
  const [lower, upper] = [tail, 1 - tail].map((p) => intervalEnds(prediction, p, greatestOf(target)));
  const ranks = ranksOf(prediction.predictive, prediction.dependence, {
    areas: codes.length,
    tail,
    seed: options.seed,
  });
  // Copying a row that has all its fields is several times faster than adding them one by one.
  const blank: AreaEstimate = {
    area: "",
    ...(labels && { label: null }),
    ...(study.targets.length > 1 && { component: target.name }),
    ...(population && { population: null }),
    n: null,
    ...(showsEffective && { effectiveN: null }),
    direct: null,
    directSe: null,
    estimate: null,
    se: null,
    lower: null,
    upper: null,
    rank: null,
    rankLower: null,
    rankUpper: null,
    ...(study.rounds && NO_CHANGE),
    shrinkage: null,
    ...(prediction.apart && { standsApart: null }),
    ...(conditionalMse && { conditionalSe: null }),
    ...(univariate && { univariateEstimate: null, gain: null }),
    ...(residuals && { residual: null }),
    note: null,
  };
  const { estimate, mse, shrinkage } = prediction;
  return codes.map((code, area) => {
    const row = { ...blank };
    row.area = code;
    if (labels) row.label = labels[area];
    if (population) row.population = finiteOrNull(population[area]);
    row.n = finiteOrNull(target.respondents?.[area]);
    if (showsEffective) row.effectiveN = finiteOrNull(effective?.[area]);
    row.direct = finiteOrNull(target.direct[area]);
    row.directSe = finiteOrNull(Math.sqrt(target.directVariance[area]));
    row.estimate = finiteOrNull(estimate[area]);
    row.se = finiteOrNull(Math.sqrt(mse[area]));
    row.lower = finiteOrNull(lower[area]);
    row.upper = finiteOrNull(upper[area]);
    row.rank = finiteOrNull(ranks.rank[area]);
    row.rankLower = finiteOrNull(ranks.lower[area]);
    row.rankUpper = finiteOrNull(ranks.upper[area]);
    if (study.rounds) Object.assign(row, changeOf(fitted, area, tail));
    if (prediction.apart) row.standsApart = finiteOrNull(prediction.apart[area]);
    row.shrinkage = finiteOrNull(shrinkage[area]);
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

export function estimateSummary(study: Study, fitted: readonly FittedTarget[]): EstimateSummary {
  const [{ target, analysis, diagnostics }] = fitted;
  const { method, reason } = analysis.choice;
  const { summary, estimate } = analysis.prediction;
  const { logLikelihood = NaN, parameterCount = NaN, betweenMatrix, support, unitLevel } = summary;
  const sampledAreas = (unitLevel ? target.direct : target.sample.estimate).reduce(
    (count, value) => count + Number(!Number.isNaN(value)),
    0,
  );
  const sampledCells = analysis.input.rounds?.cells.sample.estimate.filter(Number.isFinite);
  const { names, samples } = target.jointly;
  const [{ rateScale }] = samples;
  const entry = (k: number, l: number): number => betweenMatrix?.[k * names.length + l] ?? NaN;
  return {
    subject: subjectOf(study.options, study.heading, target),
    method,
    methodReason: reason,
    assumptions: summary.assumptions ?? null,
    scale: summary.scale ?? "identity",
    fit: summary.fit ?? null,
    areas: estimate.length,
    sampledAreas,
    unit: unitOf(rateScale),
    mean: finiteOrNull(summary.mean),
    betweenVariance: finiteOrNull(summary.betweenVariance),
    explained: finiteOrNull(summary.explained),
    spatialCorrelation: finiteOrNull(summary.spatialCorrelation),
    coefficients: (summary.coefficients ?? []).map(({ name, estimate, se }) => ({
      name,
      estimate,
      se: finiteOrNull(se),
      pValue: finiteOrNull(2 * normalCdf(-Math.abs(estimate / se))),
    })),
    logLikelihood: finiteOrNull(logLikelihood),
    aic: finiteOrNull(2 * parameterCount - 2 * logLikelihood),
    bic: finiteOrNull(
      Math.log(unitLevel?.records ?? sampledCells?.length ?? sampledAreas) * parameterCount - 2 * logLikelihood,
    ),
    diagnostics,
    ...indicatorSummary(study, target),
    ...roundsSummary(study, fitted[0]),
    ...(fitted.length > 1 && { components: fitted.map((one) => componentSummary(study, one)) }),
    ...(betweenMatrix && {
      correlations: {
        names,
        matrix: names.map((_, k) =>
          names.map((_, l) => finiteOrNull(clamp(entry(k, l) / Math.sqrt(entry(k, k) * entry(l, l)), -1, 1))),
        ),
      },
    }),
    ...(unitLevel && { withinVariance: finiteOrNull(summary.withinVariance), unitLevel }),
    ...(support && { support }),
  };
}

/** What was measured, where the user named it, and any line that was a share of the median. */
function indicatorSummary(
  { options }: Study,
  { column }: Target,
): Pick<ComponentSummary, "indicator" | "below" | "above"> {
  const found = SIDES.filter((side) => isRelative(linesOf(options)[side]) && column.lines);
  return {
    ...(options.indicator && { indicator: column.indicator?.title }),
    ...Object.fromEntries(found.map((side) => [side, column.lines?.[side]])),
  };
}

function componentSummary(study: Study, fitted: FittedTarget): ComponentSummary {
  const { target, analysis, diagnostics } = fitted;
  const { summary } = analysis.prediction;
  return {
    name: target.name,
    subject: subjectOf(study.options, study.heading, target),
    mean: finiteOrNull(summary.mean),
    betweenVariance: finiteOrNull(summary.betweenVariance),
    diagnostics,
    ...indicatorSummary(study, target),
    ...(hasSeveralModels(study) && { model: ownModel(estimateSummary(study, [fitted])) }),
  };
}

function ownModel({
  subject,
  mean,
  betweenVariance,
  diagnostics,
  indicator,
  below,
  above,
  support,
  ...model
}: EstimateSummary): ComponentModel {
  return model;
}
