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
  const scale = design.replicateScale ?? scaleOf(design, replicates);
  const product = (a: number, b: number): number => {
    let total = 0;
    for (let r = 0; r < replicates; r++) total += deviations[a * replicates + r] * deviations[b * replicates + r];
    return scale * total;
  };
  // Replicates scale a cluster's weights alike. So if the answers vary and the mean does not, they lie in one cluster.
  const inOneCluster = (slot: number): boolean =>
    domains.respondents[slot] < 2 ||
    ((domains.withinVariance[slot] > 0 || incomplete.has(slot)) &&
      product(slot, slot) <= 1e-9 * domains.unclusteredVariance[slot]);
  const usable = Array.from({ length: slots }, (_, slot) => !inOneCluster(slot));
  const covariances = new Float64Array(slots * size).map((_, cell) => {
    const slot = Math.floor(cell / size);
    const other = slot - (slot % size) + (cell % size);
    return usable[slot] && usable[other] ? product(slot, other) : NaN;
  });
  const thinned = [...new Set([...incomplete].filter((slot) => usable[slot]).map((slot) => Math.floor(slot / size)))];
  return {
    covariances,
    exact: filled(slots, 0),
    clustered: {
      variance: filled(slots, 0).map((_, slot) => covariances[slot * size + (slot % size)]),
      clusters: domains.kishSize.map((kish, slot) => (usable[slot] ? Math.min(kish, replicates) : 1)),
    },
    notices: [...thinnedNotice(thinned), ...multiplierNotice(replicateWeight / sum(domains.weight))],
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
