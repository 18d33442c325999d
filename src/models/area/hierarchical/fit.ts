import type { Notice } from "../../../messages/notices.js";
import type { Peak } from "../../../numerics/posterior-grid.js";
import { findPeak, posteriorGrid, spreadAt } from "../../../numerics/posterior-grid.js";
import { tabledExp } from "../../../numerics/tabled.js";
import { pick, sum, zeros } from "../../../numerics/vectors.js";
import { basisOf, pickRows, requireAreas } from "../../design.js";
import { METHOD_TITLES } from "../../methods.js";
import type { ModelInput, ModelSettings } from "../../model.js";
import { requireVaryingRates } from "../logit/model.js";
import { sampledAreas } from "../normal-sample.js";
import { type Calibration, calibrated, calibrationOf, noiseVariance } from "./calibration.js";
import { withBestTerms } from "./choose-terms.js";
import { Likelihood } from "./likelihood.js";
import type { Measurement, Scale } from "./measurement.js";
import { measurementOf } from "./measurement.js";
import { MIXTURE_PRIORS, type Mixture, mixtureAt } from "./mixture.js";
import type { Observations } from "./observations.js";
import { observationsOf } from "./observations.js";
import type { Conditional, SampledRegression, Sites } from "./propagation.js";
import { firstSites, propagate } from "./propagation.js";
import type { Term } from "./regressors.js";
import { regressorsOf, termsOf } from "./regressors.js";

export const HIERARCHICAL = METHOD_TITLES.hierarchical;

/** One value of the variance parameters, with its posterior weight and the posterior of the coefficients given it. */
export interface ParameterPoint extends Pick<Conditional, "coefficients" | "covariance" | "sites"> {
  weight: number;
  score: Float64Array;
  /** An area's effect has the standard deviation sd × (its size over the typical size)^sizePower. */
  sd: number;
  sizePower: number;
  mixture?: Mixture;
}

type Spread = Pick<ParameterPoint, "sd" | "sizePower" | "mixture">;

export interface HierarchicalParameters {
  measurement: Measurement;
  terms: Term[];
  points: ParameterPoint[];
  /** The direct estimates that the points' sites stand for, so that a prediction does not count them twice. */
  seen: Float64Array;
  /** With noisy covariates: how to find their true values, and the coefficients that turn their errors into those of η. */
  noise?: { calibration: Calibration; coefficients: Float64Array };
  notices: Notice[];
}

/** The power by which the effects' spread falls with size has a normal prior. */
export const SIZE_POWER = { mean: -0.15, sd: 0.15 };

/** The prior of the effects' standard deviation σ is σ·exp(−2σ/s), with this s (Chung and others 2013). */
const SD_SCALE: Record<Scale, number> = { logit: 1, identity: 0.5, log: 0.5 };

/** The slopes and the variance that noisy covariates add depend on each other, and settle within this many rounds. */
const NOISE_ROUNDS = 2;

export function effectVarianceOf({ sd, sizePower }: Spread, relativeSize: number, finiteVariance: number): number {
  return sd * sd * tabledExp(2 * sizePower * relativeSize) + finiteVariance;
}

/** The same for one of the mixture's rare effects, given an ordinary one's variance. */
export function wideVarianceOf({ mixture }: Spread, variance: number, finiteVariance: number): number {
  return mixture ? mixture.width ** 2 * (variance - finiteVariance) + finiteVariance : variance;
}

export function withNoise(observations: Observations, noise: Float64Array): Observations {
  return { ...observations, finiteVariance: observations.finiteVariance.map((value, area) => value + noise[area]) };
}

/** The log of the prior density of log σ. */
export function logPriorOfSd(logSd: number, scale: Scale): number {
  return 2 * logSd - (2 * Math.exp(logSd)) / SD_SCALE[scale];
}

/** Checks the sample, and learns how its areas were measured. */
export function checkedMeasurement(input: ModelInput, notices: Notice[]): Measurement {
  const sampled = sampledAreas(input.sample);
  requireAreas(sampled.length, input.design.columns.length + 1, HIERARCHICAL);
  // The priors would let collinear covariates pass, with coefficients that mean nothing.
  basisOf(input.design, sampled);
  const measurement = measurementOf(input, notices);
  if (measurement.scale === "logit") requireVaryingRates(input.sample);
  return measurement;
}

export function fitHierarchical(
  given: ModelInput,
  { effects }: Pick<ModelSettings, "effects">,
): HierarchicalParameters {
  const notices: Notice[] = [];
  const measurement = checkedMeasurement(given, notices);
  const calibration = calibrationOf(given.design);
  const covariates = calibrated(given, calibration);
  const { input } = covariates;
  const observations = observationsOf(measurement, input);
  const likelihood = new Likelihood(observations);
  const isMixture = effects === "mixture";

  const first = new VariancePosterior(termsOf(input, measurement.scale), input, likelihood, isMixture);
  let peak = first.peak();
  let best = withBestTerms(
    first,
    peak.mode,
    input,
    (terms, like) => new VariancePosterior(terms, input, likelihood, isMixture, like),
  );
  if (best !== first) peak = best.peak(peak.mode);
  let noise: HierarchicalParameters["noise"];
  for (let round = 0; calibration && round < NOISE_ROUNDS; round++) {
    noise = { calibration, coefficients: best.at(peak.mode).coefficients };
    const noisy = withNoise(observations, noiseVariance(covariates, best.terms, noise.coefficients));
    best = new VariancePosterior(best.terms, input, new Likelihood(noisy), isMixture, best);
    peak = best.peak(peak.mode);
  }

  // With many areas the posterior is nearly normal, and three points in each direction follow it.
  const [logSdSpread] = spreadAt(peak);
  const nodes = Array.from(peak.mode, (_, j) =>
    j > 0 || logSdSpread < 0.08 ? 3 : logSdSpread < 0.2 || isMixture ? 5 : 9,
  );
  const points = posteriorGrid((at) => best.at(at), peak, nodes).map(({ at, score, weight, found }) => {
    const { coefficients, covariance, sites } = found;
    return { weight, score, ...best.spreadAt(at), coefficients, covariance, sites };
  });
  return {
    measurement,
    terms: best.terms,
    points,
    seen: pick(input.sample.estimate, sampledAreas(input.sample)),
    noise,
    notices,
  };
}

/** The posterior of log σ, of the power of size where the areas' sizes are known, and of any mixture's parameters. */
class VariancePosterior {
  readonly terms: Term[];
  private readonly regression: SampledRegression;
  private readonly relativeSize: Float64Array;
  private readonly finiteVariance: Float64Array;
  private readonly hasSize: boolean;
  private readonly isMixture: boolean;
  /** Of the parameters after log σ. */
  private readonly priors: { mean: number; sd: number }[];
  /** Those of the last evaluation, which are a good start for the next. */
  private sites: Sites | undefined;

  constructor(terms: Term[], input: ModelInput, likelihood: Likelihood, isMixture: boolean, like?: VariancePosterior) {
    const sampled = sampledAreas(input.sample);
    const { rows, relativeSize } = regressorsOf(terms, input);
    const priorSd = Float64Array.from(terms, (term) => term.priorSd);
    this.terms = terms;
    this.regression = { likelihood, sampled, rows: pickRows(rows, terms.length, sampled), priorSd };
    this.relativeSize = pick(relativeSize, sampled);
    this.finiteVariance = pick(likelihood.observations.finiteVariance, sampled);
    this.hasSize = terms.some(({ source }) => source === "size");
    this.isMixture = isMixture;
    this.priors = [...(this.hasSize ? [SIZE_POWER] : []), ...(isMixture ? MIXTURE_PRIORS : [])];
    this.sites = like?.sites;
  }

  spreadAt(at: Float64Array): Spread {
    return {
      sd: Math.exp(at[0]),
      sizePower: this.hasSize ? at[1] : 0,
      ...(this.isMixture && { mixture: mixtureAt(at.subarray(-2)) }),
    };
  }

  at(at: Float64Array): Conditional & { logDensity: number } {
    const { regression, relativeSize, finiteVariance } = this;
    const spread = this.spreadAt(at);
    const variance = zeros(relativeSize.length);
    for (let i = 0; i < variance.length; i++)
      variance[i] = effectVarianceOf(spread, relativeSize[i], finiteVariance[i]);
    const rare = spread.mixture && {
      share: spread.mixture.share,
      variance: variance.map((value, i) => wideVarianceOf(spread, value, finiteVariance[i])),
    };
    const found = propagate(regression, variance, this.sites ?? firstSites(regression, variance), rare);
    if (Number.isFinite(found.logEvidence)) this.sites = found.sites;
    const ofSd = logPriorOfSd(at[0], regression.likelihood.observations.scale);
    const ofOthers = sum(this.priors.map(({ mean, sd }, j) => -0.5 * ((at[j + 1] - mean) / sd) ** 2));
    return { ...found, logDensity: found.logEvidence + ofSd + ofOthers };
  }

  peak(from?: Float64Array): Peak {
    const start = from ?? Float64Array.of(Math.log(0.35), ...this.priors.map(({ mean }) => mean));
    return findPeak((at) => this.at(at).logDensity, start, Float64Array.of(0.4, ...this.priors.map(({ sd }) => sd)));
  }
}
