import { filled, pick } from "../../numerics/vectors.js";
import type { RecordDesign } from "../design/design.js";
import type { KeptRecords } from "../design/kept-records.js";
import type { DesignVariances } from "../design/linearised.js";
import { recomputedVariances } from "../design/replicates.js";
import type { ScannedRecords } from "../design/scan.js";
import type { Population } from "../indicators/indicator.js";
import type { Domains } from "./domains.js";
import { measureMean } from "./measurement.js";

/** One outcome's records in one domain, in ascending order of their values. */
export interface DomainSample extends Population {
  outcome: number;
  slot: number;
  /** Their positions among the kept records. */
  rows: Int32Array;
}

/** The kept records, as a sorted sample for each domain and outcome. */
export class KeptSamples {
  readonly kept: KeptRecords;
  readonly records: ScannedRecords;
  readonly design: RecordDesign;
  /** Of the values' own means. */
  readonly domains: Domains;
  private readonly members: Int32Array[][];

  constructor(kept: KeptRecords, records: ScannedRecords, domains: Domains, design: RecordDesign) {
    this.kept = kept;
    this.records = records;
    this.domains = domains;
    this.design = design;
    this.members = records.outcomes.map((_, outcome) => kept.sortedByDomain(outcome, records.totals.domains.size));
  }

  forEach(visit: (sample: DomainSample) => void): void {
    const { numbers, weight } = this.kept;
    this.members.forEach((byDomain, outcome) => {
      byDomain.forEach((rows, domain) => {
        const slot = this.domains.slotOf(domain, outcome);
        if (!(this.domains.weight[slot] > 0)) return;
        visit({ outcome, slot, rows, values: pick(numbers[outcome], rows), weights: pick(weight, rows) });
      });
    });
  }

  /** The records with the totals of other values, which `valuesOf` gives for each sample's units. */
  summed(valuesOf: (sample: DomainSample) => Float64Array): ScannedRecords {
    const columns = this.members.map(() => filled(this.kept.length, NaN));
    this.forEach((sample) => {
      const values = valuesOf(sample);
      for (let i = 0; i < values.length; i++) columns[sample.outcome][sample.rows[i]] = values[i];
    });
    const totals = this.records.totals.sibling(0);
    totals.add(this.kept, columns);
    return { ...this.records, totals };
  }

  /** The variances of the estimates in `domains`, from evaluating each sample again with each replicate's weights. */
  replicated(domains: Domains, evaluate: (sample: DomainSample, replicate: number) => number): DesignVariances {
    const { replicateWeights } = this.kept;
    const estimates = filled(domains.estimate.length * replicateWeights.length, NaN);
    this.forEach((sample) => {
      const { rows, weights, slot } = sample;
      replicateWeights.forEach((column, r) => {
        for (let i = 0; i < rows.length; i++) weights[i] = column[rows[i]];
        estimates[slot * replicateWeights.length + r] = evaluate(sample, r);
      });
    });
    const ofMean = measureMean(this.records, this.design, this.domains).variances;
    return recomputedVariances(estimates, domains, ofMean, this.design);
  }
}
