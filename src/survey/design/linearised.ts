import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import type { Notice } from "../../messages/notices.js";
import { filled, indicesWhere } from "../../numerics/vectors.js";
import type { Domains } from "../direct/domains.js";
import type { LoneClusterRule } from "./design.js";
import type { ScannedRecords } from "./scan.js";
import { COUNT, SQUARES, SUMS, W, WD, WW, WWD, WWDD } from "./totals.js";

export interface DesignVariances {
  /** K × K for each area in turn; NaN where the design cannot tell. */
  covariances: Float64Array;
  /** By slot: 1 where the whole domain was enumerated. */
  exact: Float64Array;
  /** By slot, for the pooled design effect: the variance between clusters, and the effective number of clusters. */
  clustered?: { variance: Float64Array; clusters: Float64Array };
  notices: Notice[];
}

/** One area's sums over the clusters of one stratum: of their residual totals, and of the products of those. */
interface StratumSums {
  totals: Float64Array;
  products: Float64Array;
  respondents: Float64Array;
}

/** The linearised variance of each area's mean, ratio or total, as a domain of the whole design. */
export function linearisedVariances(
  records: ScannedRecords,
  domains: Domains,
  loneCluster: LoneClusterRule,
): DesignVariances {
  const { strata } = records;
  const size = domains.names.length;
  const fractions = strata.fractions();
  const isLone = (stratum: number): boolean => strata.clusterCounts[stratum] === 1 && fractions[stratum] < 1;
  const notices = loneClusterNotices(records, indicesWhere(fractions.length, isLone), loneCluster);
  const slots = domains.weight.length;
  const covariances = new Float64Array(slots * size);
  const exact = filled(slots, strata.clusters ? 0 : 1);
  const spread = {
    variance: new Float64Array(slots),
    squaredShares: new Float64Array(slots),
    cells: new Float64Array(slots),
  };
  for (let area = 0; area < domains.areas.length; area++) {
    const base = area * size;
    const covariance = covariances.subarray(base * size, (base + size) * size);
    const [occupied, informative] = [new Float64Array(size), new Float64Array(size)];
    for (const [stratum, { totals, products, respondents }] of sumsByStratum(records, domains, area, spread)) {
      const clusters = strata.clusterCounts[stratum];
      const factor = stratumFactor(clusters, fractions[stratum], loneCluster);
      for (let k = 0; k < size; k++) {
        if (respondents[k] === 0) continue;
        occupied[k]++;
        if (!isLone(stratum) || loneCluster !== "average") informative[k]++;
        if (fractions[stratum] < 1) exact[base + k] = 0;
        for (let l = 0; l <= k; l++) {
          // A lone cluster is centred on the grand mean of the residuals, which is 0.
          covariance[k * size + l] +=
            factor * (products[k * size + l] - (clusters === 1 ? 0 : (totals[k] * totals[l]) / clusters));
        }
      }
    }
    const inflation = occupied.map((count, k) => {
      const inOneCluster = (strata.clusters ? spread.cells : domains.respondents)[base + k] < 2;
      if (count === 0) exact[base + k] = 0;
      return (inOneCluster && exact[base + k] === 0) || informative[k] === 0 ? NaN : Math.sqrt(count / informative[k]);
    });
    for (let k = 0; k < size; k++) {
      for (let l = 0; l <= k; l++) {
        covariance[k * size + l] *= inflation[k] * inflation[l];
        covariance[l * size + k] = covariance[k * size + l];
      }
    }
  }
  const clustered = strata.clusters && {
    variance: spread.variance.map((variance, slot) => variance / (1 - spread.squaredShares[slot])),
    clusters: spread.squaredShares.map((share) => 1 / share),
  };
  return { covariances, exact, clustered, notices };
}

/** What multiplies the sum of the squared deviations of a stratum's cluster totals. */
export function stratumFactor(clusters: number, fraction: number, loneCluster: LoneClusterRule): number {
  if (clusters === 1) return loneCluster === "centre" ? 1 - fraction : 0;
  return (1 - fraction) * (clusters / (clusters - 1));
}

/** `spread` gathers, by slot, the clusters, and the squares of their residual totals and shares of the weight. */
function sumsByStratum(
  records: ScannedRecords,
  domains: Domains,
  area: number,
  spread: { variance: Float64Array; squaredShares: Float64Array; cells: Float64Array },
): Map<number, StratumSums> {
  const { totals, strata } = records;
  const size = domains.names.length;
  const base = area * size;
  const byStratum = new Map<number, StratumSums>();
  const unitOf = totals.cells.second;
  const cells = domains.cellsOf[area].sort((a, b) => unitOf[a] - unitOf[b]);
  const residuals = new Float64Array(size);
  cells.forEach((cell, place) => {
    const stratum = strata.clusters ? strata.clusters.first[unitOf[cell]] : unitOf[cell];
    let sums = byStratum.get(stratum);
    if (sums === undefined) {
      sums = {
        totals: new Float64Array(size),
        products: new Float64Array(size * size),
        respondents: new Float64Array(size),
      };
      byStratum.set(stratum, sums);
    }
    for (let outcome = 0; outcome < totals.outcomes; outcome++) {
      const at = cell * totals.stride + outcome * SUMS;
      const slot = domains.slotOf(totals.cells.first[cell], outcome);
      if (totals.sums[at + COUNT] === 0 || domains.weight[slot] === 0) continue;
      const residual = (totals.sums[at + WD] - domains.shift[slot] * totals.sums[at + W]) / domains.divisor[slot];
      residuals[slot - base] = residual;
      sums.totals[slot - base] += residual;
      sums.respondents[slot - base] += totals.sums[at + COUNT];
      spread.cells[slot]++;
      spread.variance[slot] += residual * residual;
      spread.squaredShares[slot] += (totals.sums[at + W] / domains.weight[slot]) ** 2;
      if (!strata.clusters) addRecordProducts(records, domains, cell, outcome, base, sums.products);
    }
    // Subpopulations of one cluster lie in cells side by side.
    if (!strata.clusters || unitOf[cells[place + 1]] === unitOf[cell]) return;
    for (let k = 0; k < size; k++)
      for (let l = 0; l <= k; l++) sums.products[k * size + l] += residuals[k] * residuals[l];
    residuals.fill(0);
  });
  return byStratum;
}

/** Where each record is a cluster, the products of residuals follow from the cell's sums of squares. */
function addRecordProducts(
  { totals }: ScannedRecords,
  domains: Domains,
  cell: number,
  outcome: number,
  base: number,
  products: Float64Array,
): void {
  const { squares: sums, squaresStride } = totals;
  const domain = totals.cells.first[cell];
  const slot = domains.slotOf(domain, outcome);
  for (let other = 0; other <= outcome; other++) {
    const otherSlot = domains.slotOf(domain, other);
    const own = cell * squaresStride + outcome * SQUARES;
    const pair = cell * squaresStride + totals.pairOffset(outcome, other);
    const [ww, first, second, both] =
      other === outcome ? [own + WW, own + WWD, own + WWD, own + WWDD] : [pair, pair + 1, pair + 2, pair + 3];
    if ((sums[ww] === 0 && sums[both] === 0) || domains.weight[otherSlot] === 0) continue;
    const [a, b] = [domains.shift[slot], domains.shift[otherSlot]];
    const product = sums[both] - b * sums[first] - a * sums[second] + a * b * sums[ww];
    products[(slot - base) * domains.names.length + otherSlot - base] +=
      product / (domains.divisor[slot] * domains.divisor[otherSlot]);
  }
}

function loneClusterNotices({ strata }: ScannedRecords, lone: readonly number[], rule: LoneClusterRule): Notice[] {
  if (lone.length === 0) return [];
  const fact = `There is only one ${strata.clusters ? "cluster" : "record"} in ${strata.describe(lone)}`;
  if (rule === "fail") {
    throw new AreawiseError(
      "single-cluster-stratum",
      `${fact}, which gives no variance. Merge it with another stratum, or choose ${mention("loneCluster", "centre")}, certainty or average.`,
    );
  }
  const treatment = {
    centre: `its total was centred on the grand mean, which errs on the large side. ${mention("loneCluster")} has other treatments`,
    certainty: "it was taken as certain and adds no variance",
    average: "it was given the average variance of the area's other strata",
  }[rule];
  return [{ code: "single-cluster-stratum", message: `${fact}; ${treatment}.` }];
}
