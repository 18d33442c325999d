import { sum } from "../../numerics/vectors.js";
import type { LoneClusterRule } from "./design.js";
import type { KeptRecords } from "./kept-records.js";
import { stratumFactor } from "./linearised.js";
import type { Strata } from "./strata.js";

/**
 * The design's error in an estimate that rests on the whole sample, such as the national median. `terms` holds each
 * record's weighted influence on it. The result has a number for each record, and the sum of those numbers times any
 * other estimate's terms is the covariance of the two estimates. Times its own terms, it is the variance.
 */
export function covarianceWeights(
  terms: Float64Array,
  { unit, length }: KeptRecords,
  strata: Strata,
  loneCluster: LoneClusterRule,
): Float64Array {
  const { clusters, clusterCounts } = strata;
  const fractions = strata.fractions();
  const stratumOf = (row: number): number => (clusters ? clusters.first[unit[row]] : unit[row]);
  const ofStratum = new Float64Array(clusterCounts.length);
  const ofCluster = new Float64Array(clusters?.size ?? 0);
  for (let row = 0; row < length; row++) {
    ofStratum[stratumOf(row)] += terms[row];
    if (clusters) ofCluster[unit[row]] += terms[row];
  }
  const occupied = sum(clusterCounts.map((count) => Number(count > 0)));
  const lone = sum(clusterCounts.map((count, stratum) => Number(count === 1 && fractions[stratum] < 1)));
  const inflation = loneCluster === "average" ? occupied / (occupied - lone) : 1;
  return terms.map((term, row) => {
    const stratum = stratumOf(row);
    const count = clusterCounts[stratum];
    const deviation = (clusters ? ofCluster[unit[row]] : term) - (count === 1 ? 0 : ofStratum[stratum] / count);
    return inflation * stratumFactor(count, fractions[stratum], loneCluster) * deviation;
  });
}
