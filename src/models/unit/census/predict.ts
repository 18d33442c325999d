import { dot } from "../../../numerics/dense.js";
import { createRandom } from "../../../numerics/random.js";
import { extent, filled, sum } from "../../../numerics/vectors.js";
import { dependenceOf } from "../../../predictive/joint.js";
import { type Atoms, mseAbout } from "../../../predictive/predictive.js";
import { SCORES, TabulatedPredictive } from "../../../predictive/tabulated.js";
import type { ModelInput, Prediction } from "../../model.js";
import type { AreaEffect } from "../area-effect.js";
import { spreadAt } from "../errors.js";
import { type Census, type Measure, microdataOf } from "../microdata.js";
import { type ErrorsBySource, errorsBySource, meanVariances, type UnitFit } from "../unit-fit.js";
import type { AreaIndicator, UnitModel } from "./conditional.js";
import { type AreaDistribution, ShiftCurve } from "./distribution.js";
import { orderedPredictor } from "./ordered.js";
import { FEW_UNITS, simulator } from "./simulated.js";
import { withSteppedLines } from "./stepped-lines.js";
import { summedPredictor } from "./summed.js";
import { type AreaUnits, type Bin, totalOf, unitsOf } from "./unsampled.js";

export type AreaPredictions = Pick<Prediction, "estimate" | "mse" | "shrinkage" | "predictive" | "dependence">;

/**
 * Every area's indicator, from the census. Where the variances are estimates, the estimate is that of Molina and Rao
 * (2010): it takes the parameters as known, and predicts the sampled units like the others.
 */
export function predictCensus(
  fit: UnitFit,
  input: ModelInput,
  census: Census,
  effects: readonly AreaEffect[],
): AreaPredictions {
  const { measure, respondents } = microdataOf(input);
  const { error, cluster } = meanVariances(fit.nodes);
  const { index } = census.bins;
  const model: UnitModel = {
    measure: fit.estimated ? measure : withSteppedLines(measure, respondents.values),
    scale: fit.terms.scale,
    centre: fit.terms.centre,
    errors: fit.errors,
    errorVariance: error,
    mostExtraVariance: cluster + (error * index.width ** 2) / (4 * index.errorVariance),
    isNonNegative: extent(respondents.values)[0] >= 0,
  };
  const { indicator } = measure;
  const predictor =
    indicator.kind === "summed" ? summedPredictor(model, indicator) : orderedPredictor(model, indicator);
  const simulate = simulator(model);
  const bySource = errorsBySource(fit);
  const factors = fit.coefficients.length + 2;
  const errors = new Float64Array(effects.length * factors);
  const shrinkage = new Float64Array(effects.length);

  const distributions = effects.map((effect, area): AreaDistribution => {
    const units = unitsOf(fit, input, census, area, effect, error, !fit.estimated);
    if (units.bins.length === 0) return certain(measure, units);
    const persons = totalOf(units.bins, "persons");
    shrinkage[area] = ((1 - effect.ownWeight) * persons) / (persons + sum(units.known.weights));
    const own = predictor(units);
    const { shared, shiftVariance, extraVariance } = uncertainty(fit, model, bySource, units, own, effect);
    errors.set(shared, area * factors);
    const distributionFor = (variance: number, kurtosis: number, meanOnly: boolean): AreaDistribution => {
      const shiftAt = heavyTailed(variance, kurtosis);
      if (indicator.kind === "ordered" && totalOf(units.bins, "units") <= FEW_UNITS)
        return simulate(units, shiftAt, createRandom(fit.seed, area));
      const curve = new ShiftCurve(own, shiftAt, Math.sqrt(variance / error));
      return meanOnly ? { mean: curve.mean, quantiles: SCORES } : curve.distribution(extraVariance);
    };
    const distribution = distributionFor(
      shiftVariance,
      effect.kurtosis * (effect.variance / shiftVariance) ** 2,
      false,
    );
    return fit.estimated
      ? { ...distribution, mean: distributionFor(effect.plainVariance, 0, true).mean }
      : distribution;
  });

  const quantiles = new Float64Array(effects.length * SCORES.length);
  for (const [area, distribution] of distributions.entries())
    quantiles.set(distribution.quantiles, area * SCORES.length);
  const isShare = indicator.range === "share" && model.isNonNegative;
  const predictive = new TabulatedPredictive({
    kind: "tabulated",
    quantiles,
    atoms: atomsOf(distributions),
    bounds: isShare ? [0, measure.factor] : [-Number.MAX_VALUE, Number.MAX_VALUE],
  });
  const estimate = Float64Array.from(distributions, ({ mean }) => mean);
  const dependence = dependenceOf(
    errors,
    estimate.map((_, area) => predictive.sd(area) ** 2),
  );
  return { estimate, mse: mseAbout(predictive, estimate), shrinkage, predictive, dependence };
}

interface Uncertainty {
  /** The indicator's error from each source that all areas share: the coefficients, the weights, the errors' law. */
  shared: Float64Array;
  /** The variance of the one shift of all the area's units that stands for these and for the area's effect. */
  shiftVariance: number;
  /** What a shift cannot stand for, since the indicator does not follow it. */
  extraVariance: number;
}

function uncertainty(
  fit: UnitFit,
  model: UnitModel,
  bySource: ErrorsBySource,
  { bins }: AreaUnits,
  own: AreaIndicator,
  effect: AreaEffect,
): Uncertainty {
  const size = fit.coefficients.length;
  const slopes = own.slopes();
  const slope = sum(slopes);
  const persons = totalOf(bins, "persons");
  const gradient = effect.offset.map((value) => -slope * value);
  const meanZ = effect.offset.map((value) => -value);
  let throughMean = 0;
  bins.forEach((bin, k) => {
    for (let j = 0; j < size; j++) {
      gradient[j] += slopes[k] * bin.z[j];
      meanZ[j] += (bin.persons / persons) * bin.z[j];
    }
    throughMean +=
      ((slopes[k] ** 2 * persons) / bin.persons) *
      (model.errorVariance * spreadAt(model.errors, bin.expected) + bin.extraVariance);
  });
  // The errors' law is learnt from the survey's records. What that adds, beyond the error of their mean, is the part of
  // one unit's variance that is not linear in its error, over the number of records.
  const central = own.at(0);
  const oneUnit = (central.variance * persons * persons) / totalOf(bins, "squaredPersons");
  const ofLaw = Math.sqrt(Math.max(0, oneUnit - throughMean) / fit.records);
  const shared = Float64Array.of(...bySource(gradient), slope * Math.sqrt(fit.tiltVariance), ofLaw);
  const ofMean = bySource(meanZ);
  const plain = dot(ofMean, ofMean) + fit.tiltVariance;
  const whole = dot(shared, shared);
  // Where the indicator hardly moves, the ratio is one of rounding errors, and so it is bounded.
  if (own.isMonotone)
    return {
      shared,
      shiftVariance: effect.variance + (Math.min(whole / slope ** 2, plain + model.errorVariance / 10) || plain),
      extraVariance: 0,
    };
  // A Gini is nearly in proportion to the standard deviation of the area's values, and so follows its clusters' spread.
  const ofClusters =
    model.measure.indicator.kind === "ordered"
      ? (central.mean / (2 * varianceWithin(bins, model))) ** 2 * effect.spreadVariance
      : 0;
  return {
    shared,
    shiftVariance: effect.variance + plain,
    extraVariance: Math.max(0, whole - plain * slope ** 2) + ofClusters,
  };
}

/** The variance of the transformed values of an area's units. */
function varianceWithin(bins: AreaUnits["bins"], { errors, errorVariance }: UnitModel): number {
  const meanOf = (value: (bin: Bin) => number): number =>
    sum(bins.map((bin) => bin.persons * value(bin))) / totalOf(bins, "persons");
  const centre = meanOf((bin) => bin.expected);
  return meanOf(
    (bin) => (bin.expected - centre) ** 2 + errorVariance * spreadAt(errors, bin.expected) + bin.extraVariance,
  );
}

/** A variable with this variance and about this excess kurtosis, as a function of its normal score (Cornish and Fisher). */
function heavyTailed(variance: number, kurtosis: number): (score: number) => number {
  const bend = Math.min(kurtosis, 1.5) / 24;
  const sd = Math.sqrt(variance / (1 + 6 * bend * bend));
  return (score) => sd * (score + bend * score * (Math.min(score * score, 16) - 3));
}

/** An area whose units are all in the survey. */
function certain({ indicator, below, above, factor }: Measure, { known, denominator }: AreaUnits): AreaDistribution {
  const order = Array.from(known.values.keys()).sort((a, b) => known.values[a] - known.values[b]);
  const [values, weights] = [known.values, known.weights].map((column) => Float64Array.from(order, (k) => column[k]));
  const denominators = filled(order.length, denominator / sum(weights));
  const mean = factor * (indicator.evaluate({ values, weights, below, above, denominators }) || 0);
  return { mean, quantiles: filled(SCORES.length, mean) };
}

function atomsOf(distributions: readonly AreaDistribution[]): Atoms | undefined {
  if (!distributions.some(({ atoms }) => atoms)) return undefined;
  const start = new Int32Array(distributions.length + 1);
  for (const [area, { atoms }] of distributions.entries())
    start[area + 1] = start[area] + (atoms?.probabilities.length ?? 0);
  const probability = new Float64Array(start[distributions.length]);
  for (const [area, { atoms }] of distributions.entries()) if (atoms) probability.set(atoms.probabilities, start[area]);
  return {
    start,
    probability,
    first: Float64Array.from(distributions, ({ atoms }) => atoms?.first ?? 0),
    step: Float64Array.from(distributions, ({ atoms }) => atoms?.step ?? 0),
  };
}
