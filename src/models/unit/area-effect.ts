import { quadraticForm } from "../../numerics/dense.js";
import { extent, filled, sum, tabulate } from "../../numerics/vectors.js";
import { recordsOf } from "../../survey/census/respondents.js";
import type { Microdata } from "./microdata.js";
import type { GroupSums } from "./mixed.js";
import { areaVarianceAt, groupGap, meanVariances, type UnitFit } from "./unit-fit.js";

/** What the area's effect and its clusters' effects add, on average, to the transformed values of its unsampled units. */
export interface AreaEffect {
  mean: number;
  /** Given the coefficients, with the error of the estimated variances, and as if those were known. */
  variance: number;
  plainVariance: number;
  /** The excess kurtosis that comes from not knowing the variances. */
  kurtosis: number;
  /** A rise in the coefficients lowers `mean` by its product with this. */
  offset: Float64Array;
  /** The weight that the area's own sample gets. */
  ownWeight: number;
  /** The variance of the clusters' effects about their mean in the area. */
  clusterSpread: number;
  /** That spread is a mean of few squares where the area has few clusters, and this is its variance. */
  spreadVariance: number;
  /** The area's standardised residual; NaN if it is unsampled. */
  residual: number;
}

/** Gives the effect of any area. */
export function areaEffects(fit: UnitFit, sums: GroupSums, microdata: Microdata): (area: number) => AreaEffect {
  const { size, firstGroup, weights, means } = sums;
  const sharesOf = clusterShares(microdata);
  const typical = meanVariances(fit.nodes);
  return (area) => {
    const first = firstGroup[area];
    const groups = firstGroup[area + 1] - first;
    const relativeSize = (microdata.units?.[area] ?? 1) / fit.typicalUnits;
    const gaps = tabulate(groups, (k) => groupGap(sums, fit.coefficients, first + k));
    const { shares, freshSquares } = sharesOf(area);
    const pulls = new Float64Array(groups);
    const precisions = new Float64Array(groups);
    const moments = { mean: 0, squaredMean: 0, variance: 0, squaredVariance: 0 };
    for (const node of fit.nodes) {
      // The effect is u + Σ share·c. Given u, a cluster's c is drawn toward its gap less u by cluster·precision.
      let information = 1 / areaVarianceAt(node, relativeSize);
      let [throughArea, variance, mean] = [1, node.cluster * freshSquares, 0];
      for (let k = 0; k < groups; k++) {
        precisions[k] = 1 / (node.cluster + node.error / weights[first + k]);
        information += precisions[k];
        throughArea -= shares[k] * node.cluster * precisions[k];
        variance += shares[k] ** 2 * node.cluster * (1 - node.cluster * precisions[k]);
      }
      for (let k = 0; k < groups; k++) {
        const pull = precisions[k] * (throughArea / information + shares[k] * node.cluster);
        pulls[k] += node.probability * pull;
        mean += pull * gaps[k];
      }
      variance += throughArea ** 2 / information;
      moments.mean += node.probability * mean;
      moments.squaredMean += node.probability * mean * mean;
      moments.variance += node.probability * variance;
      moments.squaredVariance += node.probability * variance * variance;
    }
    const combined = (multiples: Float64Array): Float64Array => {
      const z = new Float64Array(size);
      for (let k = 0; k < groups; k++)
        for (let j = 0; j < size; j++) z[j] += multiples[k] * means[(first + k) * (size + 1) + j];
      return z;
    };
    const reliabilities = tabulate(groups, (k) => 1 / (typical.cluster + typical.error / weights[first + k]));
    const total = sum(reliabilities);
    const parts = reliabilities.map((value) => value / total);
    const gapVariance = areaVarianceAt(typical, relativeSize) + 1 / total;
    const left = gapVariance - quadraticForm(fit.covariance, size, combined(parts));
    const variance =
      moments.variance +
      Math.max(0, moments.squaredMean - moments.mean ** 2) +
      estimationVariance(fit, sum(weights.subarray(first, first + groups)));
    const concentration = Math.min(1, freshSquares + sum(shares.map((share) => share * share)));
    return {
      mean: moments.mean,
      variance,
      plainVariance: moments.variance,
      kurtosis: variance > 0 ? (3 * Math.max(0, moments.squaredVariance - moments.variance ** 2)) / variance ** 2 : 0,
      offset: combined(pulls),
      ownWeight: sum(pulls),
      clusterSpread: typical.cluster * (1 - concentration),
      spreadVariance: 2 * typical.cluster ** 2 * concentration * (1 - concentration),
      residual:
        groups > 0 && left > 1e-6 * gapVariance ? sum(parts.map((part, k) => part * gaps[k])) / Math.sqrt(left) : NaN,
    };
  };
}

/** Twice the g3 of Prasad and Rao (1990), for an area with n records. */
function estimationVariance({ estimated, nodes: [{ area, error }] }: UnitFit, n: number): number {
  if (!estimated) return 0;
  return (2 * n * quadraticForm(estimated.covariance, 2, Float64Array.of(error, -area))) / (error + n * area) ** 3;
}

/** Each sampled cluster's share of an area's unsampled units, and the sum of the other clusters' squared shares. */
function clusterShares(microdata: Microdata): (area: number) => { shares: Float64Array; freshSquares: number } {
  const { respondents, units, census } = microdata;
  const { firstGroup, firstRecord } = respondents;
  if (!respondents.clusters || !units)
    return (area) => ({ shares: filled(firstGroup[area + 1] - firstGroup[area], 0), freshSquares: 0 });
  const sizes = census?.clusters?.units ?? guessedClusterSizes(microdata, units);
  const typicalSize = sum(sizes.map((size) => size * size)) / sum(sizes);
  return (area) => {
    const [from, to] = recordsOf(respondents, area);
    const first = firstGroup[area];
    const inSampled = tabulate(firstGroup[area + 1] - first, (k) =>
      Math.max(0, sizes[first + k] - (firstRecord[first + k + 1] - firstRecord[first + k])),
    );
    const unsampled = Math.max(units[area] - (to - from), sum(inSampled), 1e-9);
    const fresh = unsampled - sum(inSampled);
    const squares = census?.clusters?.unsampledSquares[area] ?? fresh * Math.min(fresh, typicalSize);
    return {
      shares: inSampled.map((count) => count / unsampled),
      freshSquares: Math.min(squares, fresh * fresh) / unsampled ** 2,
    };
  };
}

/**
 * Where the census does not name the clusters, a cluster is at least as large as its sample, and an area's sampled
 * clusters must fit into it. Their sizes are put at the geometric mean of those two limits.
 */
function guessedClusterSizes({ respondents }: Microdata, units: Float64Array): Float64Array {
  const { firstRecord } = respondents;
  const [room] = extent(
    units.map((count, area) => {
      const [from, to] = recordsOf(respondents, area);
      return to > from ? count / (to - from) : NaN;
    }),
  );
  return tabulate(
    firstRecord.length - 1,
    (group) => (firstRecord[group + 1] - firstRecord[group]) * Math.sqrt(Math.max(1, room)),
  );
}
