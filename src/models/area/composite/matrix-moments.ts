import { dot, makePositiveSemiDefinite } from "../../../numerics/dense.js";
import { sum } from "../../../numerics/vectors.js";
import type { Sample } from "../../../survey/direct/sample.js";
import type { Companions, ModelSettings } from "../../model.js";
import { compositeMoments, isSingle, type Moments, varianceForMoments } from "./moments.js";

/** K quantities measured in the same areas; the first is the main sample. */
export interface Components {
  samples: readonly Sample[];
  auxiliaries: number;
  correlations?: Float64Array;
}

export interface MatrixMoments {
  mean: Float64Array;
  /** K × K: Σ, and var(ŷ). */
  between: Float64Array;
  meanCovariance: Float64Array;
  /** K × K: its quadratic form in b is about how far the estimate of bᵀΣb may fall short. */
  betweenError: Float64Array;
  /** For each component: an area's share of the national mean is this times its weight. */
  sharePerUnit: number[];
  /** A negative variance was set to 0; Σ had to be made positive semi-definite. */
  negative: boolean;
  repaired: boolean;
  /** Pairs of components that fewer than two areas have together, whose covariance is taken as 0. */
  unpaired: number;
}

export function componentsOf(sample: Sample, { samples, auxiliaries, correlations }: Companions): Components {
  return { samples: [sample, ...samples], auxiliaries, correlations };
}

/** The sampling covariance of two direct estimates in one area. */
export function samplingCovariance({ samples, correlations }: Components, area: number, k: number, l: number): number {
  if (k === l) return samples[k].variance[area];
  if (correlations === undefined) return 0;
  const size = samples.length;
  return correlations[(area * size + k) * size + l] * Math.sqrt(samples[k].variance[area] * samples[l].variance[area]);
}

type Known = Pick<ModelSettings, "mean" | "betweenVariance">;

/** With fewer other areas than this, those of one respondent are needed to tell Σ. */
const FEWEST_OTHERS = 5;

/** The national means and Σ by moment matching (Longford 1999, section 3). */
export function matrixMoments(given: Components, known: Known = {}): MatrixMoments {
  const single = singleMoments(given, known);
  const components = {
    ...given,
    samples: given.samples.map((sample, k) =>
      hasSingles(sample)
        ? { ...sample, variance: sample.variance.map((_, area) => varianceForMoments(sample, area, single[k].mean)) }
        : sample,
    ),
  };
  const informative = withoutSingles(components);
  const ofSpread = informative === components ? single : singleMoments(informative, known);
  const weights = weightsOf(informative);
  const { between, unpaired } = betweenMatrix(informative, weights, ofSpread, known);
  const repaired = makePositiveSemiDefinite(between, single.length);
  const sharePerUnit = single.map((moments) => moments.sharePerUnit);
  return {
    mean: Float64Array.from(single, ({ mean }) => mean),
    between,
    meanCovariance: covarianceOfMeans(components, between, nationalShares(components, sharePerUnit)),
    betweenError: known.betweenVariance ? between.map(() => 0) : errorOfBetween(informative, between, weights),
    sharePerUnit,
    negative: ofSpread.some((moments) => moments.rawBetweenVariance < 0),
    repaired,
    unpaired,
  };
}

function singleMoments(components: Components, known: Known): Moments[] {
  const size = components.samples.length;
  return withWeights(components).map((sample, k) =>
    compositeMoments(sample, { mean: known.mean?.[k], betweenVariance: known.betweenVariance?.[k * size + k] }),
  );
}

function hasSingles(sample: Sample): boolean {
  return sample.estimate.some((_, area) => isSingle(sample, area));
}

/** One answer cannot tell its area's difference from its own, so it would add little but noise to Σ. */
function withoutSingles(components: Components): Components {
  if (!components.samples.some(hasSingles)) return components;
  const samples = components.samples.map((sample) => {
    const estimate = sample.estimate.map((value, area) => (isSingle(sample, area) ? NaN : value));
    return estimate.filter(Number.isFinite).length < FEWEST_OTHERS ? sample : { ...sample, estimate };
  });
  return { ...components, samples };
}

function betweenMatrix(
  components: Components,
  weights: readonly Float64Array[],
  single: readonly Moments[],
  known: Known,
): Pick<MatrixMoments, "between" | "unpaired"> {
  const size = single.length;
  const between = new Float64Array(size * size);
  let unpaired = 0;
  for (let k = 0; k < size; k++) {
    between[k * size + k] = single[k].betweenVariance;
    for (let l = 0; l < k; l++) {
      const covariance = known.betweenVariance?.[k * size + l] ?? betweenCovariance(components, weights, k, l);
      if (Number.isNaN(covariance)) unpaired++;
      between[k * size + l] = covariance || 0;
      between[l * size + k] = covariance || 0;
    }
  }
  return { between, unpaired };
}

/** Σq²(Σ + V): the covariance of the means in which the areas have these shares. */
function covarianceOfMeans(
  components: Components,
  between: Float64Array,
  shares: readonly Float64Array[],
): Float64Array {
  const size = shares.length;
  const covariance = new Float64Array(size * size);
  for (let k = 0; k < size; k++) {
    for (let l = 0; l <= k; l++) {
      let total = 0;
      for (let area = 0; area < shares[k].length; area++) {
        const product = shares[k][area] * shares[l][area];
        if (product > 0) total += product * (between[k * size + l] + samplingCovariance(components, area, k, l));
      }
      covariance[k * size + l] = total;
      covariance[l * size + k] = total;
    }
  }
  return covariance;
}

/**
 * With M equal areas and T = Σ + V, the estimate of bᵀΣb has a standard error of √(2/M)·bᵀTb. Where b is fitted to the
 * same areas, it is also too low by about (K − 1)/M·bᵀTb. Here M is the effective number of areas, 1/Σq².
 */
function errorOfBetween(components: Components, between: Float64Array, weights: readonly Float64Array[]): Float64Array {
  const size = weights.length;
  const shares = weights.map((column) => {
    const total = sum(column);
    return column.map((weight) => weight / total);
  });
  const roots = shares.map((column) => Math.sqrt(Math.sqrt(2 / dot(column, column)) + size - 1));
  return covarianceOfMeans(components, between, shares).map(
    (entry, cell) => entry * roots[cell % size] * roots[Math.floor(cell / size)],
  );
}

function weightsOf(components: Components): Float64Array[] {
  return withWeights(components).map(({ estimate, size }) => wherePresent(size, estimate));
}

/** For each component, each area's share of its national mean. */
export function nationalShares(components: Components, sharePerUnit: readonly number[]): Float64Array[] {
  return weightsOf(components).map((column, k) => column.map((weight) => weight * sharePerUnit[k]));
}

/**
 * An auxiliary is averaged with the main sample's weights. Its mean then errs as the main mean does, and the two
 * errors cancel in the estimate, as they do in a regression.
 */
function withWeights({ samples, auxiliaries }: Components): Sample[] {
  const [main] = samples;
  const mainWeights = wherePresent(main.size, main.estimate);
  return samples.map((sample, k) => {
    if (k < samples.length - auxiliaries) return sample;
    const size = wherePresent(mainWeights, sample.estimate);
    let weighted = 0;
    for (let area = 0; area < size.length; area++) if (size[area] > 0) weighted++;
    return { ...sample, size: weighted >= 2 ? size : undefined, binomial: false };
  });
}

/** The weights, or 1 without them, and 0 where there is no estimate. */
function wherePresent(weights: Float64Array | undefined, estimate: Float64Array): Float64Array {
  const present = new Float64Array(estimate.length);
  for (let area = 0; area < present.length; area++)
    if (!Number.isNaN(estimate[area])) present[area] = weights === undefined ? 1 : weights[area];
  return present;
}

/** The weighted covariance of the direct estimates less their mean sampling covariance; NaN without two areas. */
function betweenCovariance(components: Components, weights: readonly Float64Array[], k: number, l: number): number {
  const first = components.samples[k].estimate;
  const second = components.samples[l].estimate;
  const joint = new Float64Array(first.length);
  for (let area = 0; area < joint.length; area++) joint[area] = Math.sqrt(weights[k][area] * weights[l][area]);
  const total = sum(joint);
  let firstMean = 0;
  let secondMean = 0;
  for (let area = 0; area < joint.length; area++) {
    if (joint[area] === 0) continue;
    firstMean += (joint[area] / total) * first[area];
    secondMean += (joint[area] / total) * second[area];
  }
  let excess = 0;
  let divisor = 0;
  for (let area = 0; area < joint.length; area++) {
    if (joint[area] === 0) continue;
    const q = joint[area] / total;
    const product = (first[area] - firstMean) * (second[area] - secondMean);
    excess += q * (product - (1 - q) * samplingCovariance(components, area, k, l));
    divisor += q * (1 - q);
  }
  return divisor > 1e-12 ? excess / divisor : NaN;
}
