import type { Notice } from "../../../messages/notices.js";
import type { Peak } from "../../../numerics/posterior-grid.js";
import { findPeak, posteriorGrid, spreadAt } from "../../../numerics/posterior-grid.js";
import { pick } from "../../../numerics/vectors.js";
import { basisOf, pickRows, requireAreas } from "../../design.js";
import type { ModelInput } from "../../model.js";
import { requireVaryingRates } from "../logit/model.js";
import { sampledAreas } from "../normal-sample.js";
import { Likelihood } from "./likelihood.js";
import type { Measurement, Scale } from "./measurement.js";
import { measurementOf } from "./measurement.js";
import { observationsOf } from "./observations.js";
import type { Conditional, SampledRegression, Sites } from "./propagation.js";
import { firstSites, propagate } from "./propagation.js";
import type { Term } from "./regressors.js";
import { curvatureTerm, otherScalesOf, regressorsOf, termsOf } from "./regressors.js";

export const HIERARCHICAL = "the hierarchical model";

/** One value of the variance parameters, with its posterior weight and the posterior of the coefficients given it. */
export interface ParameterPoint extends Pick<Conditional, "coefficients" | "covariance" | "sites"> {
  weight: number;
  score: Float64Array;
  /** An area's effect has the standard deviation sd × (its size over the typical size)^sizePower. */
  sd: number;
  sizePower: number;
}

export interface HierarchicalParameters {
  measurement: Measurement;
  terms: Term[];
  points: ParameterPoint[];
  /** The direct estimates that the points' sites stand for, so that a prediction does not count them twice. */
  seen: Float64Array;
  notices: Notice[];
}

/** The power by which the effects' spread falls with size has a normal prior. */
const SIZE_POWER = { mean: -0.15, sd: 0.15 };

/** The prior of the effects' standard deviation σ is σ·exp(−2σ/s), with this s (Chung and others 2013). */
const SD_SCALE: Record<Scale, number> = { logit: 1, identity: 0.5, log: 0.5 };

/** Another scale for a covariate, or a curve, is taken only if it makes the sample this much likelier, in logs. */
const LEAST_GAIN = 1;

export function effectVarianceOf(
  { sd, sizePower }: Pick<ParameterPoint, "sd" | "sizePower">,
  relativeSize: number,
  finiteVariance: number,
): number {
  return sd * sd * Math.exp(2 * sizePower * relativeSize) + finiteVariance;
}

export function fitHierarchical(input: ModelInput): HierarchicalParameters {
  const sampled = sampledAreas(input.sample);
  requireAreas(sampled.length, input.design.columns.length + 1, HIERARCHICAL);
  // The priors would let collinear covariates pass, with coefficients that mean nothing.
  basisOf(input.design, sampled);
  const notices: Notice[] = [];
  const measurement = measurementOf(input, notices);
  if (measurement.scale === "logit") requireVaryingRates(input.sample);
  const likelihood = new Likelihood(observationsOf(measurement, input));

  let best = new VariancePosterior(termsOf(input, measurement.scale), input, likelihood);
  let peak = best.peak();
  const first = best;
  let height = best.at(peak.mode).logDensity;
  for (const [j, term] of first.terms.entries()) {
    const rivals = otherScalesOf(term, input).map(
      (other) => new VariancePosterior(best.terms.with(j, other), input, likelihood, best),
    );
    let bar = height + LEAST_GAIN;
    for (const rival of rivals) {
      const rivalHeight = rival.at(peak.mode).logDensity;
      if (rivalHeight > bar) [best, height, bar] = [rival, rivalHeight, rivalHeight];
    }
  }
  const curvature = curvatureTerm(best.terms, best.at(peak.mode).coefficients, input);
  const curved = curvature && new VariancePosterior([...best.terms, curvature], input, likelihood, best);
  if (curved && curved.at(peak.mode).logDensity > height + LEAST_GAIN) best = curved;
  if (best !== first) peak = best.peak(peak.mode);

  // With many areas the posterior is nearly normal, and three points in each direction follow it.
  const [logSdSpread] = spreadAt(peak);
  const nodes = [logSdSpread < 0.08 ? 3 : logSdSpread < 0.2 ? 5 : 9, 3].slice(0, peak.mode.length);
  const points = posteriorGrid((at) => best.at(at), peak, nodes).map(({ at, score, weight, found }) => {
    const { coefficients, covariance, sites } = found;
    return { weight, score, ...spreadOf(at), coefficients, covariance, sites };
  });
  return { measurement, terms: best.terms, points, seen: pick(input.sample.estimate, sampled), notices };
}

function spreadOf(at: Float64Array): Pick<ParameterPoint, "sd" | "sizePower"> {
  return { sd: Math.exp(at[0]), sizePower: at[1] ?? 0 };
}

/** The posterior of log σ and, where the areas' sizes are known, of the power of size. */
class VariancePosterior {
  readonly terms: Term[];
  private readonly regression: SampledRegression;
  private readonly relativeSize: Float64Array;
  private readonly finiteVariance: Float64Array;
  /** Those of the last evaluation, which are a good start for the next. */
  private sites: Sites | undefined;

  constructor(terms: Term[], input: ModelInput, likelihood: Likelihood, like?: VariancePosterior) {
    const sampled = sampledAreas(input.sample);
    const { rows, relativeSize } = regressorsOf(terms, input);
    const priorSd = Float64Array.from(terms, (term) => term.priorSd);
    this.terms = terms;
    this.regression = { likelihood, sampled, rows: pickRows(rows, terms.length, sampled), priorSd };
    this.relativeSize = pick(relativeSize, sampled);
    this.finiteVariance = pick(likelihood.observations.finiteVariance, sampled);
    this.sites = like?.sites;
  }

  at(at: Float64Array): Conditional & { logDensity: number } {
    const spread = spreadOf(at);
    const variance = this.relativeSize.map((size, i) => effectVarianceOf(spread, size, this.finiteVariance[i]));
    const found = propagate(this.regression, variance, this.sites ?? firstSites(this.regression, variance));
    if (Number.isFinite(found.logEvidence)) this.sites = found.sites;
    const ofSd = 2 * at[0] - (2 * spread.sd) / SD_SCALE[this.regression.likelihood.observations.scale];
    const ofPower = at.length > 1 ? -0.5 * ((at[1] - SIZE_POWER.mean) / SIZE_POWER.sd) ** 2 : 0;
    return { ...found, logDensity: found.logEvidence + ofSd + ofPower };
  }

  peak(from?: Float64Array): Peak {
    const size = this.terms.some(({ source }) => source === "size") ? 2 : 1;
    const start = from ?? Float64Array.of(Math.log(0.35), SIZE_POWER.mean).slice(0, size);
    return findPeak((at) => this.at(at).logDensity, start, Float64Array.of(0.4, SIZE_POWER.sd).slice(0, size));
  }
}
