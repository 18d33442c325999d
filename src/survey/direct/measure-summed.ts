import { filled } from "../../numerics/vectors.js";
import type { RecordDesign } from "../design/design.js";
import { recomputedVariances, replicateTotals } from "../design/replicates.js";
import type { ScannedRecords } from "../design/scan.js";
import { lineAt, type SummedIndicator } from "../indicators/indicator.js";
import type { UnitColumns } from "../indicators/unit-columns.js";
import { asTotals, domainsOf, ratioDomainsOf } from "./domains.js";
import { type Measurement, measureMean } from "./measurement.js";

/** What each record adds to an indicator's sum. It is NaN where the value, or a denominator that it needs, is missing. */
export function unitValues(
  { unitValue, divisor }: SummedIndicator,
  values: Float64Array,
  { below = Infinity, above = -Infinity, denominators }: UnitColumns,
  terms: Float64Array = filled(values.length, NaN),
): Float64Array {
  const needed = divisor === "denominator" && denominators ? denominators : values;
  for (let row = 0; row < terms.length; row++) {
    const isMissing = Number.isNaN(values[row]) || Number.isNaN(needed[row]);
    terms[row] = isMissing ? NaN : unitValue(values[row], lineAt(below, row), lineAt(above, row));
  }
  return terms;
}

/** `records` has the totals of the indicator's unit values. */
export function measureSummed(
  { divisor }: SummedIndicator,
  records: ScannedRecords,
  design: RecordDesign,
): Measurement {
  if (divisor === "denominator") return measureMean(records, design, ratioDomainsOf(records));
  const ofMean = measureMean(records, design, domainsOf(records));
  if (divisor === "weight") return ofMean;
  const domains = asTotals(ofMean.domains);
  const variances =
    records.totals.replicates > 0
      ? recomputedVariances(replicateTotals(records, domains), domains, ofMean.variances, design)
      : measureMean(records, design, domains).variances;
  // The effective sample size is that of the mean, since a total also varies with the size of its domain.
  return { records, domains, variances: { ...variances, clustered: ofMean.variances.clustered } };
}
