import { makePositiveSemiDefinite } from "../../../numerics/dense.js";
import { sum } from "../../../numerics/vectors.js";
import type { Sample } from "../../../survey/direct/sample.js";
import type { Companions, ModelSettings } from "../../model.js";
import { compositeMoments } from "./moments.js";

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

/** The national means and Σ by moment matching (Longford 1999, section 3). */
export function matrixMoments(
  components: Components,
  known: Pick<ModelSettings, "mean" | "betweenVariance"> = {},
): MatrixMoments {
  const size = components.samples.length;
  const weighted = withWeights(components);
  const single = weighted.map((sample, k) =>
    compositeMoments(sample, { mean: known.mean?.[k], betweenVariance: known.betweenVariance?.[k * size + k] }),
  );
  const weights = weighted.map(({ estimate, size: sizes }) => wherePresent(sizes, estimate));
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
  const repaired = makePositiveSemiDefinite(between, size);
  const sharePerUnit = single.map((moments) => moments.sharePerUnit);
  const shares = weights.map((column, k) => column.map((weight) => weight * sharePerUnit[k]));
  const meanCovariance = new Float64Array(size * size);
  for (let k = 0; k < size; k++) {
    for (let l = 0; l <= k; l++) {
      let total = 0;
      for (let area = 0; area < shares[k].length; area++) {
        const product = shares[k][area] * shares[l][area];
        if (product > 0) total += product * (between[k * size + l] + samplingCovariance(components, area, k, l));
      }
      meanCovariance[k * size + l] = total;
      meanCovariance[l * size + k] = total;
    }
  }
  const negative = single.some((moments) => moments.rawBetweenVariance < 0);
  return {
    mean: Float64Array.from(single, ({ mean }) => mean),
    between,
    meanCovariance,
    sharePerUnit,
    negative,
    repaired,
    unpaired,
  };
}

/** For each component, each area's share of its national mean. */
export function nationalShares(components: Components, sharePerUnit: readonly number[]): Float64Array[] {
  return withWeights(components).map(({ estimate, size }, k) =>
    wherePresent(size, estimate).map((weight) => weight * sharePerUnit[k]),
  );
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
