import { dot } from "../../../../numerics/dense.js";
import { tabledLog } from "../../../../numerics/tabled.js";
import { filled } from "../../../../numerics/vectors.js";
import { effectVarianceOf } from "../fit.js";
import type { Likelihood } from "../likelihood.js";
import { findTilt, type Mixture, type Tilt } from "../mixture.js";
import type { Sites } from "../propagation.js";
import type { Coefficients, Smoother } from "./smoother.js";

/** One value of the variance parameters. An effect is τ × the field, plus a part that is the area's own. */
export interface Effects {
  /** τ². */
  fieldVariance: number;
  /** The own part has the standard deviation sd × (the area's size over the typical size)^sizePower. */
  sd: number;
  sizePower: number;
  mixture?: Mixture;
}

/**
 * Each area's sample, as the normal estimate of η that has the same effect on the posterior. Unlike a site for λ it
 * hardly changes with the variance parameters, so it is a good start at any of them. The variance is Infinity without a sample.
 */
export interface WorkingSample {
  estimate: Float64Array;
  variance: Float64Array;
}

/** The posterior at one value of the variance parameters. */
export interface MapPosterior extends Coefficients {
  /** The log of the sample's probability, with the coefficients and the effects integrated out. */
  logEvidence: number;
  /** What all the other samples say of each area's λ. */
  others: { mean: Float64Array; variance: Float64Array };
}

/** The areas on their map, with their likelihoods and the coefficients' prior. */
export interface MapRegression {
  smoother: Smoother;
  likelihood: Likelihood;
  sampled: readonly number[];
  relativeSize: Float64Array;
  prior: Coefficients;
}

/** The sweeps end when another would move the posterior by less than this for each sample, in squared standard deviations. */
const SETTLED = 0.001;

/** The variance of each area's η about its λ, for an ordinary effect or for one that is `width` times as wide. */
export function ownVariances(
  { relativeSize, likelihood }: Pick<MapRegression, "relativeSize" | "likelihood">,
  { sd, sizePower }: Effects,
  width = 1,
): Float64Array {
  const variances = likelihood.observations.finiteVariance.slice();
  const spread = { sd: width * sd, sizePower };
  for (let area = 0; area < variances.length; area++)
    variances[area] = effectVarianceOf(spread, relativeSize[area], variances[area]);
  return variances;
}

export function sitesOf({ estimate, variance }: WorkingSample, ownVariance: Float64Array): Sites {
  const [precision, shift] = [new Float64Array(estimate.length), new Float64Array(estimate.length)];
  for (let area = 0; area < estimate.length; area++) {
    precision[area] = 1 / (variance[area] + ownVariance[area]);
    shift[area] = precision[area] * estimate[area];
  }
  return { precision, shift };
}

/** A start from each area's own sample alone. */
export function firstWorkingSample({ likelihood, sampled, relativeSize }: MapRegression): WorkingSample {
  const working = { estimate: filled(relativeSize.length, 0), variance: filled(relativeSize.length, Infinity) };
  for (const area of sampled) {
    working.estimate[area] = likelihood.modeOf(area, 0, 4);
    working.variance[area] = 1 / likelihood.informationAt(area, working.estimate[area]);
  }
  return working;
}

/**
 * Expectation propagation for the coefficients and the field together, with each area's own effect integrated out by
 * quadrature. `working` is the sample that gave the posterior, at which the smoother is left, and `next` is one sweep better.
 */
export function propagateOnMap(
  regression: MapRegression,
  effects: Effects,
  start: WorkingSample,
): MapPosterior & { working: WorkingSample; next: WorkingSample } {
  const { smoother, likelihood, sampled, prior } = regression;
  const own = ownVariances(regression, effects);
  const wide = effects.mixture ? ownVariances(regression, effects, effects.mixture.width) : own;
  const rareShare = effects.mixture?.share ?? 0;
  const others = { mean: filled(own.length, 0), variance: filled(own.length, 0) };
  const pull = filled(own.length, 0);
  const tilt: Tilt = { logMean: 0, slope: 0, curvature: 0 };
  for (let sweep = 0, working = start; ; sweep++) {
    const sites = sitesOf(working, own);
    const { coefficients, covariance, logMass } = smoother.load(effects.fieldVariance, sites, prior);
    others.mean.set(smoother.mean);
    others.variance.set(smoother.variance);
    const next = { estimate: working.estimate.slice(), variance: working.variance.slice() };
    // Full steps can circle where the prior alone holds a coefficient.
    const damping = sweep < 6 ? 1 : 0.5;
    let logEvidence = logMass;
    let greatestChange = 0;
    for (const area of sampled) {
      const precision = sites.precision[area];
      const shift = sites.shift[area];
      const kept = Math.max(1e-9, 1 - precision * smoother.variance[area]);
      const mean = (smoother.mean[area] - shift * smoother.variance[area]) / kept;
      const variance = smoother.variance[area] / kept;
      others.mean[area] = mean;
      others.variance[area] = variance;
      findTilt(likelihood, area, mean, variance + own[area], variance + wide[area], rareShare, tilt);
      logEvidence +=
        tilt.logMean -
        0.5 * tabledLog(kept) -
        kept * (shift * mean + 0.5 * (shift * shift * variance - precision * mean * mean));

      // A heavy tail can make a sample widen its prior, which no site can express.
      const curvature = Math.max(1e-6 / (variance + own[area]), tilt.curvature);
      const gain = 1 / (1 - curvature * variance);
      const newPrecision = precision + damping * (curvature * gain - precision);
      const newShift = shift + damping * ((tilt.slope + mean * curvature) * gain - shift);
      next.estimate[area] = newShift / newPrecision;
      next.variance[area] = Math.max(0, 1 / newPrecision - own[area]);
      pull[area] = newShift - shift - (newPrecision - precision) * smoother.mean[area];
      greatestChange = Math.max(greatestChange, Math.abs(newPrecision - precision) * smoother.variance[area]);
    }
    const move = pull.slice();
    const ofCoefficients = smoother.respond(move, covariance);
    const distance = dot(pull, move);
    if (sweep < 100 && (greatestChange > 0.1 || distance > Math.min(1, SETTLED * sampled.length))) {
      working = next;
      continue;
    }

    // What is left of the way is short enough to be taken as straight, which spares a sweep.
    for (let j = 0; j < coefficients.length; j++) coefficients[j] += ofCoefficients[j];
    for (let area = 0; area < own.length; area++) {
      const fromOthers = move[area] - pull[area] * smoother.variance[area];
      others.mean[area] += fromOthers * (1 + sites.precision[area] * others.variance[area]);
      logEvidence += 0.5 * pull[area] * fromOthers;
    }
    return { logEvidence, coefficients, covariance, others, working, next };
  }
}
