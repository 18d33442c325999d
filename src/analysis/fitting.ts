import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { ASKED_FOR, counted, type Notice } from "../messages/notices.js";
import { benchmarked } from "../models/adjust/benchmark.js";
import { bootstrapped } from "../models/adjust/bootstrap.js";
import { harmfulShrinkageNotice } from "../models/area/composite/univariate.js";
import { type Diagnostics, diagnose } from "../models/diagnostics/diagnose.js";
import type { Fit, ModelInput } from "../models/model.js";
import { type MethodName, models, requireSupport } from "../models/models.js";
import { indicesWhere } from "../numerics/vectors.js";
import { chooseMethod, type MethodChoice } from "./choose-model.js";
import { benchmarkRegions } from "./study/benchmark-regions.js";
import type { Study } from "./study/study.js";
import type { Target } from "./study/targets.js";

export interface FittedTarget {
  target: Target;
  input: ModelInput;
  fit: Fit;
  diagnostics: Diagnostics | null;
  residuals?: Float64Array;
  conditionalMse?: Float64Array;
  /** Univariate shrinkage's estimate, and the share of its MSE that the other components remove. */
  univariate?: { estimate: Float64Array; gain: Float64Array };
  notices: Notice[];
}

/** `ruleUsesVariances`: a decision rule will work on the direct estimates, so `variances` counts whatever the model. */
export function methodFor({ options, input, settings }: Study, ruleUsesVariances = false): MethodChoice {
  const wishes = { variances: options.variances !== undefined, neighbours: options.neighbours !== undefined };
  const choice =
    options.method === "auto" ? chooseMethod(input, settings, wishes) : { method: options.method, reason: ASKED_FOR };
  requireSupport(choice.method, input, settings);
  const worksOnCounts =
    input.sample.binomial && (settings.transform !== undefined || !NORMAL_METHODS.includes(choice.method));
  if (wishes.variances && worksOnCounts && !ruleUsesVariances) {
    throw new AreawiseError(
      "unsupported-combination",
      `${settings.transform ? mention("transform", settings.transform) : mention("method", choice.method)} works on the counts themselves, so ${mention("variances")} would change nothing. Leave it out.`,
    );
  }
  return choice;
}

const NORMAL_METHODS: readonly MethodName[] = ["direct", "composite", "fay-herriot", "spatial"];

export function fitTarget(study: Study, method: MethodName, target: Target): FittedTarget {
  const { options, settings } = study;
  const model = models[method];
  const isDirect = method === "direct";
  const input = isDirect
    ? { ...study.input, sample: { ...target.sample, estimate: target.direct } }
    : { ...study.input, combination: target.combination };
  const plain = model.fit(input, settings);
  const conditionalMse = plain.conditionalMse?.();
  const alone = plain.univariate?.();
  const univariate = alone && {
    estimate: alone.estimate,
    gain: alone.mse.map((mse, area) => 1 - plain.mse[area] / mse),
  };
  const residuals = isDirect ? undefined : plain.residuals();
  const checked =
    residuals &&
    diagnose({
      areas: study.loaded.direct.areas,
      sample: target.sample,
      directVariance: target.directVariance,
      fit: plain,
      residuals,
      neighbours: input.neighbours,
    });
  const corrected =
    options.mse === "bootstrap" ? bootstrapped(model, input, settings, plain, options.resamples ?? 400) : plain;
  const { population } = study;
  const fit =
    options.benchmark !== undefined && population
      ? benchmarked(corrected, {
          regions: benchmarkRegions(study, target),
          population,
          method: options.benchmarkMethod ?? "ratio",
          rateScale: target.sample.rateScale,
        })
      : corrected;
  const notices = [
    ...target.notices,
    ...unsampledNotices(target, isDirect),
    ...(conditionalMse ? harmfulShrinkageNotice(conditionalMse, target.sample.variance) : []),
    ...(checked?.notices ?? []),
    ...impossibleRateNotices(fit.estimate, target.sample.rateScale),
  ];
  const named = (notice: Notice): Notice =>
    study.targets.length > 1 && notice.message ? { ...notice, message: `${target.name}: ${notice.message}` } : notice;
  return {
    target,
    input,
    fit,
    diagnostics: checked?.diagnostics ?? null,
    residuals,
    conditionalMse,
    univariate,
    notices: [...fit.notices, ...notices.map(named)],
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
