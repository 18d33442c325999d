import type { RecordDesign } from "../design/design.js";
import { type DesignVariances, linearisedVariances } from "../design/linearised.js";
import { replicateVariances } from "../design/replicates.js";
import type { ScannedRecords } from "../design/scan.js";
import { type Domains, domainsOf } from "./domains.js";

/** One indicator in every domain, with its design variances. */
export interface Measurement {
  /** With the totals of the values whose mean, ratio or sum the indicator is, or varies as. */
  records: ScannedRecords;
  domains: Domains;
  variances: DesignVariances;
}

export function measureMean(records: ScannedRecords, design: RecordDesign, domains = domainsOf(records)): Measurement {
  const variances =
    records.totals.replicates > 0
      ? replicateVariances(records, domains, design)
      : linearisedVariances(records, domains, design.loneCluster ?? "centre");
  return { records, domains, variances };
}
