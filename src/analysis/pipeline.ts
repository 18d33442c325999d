import { ASKED_FOR } from "../messages/notices.js";
import type { BenchmarkSettings } from "../models/adjust/benchmark.js";
import { benchmarked } from "../models/adjust/benchmark.js";
import { bootstrapped } from "../models/adjust/bootstrap.js";
import { inTotal } from "../models/adjust/per-head.js";
import { allComponents, combinationOf, knownMoments } from "../models/area/composite/model.js";
import { compositeMoments } from "../models/area/composite/moments.js";
import { usableMatrixMoments } from "../models/area/composite/multivariate.js";
import type { Fit } from "../models/fit.js";
import { fitAndPredict } from "../models/fit.js";
import type { ModelInput, ModelSettings, Prediction } from "../models/model.js";
import type { MethodName } from "../models/models.js";
import { modelOf, requireSupport } from "../models/models.js";
import type { Evidence, MultivariateEvidence } from "../policy/evidence.js";
import { type Dependence, rounded } from "../predictive/joint.js";
import type { Predictive } from "../predictive/predictive.js";
import type { Sample } from "../survey/direct/sample.js";
import type { MethodChoice, StatedOptions } from "./choose-model.js";
import { chooseMethod } from "./choose-model.js";

/** How the areas are to be estimated. It is plain data. */
export interface ModelRequest {
  method: MethodName | "auto";
  settings: ModelSettings;
  stated: StatedOptions;
  /** The number of bootstrap samples, if the errors are to be corrected by them. */
  resamples?: number;
  benchmark?: BenchmarkSettings;
  /** The populations, if the model's sample is of totals per head. The prediction is then of the totals themselves. */
  perHeadOf?: Float64Array;
}

/**
 * The one pipeline from a sample to the evidence that rules decide on: choose a model, fit it, and adjust its
 * predictions. `estimate`, `decide`, the page, `simulate` and `plan` all go through it. Each step is taken once, and
 * only when something needs it, so a simulation of the policy rule does not pay for a model that it never consults.
 */
export class Analysis {
  readonly input: ModelInput;
  private readonly request: ModelRequest;
  private readonly own: Sample;
  private chosen: MethodChoice | undefined;
  private fitted: Fit | undefined;
  private adjusted: Prediction | undefined;
  private gathered: Evidence | undefined;

  /** `own` is the sample of what is being estimated, where that is not the model's main sample. */
  constructor(input: ModelInput, request: ModelRequest, own: Sample = input.sample) {
    this.input = input;
    this.request = request;
    this.own = own;
  }

  get choice(): MethodChoice {
    this.chosen ??= chooseModel(this.input, this.request);
    return this.chosen;
  }

  /** The model as it was fitted, before any adjustment. */
  get fit(): Fit {
    this.fitted ??= fitAndPredict(modelOf(this.choice.method, this.input), this.input, this.request.settings);
    return this.fitted;
  }

  get prediction(): Prediction {
    if (this.adjusted) return this.adjusted;
    const { fit } = this;
    const { resamples, benchmark, perHeadOf } = this.request;
    const corrected = resamples === undefined ? fit : bootstrapped(fit.fitted, fit, resamples);
    const whole = perHeadOf ? inTotal(corrected, perHeadOf) : corrected;
    this.adjusted = benchmark ? benchmarked(whole, benchmark, this.own.variance) : whole;
    return this.adjusted;
  }

  get evidence(): Evidence {
    this.gathered ??= new DeferredEvidence(this, withUnasked(this.own, this.input), this.request.settings);
    return this.gathered;
  }
}

function withUnasked(sample: Sample, { units, column }: ModelInput): Sample {
  const asked = column?.sizes?.respondents;
  return units && asked ? { ...sample, unasked: units.map((all, area) => 1 - (asked[area] / all || 0)) } : sample;
}

export function chooseModel(input: ModelInput, { method, settings, stated }: ModelRequest): MethodChoice {
  const choice = method === "auto" ? chooseMethod(input, settings, stated) : { method, reason: ASKED_FOR };
  requireSupport(choice.method, input, settings);
  return choice;
}

/** Evidence whose parts are worked out when a rule first reads them. */
class DeferredEvidence implements Evidence {
  readonly sample: Sample;
  private readonly analysis: Analysis;
  private readonly settings: ModelSettings;
  private national: Pick<Evidence, "mean" | "betweenVariance"> | undefined;
  private joint: MultivariateEvidence | undefined;

  constructor(analysis: Analysis, sample: Sample, settings: ModelSettings) {
    this.analysis = analysis;
    this.sample = sample;
    this.settings = settings;
  }

  get estimate(): Float64Array {
    return this.analysis.prediction.estimate;
  }

  get predictive(): Predictive {
    return this.analysis.prediction.predictive;
  }

  get dependence(): Dependence | undefined {
    return this.analysis.prediction.dependence;
  }

  get mean(): number {
    return this.moments().mean;
  }

  get betweenVariance(): number {
    return this.moments().betweenVariance;
  }

  get multivariate(): MultivariateEvidence | undefined {
    const { input } = this.analysis;
    if (this.joint || !input.companions) return this.joint;
    const components = allComponents(input);
    const { mean, between } = usableMatrixMoments(components, this.settings);
    this.joint = { components, mean, between, combination: combinationOf(input) };
    return this.joint;
  }

  private moments(): Pick<Evidence, "mean" | "betweenVariance"> {
    this.national ??= this.analysis.input.companions
      ? this.analysis.prediction.summary
      : compositeMoments(this.sample, knownMoments(this.settings));
    return this.national;
  }
}

/** The evidence with every part worked out, so that it can be kept without the sample's model. */
export function settled(evidence: Evidence): Evidence {
  const { estimate, predictive, dependence, sample, mean, betweenVariance, multivariate } = evidence;
  return {
    estimate,
    predictive,
    ...(dependence && { dependence: rounded(dependence) }),
    sample,
    mean,
    betweenVariance,
    ...(multivariate && { multivariate }),
  };
}
