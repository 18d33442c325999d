import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { harmfulShrinkageNotice } from "../models/area/composite/univariate.js";
import { type Diagnostics, diagnose } from "../models/diagnostics/diagnose.js";
import { residualsOf } from "../models/fit.js";
import { isMomentEstimator } from "../models/model.js";
import { ignoresVariances, type MethodName } from "../models/models.js";
import { indicesWhere } from "../numerics/vectors.js";
import type { ModelRequest } from "./pipeline.js";
import { Analysis } from "./pipeline.js";
import { benchmarkRegions } from "./study/benchmark-regions.js";
import type { Study } from "./study/study.js";
import type { Target } from "./study/targets.js";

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

function requestOf(study: Study, target: Target): ModelRequest {
  const { options, settings, population } = study;
  return {
    method: options.method,
    settings,
    stated: { variances: options.variances !== undefined, neighbours: options.neighbours !== undefined },
    resamples: options.mse === "bootstrap" ? (options.resamples ?? 400) : undefined,
    benchmark:
      options.benchmark !== undefined && population
        ? {
            regions: benchmarkRegions(study, target),
            population,
            method: options.benchmarkMethod ?? "ratio",
            rateScale: target.sample.rateScale,
          }
        : undefined,
  };
}

function requireUseOfVariances({ options, input, settings }: Study, method: MethodName): void {
  if (options.variances === undefined || !ignoresVariances(method, settings, input.sample.binomial)) return;
  throw new AreawiseError(
    "unsupported-combination",
    `${settings.transform ? mention("transform", settings.transform) : mention("method", method)} works on the counts themselves, so ${mention("variances")} would change nothing. Leave it out.`,
  );
}

/** `ruleUsesVariances` says that a rule will work on the direct estimates, so `variances` counts whatever the model. */
export function fitTarget(study: Study, target: Target, ruleUsesVariances = false): FittedTarget {
  const isDirect = study.options.method === "direct";
  const input = isDirect
    ? { ...study.input, sample: { ...target.sample, estimate: target.direct } }
    : { ...study.input, combination: target.combination };
  const analysis = new Analysis(input, requestOf(study, target), target.sample);
  const { method } = analysis.choice;
  if (!ruleUsesVariances) requireUseOfVariances(study, method);

  const { fit } = analysis;
  const { model, parameters } = fit.fitted;
  const conditionalMse = isMomentEstimator(model) ? model.conditionalMse(parameters, input) : undefined;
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
      sample: target.sample,
      directVariance: target.directVariance,
      fit,
      residuals,
      neighbours: input.neighbours,
    });

  const { prediction } = analysis;
  const notices = [
    ...target.notices,
    ...unsampledNotices(target, isDirect),
    ...(conditionalMse ? harmfulShrinkageNotice(conditionalMse, target.sample.variance) : []),
    ...(checked?.notices ?? []),
    ...impossibleRateNotices(prediction.estimate, target.sample.rateScale),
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
    notices: [...prediction.notices, ...notices.map(named)],
  };
}

function unsampledNotices({ direct, sample }: Target, isDirect: boolean): Notice[] {
  const none = indicesWhere(direct.length, (area) => Number.isNaN(direct[area]));
  if (isDirect) return [{ code: "unsampled", message: "", areas: none, note: "no direct estimate" }];
  const unusable = indicesWhere(
    direct.length,
    (area) => Number.isNaN(sample.estimate[area]) && !Number.isNaN(direct[area]),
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

function impossibleRateNotices(estimate: Float64Array, rateScale: number | undefined): Notice[] {
  const areas =
    rateScale === undefined
      ? []
      : indicesWhere(estimate.length, (area) => estimate[area] < 0 || estimate[area] > rateScale);
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "estimate lies", "estimates lie")} outside 0 to ${rateScale}. ${mention("method", "logit")}, or ${mention("transform")}, keeps rates within their bounds.`;
  return [{ code: "impossible-rate", message, areas, note: "not a possible rate" }];
}
