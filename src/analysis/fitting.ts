import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { perHead } from "../models/adjust/per-head.js";
import { harmfulShrinkageNotice } from "../models/area/composite/univariate.js";
import { mixtureSuggestion } from "../models/area/hierarchical/mixture.js";
import { type Diagnostics, diagnose } from "../models/diagnostics/diagnose.js";
import { extrapolationNotices } from "../models/diagnostics/extrapolation.js";
import { residualsOf } from "../models/fit.js";
import { isMomentEstimator, type ModelInput } from "../models/model.js";
import { ignoresVariances, type MethodName, modelOf } from "../models/models.js";
import { indicesWhere } from "../numerics/vectors.js";
import { withoutSmallSampleBias } from "../survey/direct/direct.js";
import { statedOptionsOf } from "./choose-model.js";
import type { ModelRequest } from "./pipeline.js";
import { Analysis } from "./pipeline.js";
import { roundsInput } from "./rounds/rounds-input.js";
import { benchmarkOf } from "./study/benchmark-regions.js";
import { measureOf } from "./study/microdata.js";
import type { Study } from "./study/study.js";
import { hasSeveralModels, type Target } from "./study/targets.js";

/** One target's analysis, with the checks and comparisons that a result shows beside it. */
export interface FittedTarget {
  target: Target;
  analysis: Analysis;
  diagnostics: Diagnostics | null;
  residuals?: Float64Array;
  conditionalMse?: Float64Array;
  /** Univariate shrinkage's estimate, and the share of its MSE that the other components remove. */
  univariate?: { estimate: Float64Array; gain: Float64Array };
  notices: Notice[];
}

function requestOf(study: Study, target: Target, perHeadOf: Float64Array | undefined): ModelRequest {
  const { options, settings } = study;
  return {
    method: options.method,
    settings,
    stated: statedOptionsOf(options),
    resamples: options.mse === "bootstrap" ? (options.resamples ?? 400) : undefined,
    benchmark: benchmarkOf(study, target),
    perHeadOf,
  };
}

function inputOf(study: Study, target: Target, perHeadOf: Float64Array | undefined): ModelInput {
  const { samples, auxiliaries, correlations } = target.jointly;
  if (study.options.method === "direct")
    return { ...study.input, sample: { ...target.sample, estimate: target.direct } };
  const column = withoutSmallSampleBias(target.column);
  return {
    ...study.input,
    column: perHeadOf
      ? { ...column, variance: column.variance.map((value, area) => value / perHeadOf[area] ** 2) }
      : column,
    sample: perHeadOf ? perHead(samples[0], perHeadOf) : samples[0],
    companions: samples.length > 1 ? { samples: samples.slice(1), auxiliaries, correlations } : undefined,
    combination: target.combination,
    microdata: study.microdata && { ...study.microdata, measure: measureOf(target.column) },
  };
}

/** For a total: the populations by which to model it per head, or else why the model takes it as it is. */
function perHeadPlan(
  { options, population, microdata }: Study,
  { column, jointly }: Target,
): { perHeadOf?: Float64Array; notices: Notice[] } {
  const hasParameters = options.mean !== undefined || options.betweenVariance !== undefined;
  if (column.indicator?.overAreas !== "sum" || options.method === "direct" || hasParameters || microdata)
    return { notices: [] };
  const isAlone = jointly.samples.length === 1;
  if (isAlone && population?.every((people) => people > 0)) return { perHeadOf: population, notices: [] };
  const message = `The totals were modelled as they are, which draws large and small areas toward one another. With one component, and a ${mention("population")} above 0 for every area, they are modelled per head.`;
  return { notices: [{ code: "totals-without-population", message }] };
}

function requireUseOfVariances({ options, settings }: Study, input: ModelInput, method: MethodName): void {
  if (options.variances === undefined || !ignoresVariances(method, settings, input.sample.binomial)) return;
  throw new AreawiseError(
    "unsupported-combination",
    `${settings.transform ? mention("transform", settings.transform) : mention("method", method)} works on the counts themselves, so ${mention("variances")} would change nothing. Leave it out.`,
  );
}

/** `ruleUsesVariances` says that a rule will work on the direct estimates, so `variances` counts whatever the model. */
export function fitTarget(study: Study, target: Target, ruleUsesVariances = false): FittedTarget {
  const isDirect = study.options.method === "direct";
  const { perHeadOf, notices: ofTotals } = perHeadPlan(study, target);
  const ofRounds: Notice[] = [];
  const rounds = study.rounds && roundsInput(study, study.rounds, target, perHeadOf, ofRounds);
  const input = { ...inputOf(study, target, perHeadOf), rounds };
  const squared = (area: number): number => (perHeadOf?.[area] ?? 1) ** 2;
  const analysis = new Analysis(input, requestOf(study, target, perHeadOf), target.sample);
  const { method } = analysis.choice;
  if (!ruleUsesVariances) requireUseOfVariances(study, input, method);

  const { fit } = analysis;
  const { model, parameters } = fit.fitted;
  const conditionalMse = isMomentEstimator(model)
    ? model.conditionalMse(parameters, input).map((mse, area) => mse * squared(area))
    : undefined;
  const alone = isMomentEstimator(model) ? model.oneAtATime(parameters, input) : undefined;
  const univariate = alone && {
    estimate: alone.estimate,
    gain: alone.mse.map((mse, area) => 1 - fit.mse[area] / mse),
  };
  const residuals = isDirect ? undefined : residualsOf(fit);
  const checked =
    residuals &&
    diagnose({
      areas: study.loaded.direct.areas,
      sample: perHeadOf ? input.sample : target.sample,
      directVariance: target.directVariance.map((variance, area) => variance / squared(area)),
      fit,
      residuals,
      neighbours: input.neighbours,
    });

  const { prediction } = analysis;
  const couldMix = model.takes.includes("mixture") && !rounds && study.options.effects === undefined;
  const notices = [
    // These are about the sampling variances, which a model of the records does not use.
    ...(input.microdata ? [] : target.notices),
    ...unusedUnitsNotice(input, method),
    ...unusedNeighboursNotice(study, analysis),
    ...ofTotals,
    ...ofRounds,
    ...unsampledNotices(target, isDirect, input.microdata !== undefined),
    ...(isDirect ? [] : extrapolationNotices(input)),
    ...(conditionalMse ? harmfulShrinkageNotice(conditionalMse, target.sample.variance) : []),
    ...(checked?.notices ?? []),
    ...(residuals && couldMix ? mixtureSuggestion(residuals) : []),
    ...impossibleRateNotices(prediction.estimate, target.sample.rateScale),
    ...(target.nonNegative && target.sample.rateScale === undefined ? negativeNotices(prediction.estimate) : []),
  ];
  const named = (notice: Notice): Notice =>
    study.targets.length > 1 && notice.message ? { ...notice, message: `${target.name}: ${notice.message}` } : notice;
  return {
    target,
    analysis,
    diagnostics: checked?.diagnostics ?? null,
    residuals,
    conditionalMse,
    univariate,
    // A joint model says the same for each of its components, and that is shown once.
    notices: [
      ...(hasSeveralModels(study) && !input.companions ? prediction.notices.map(named) : prediction.notices),
      ...notices.map(named),
    ],
  };
}

function unsampledNotices({ direct, sample, column }: Target, isDirect: boolean, usesRecords: boolean): Notice[] {
  const missing = indicesWhere(direct.length, (area) => Number.isNaN(direct[area]));
  if (isDirect) return [{ code: "unsampled", message: "", areas: missing, note: "no direct estimate" }];
  // An open-ended figure is no direct estimate, but a model does use it.
  const none = missing.filter((area) => !Number.isFinite(column.withBounds?.estimate[area]));
  const unusable = indicesWhere(
    direct.length,
    (area) => !usesRecords && Number.isNaN(sample.estimate[area]) && !Number.isNaN(direct[area]),
  );
  const message =
    none.length === 0
      ? ""
      : `${counted(none.length, "area has", "areas have")} no direct estimate and ${none.length === 1 ? "is" : "are"} predicted by the model alone.`;
  return [
    { code: "unsampled", message, areas: none, note: "no direct estimate; predicted by the model" },
    { code: "unsampled", message: "", areas: unusable, note: "predicted by the model" },
  ];
}

function negativeNotices(estimate: Float64Array): Notice[] {
  const areas = indicesWhere(estimate.length, (area) => estimate[area] < 0);
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "estimate is", "estimates are")} negative, although no record's value is. ${mention("transform", "log")} keeps them positive.`;
  return [{ code: "impossible-value", message, areas, note: "not a possible value" }];
}

function impossibleRateNotices(estimate: Float64Array, rateScale: number | undefined): Notice[] {
  const areas =
    rateScale === undefined
      ? []
      : indicesWhere(estimate.length, (area) => estimate[area] < 0 || estimate[area] > rateScale);
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "estimate lies", "estimates lie")} outside 0 to ${rateScale}. ${mention("method", "logit")}, or ${mention("transform")}, keeps rates within their bounds.`;
  return [{ code: "impossible-rate", message, areas, note: "not a possible rate" }];
}

function unusedUnitsNotice({ units }: ModelInput, method: MethodName): Notice[] {
  const model = modelOf(method);
  if (!units || model.takes.includes("units")) return [];
  const message = `The estimates come from ${model.title}, which has no use for ${mention("units")}: its intervals are not those of each area's own units, and may be too short in small areas. ${mention("method", "hierarchical")} uses them.`;
  return [{ code: "units-unused", message }];
}

/** Whoever names a model that never takes neighbours has given them for the check of its residuals. */
function unusedNeighboursNotice({ options }: Study, { input, fit }: Analysis): Notice[] {
  const expectsUse = options.method === "auto" || modelOf(options.method).takes.includes("neighbours");
  if (!options.neighbours || !expectsUse || fit.summary.spatialCorrelation !== undefined) return [];
  const cause = input.rounds
    ? mention("period")
    : input.companions
      ? "several related quantities"
      : "the other options";
  const message = `No model takes ${mention("neighbours")} together with ${cause}, so the neighbours changed no estimate. They were used only to check the residuals.`;
  return [{ code: "neighbours-unused", message }];
}
