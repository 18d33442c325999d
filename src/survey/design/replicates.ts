import { counted, type Notice } from "../../messages/notices.js";
import { filled, sum } from "../../numerics/vectors.js";
import type { Domains } from "../direct/domains.js";
import type { RecordDesign } from "./design.js";
import type { DesignVariances } from "./linearised.js";
import type { ScannedRecords } from "./scan.js";

/** scale × Σ(replicate − full estimate)², and the same for covariances. */
export function replicateVariances(
  { totals }: ScannedRecords,
  domains: Domains,
  design: RecordDesign,
): DesignVariances {
  const { replicates, outcomes, replicateSums } = totals;
  const size = domains.names.length;
  const slots = domains.weight.length;
  const deviations = new Float64Array(slots * replicates);
  const incomplete = new Set<number>();
  let replicateWeight = 0;
  for (let domain = 0; domain < totals.domains.size; domain++) {
    for (let outcome = 0; outcome < outcomes; outcome++) {
      const slot = domains.slotOf(domain, outcome);
      for (let r = 0; r < replicates && domains.weight[slot] > 0; r++) {
        const at = 2 * ((domain * outcomes + outcome) * replicates + r);
        replicateWeight += replicateSums[at] / replicates;
        if (replicateSums[at] === 0) incomplete.add(slot);
        else deviations[slot * replicates + r] = replicateSums[at + 1] / replicateSums[at] - domains.shift[slot];
      }
    }
  }
  const product = productsOf(deviations, replicates, design);
  // Replicates scale a cluster's weights alike. So if the answers vary and the mean does not, they lie in one cluster.
  const inOneCluster = (slot: number): boolean =>
    domains.respondents[slot] < 2 ||
    ((domains.withinVariance[slot] > 0 || incomplete.has(slot)) &&
      product(slot, slot) <= 1e-9 * domains.unclusteredVariance[slot]);
  const usable = Array.from({ length: slots }, (_, slot) => !inOneCluster(slot));
  const thinned = [...new Set([...incomplete].filter((slot) => usable[slot]).map((slot) => Math.floor(slot / size)))];
  return {
    ...variancesFrom(product, usable, domains, replicates),
    notices: [...thinnedNotice(thinned), ...multiplierNotice(replicateWeight / sum(domains.weight))],
  };
}

/**
 * The same for an indicator that was computed again with each replicate's weights. `estimates` has each slot's
 * replicates in turn, with NaN where one has no value. The variances of the mean tell which slots lie in one cluster.
 */
export function recomputedVariances(
  estimates: Float64Array,
  domains: Domains,
  ofMean: DesignVariances,
  design: RecordDesign,
): DesignVariances {
  const size = domains.names.length;
  const replicates = estimates.length / domains.estimate.length;
  const deviations = estimates.map((value, at) => value - domains.estimate[Math.floor(at / replicates)] || 0);
  const usable = Array.from(
    domains.estimate,
    (value, slot) => !Number.isNaN(value + ofMean.covariances[slot * size + (slot % size)]),
  );
  const product = productsOf(deviations, replicates, design);
  return { ...variancesFrom(product, usable, domains, replicates), notices: ofMean.notices };
}

/** Each slot's total under each replicate's weights, in the form that `recomputedVariances` takes. */
export function replicateTotals({ totals }: ScannedRecords, domains: Domains): Float64Array {
  const { replicates, outcomes, replicateSums, centres } = totals;
  const estimates = new Float64Array(domains.estimate.length * replicates);
  for (let own = 0; own < totals.domains.size * outcomes; own++) {
    const slot = domains.slotOf(Math.floor(own / outcomes), own % outcomes);
    for (let r = 0, at = 2 * own * replicates; r < replicates; r++, at += 2)
      estimates[slot * replicates + r] = centres[own] * replicateSums[at] + replicateSums[at + 1];
  }
  return estimates;
}

/** Gives the covariance of two slots. */
type Product = (first: number, second: number) => number;

function productsOf(deviations: Float64Array, replicates: number, design: RecordDesign): Product {
  const scale = design.replicateScale ?? scaleOf(design, replicates);
  return (a, b) => {
    let total = 0;
    for (let r = 0; r < replicates; r++) total += deviations[a * replicates + r] * deviations[b * replicates + r];
    return scale * total;
  };
}

function variancesFrom(
  product: Product,
  usable: readonly boolean[],
  domains: Domains,
  replicates: number,
): Omit<DesignVariances, "notices"> {
  const size = domains.names.length;
  const slots = usable.length;
  const covariances = new Float64Array(slots * size).map((_, cell) => {
    const slot = Math.floor(cell / size);
    const other = slot - (slot % size) + (cell % size);
    return usable[slot] && usable[other] ? product(slot, other) : NaN;
  });
  return {
    covariances,
    exact: filled(slots, 0),
    clustered: {
      variance: filled(slots, 0).map((_, slot) => covariances[slot * size + (slot % size)]),
      clusters: domains.kishSize.map((kish, slot) => (usable[slot] ? Math.min(kish, replicates) : 1)),
    },
  };
}

function scaleOf({ replicateType, fayRho = 0 }: RecordDesign, replicates: number): number {
  switch (replicateType) {
    case "jk1":
      return (replicates - 1) / replicates;
    case "bootstrap":
      return 1 / (replicates - 1);
    case "acs":
    case "sdr":
      return 4 / replicates;
    default:
      return 1 / (replicates * (1 - fayRho) ** 2);
  }
}

function thinnedNotice(areas: readonly number[]): Notice[] {
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "area has", "areas have")} no weight in some replicates. Those add nothing to the variance, which may be too small.`;
  return [{ code: "empty-replicates", message, areas, note: "absent from some replicates" }];
}

function multiplierNotice(ratio: number): Notice[] {
  if (ratio > 0.4 && ratio < 2.5) return [];
  const message = `The replicate weights add up to ${Number(ratio.toPrecision(2))} times the full weights. If they are multipliers, multiply them by the weight first: the variances are wrong otherwise.`;
  return [{ code: "replicates-not-weights", message }];
}
