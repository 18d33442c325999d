import type { Field } from "../../io/table/fields.js";
import { type Batch, cellError, type Table, type TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { isMissingCode } from "../areas/doubtful-codes.js";
import { PairIndex } from "./pair-index.js";

/** The whole design's strata and clusters, counted over every record, whether or not it lies in a domain. */
export class Strata {
  /** How many clusters each stratum has. With no cluster column, each record is a cluster. */
  readonly clusterCounts: number[] = [];
  /** Numbers each pair of stratum and cluster code, since clusters are nested in strata. Undefined without clusters. */
  readonly clusters: PairIndex | undefined;
  private readonly corrections: number[] = [];
  private readonly table: Table;
  private readonly fields: { strata?: Field; cluster?: Field; fpc?: Field };
  private names: TextColumn | undefined;

  constructor(table: Table, fields: { strata?: Field; cluster?: Field; fpc?: Field }) {
    this.table = table;
    this.fields = fields;
    this.clusters = fields.cluster && new PairIndex();
  }

  /** Does this record lack its stratum or its cluster? */
  lacksCode({ texts }: Batch, row: number): boolean {
    const lacks = (code: Field | undefined): boolean => {
      const text = code && texts[code.field];
      return text !== undefined && (text.codes[row] < 0 || isMissingCode(text.levels[text.codes[row]]));
    };
    return lacks(this.fields.strata) || lacks(this.fields.cluster);
  }

  /**
   * Counts a batch, and writes each record's cluster, or its stratum where there are no clusters. The rows in `outside`
   * are no part of the sample, and get -1.
   */
  place(batch: Batch, units: Int32Array, outside: readonly number[]): void {
    const { strata, cluster, fpc } = this.fields;
    const { clusters, clusterCounts } = this;
    this.names = strata && batch.texts[strata.field];
    if (strata) units.set(this.requireCodes(batch, strata, "stratum", outside));
    else units.fill(0);
    for (const row of outside) units[row] = -1;
    while (clusterCounts.length < (this.names?.levels.length ?? 1)) clusterCounts.push(0);
    if (fpc) this.noteCorrections(batch, fpc, units);
    if (!cluster || !clusters) {
      for (let row = 0; row < batch.length; row++) if (units[row] >= 0) clusterCounts[units[row]]++;
      return;
    }
    const codes = this.requireCodes(batch, cluster, "cluster", outside);
    const known = clusters.size;
    clusters.numberAll(batch.length, units, codes, units);
    for (let added = known; added < clusters.size; added++) clusterCounts[clusters.first[added]]++;
  }

  /** Warns of a stratum or cluster called "NA", which lumps together records whose own is not known. */
  notices(texts: readonly TextColumn[]): Notice[] {
    const { strata, cluster } = this.fields;
    const used: [Field | undefined, string, Iterable<number>][] = [
      [strata, "stratum", indicesWhere(this.clusterCounts.length, (stratum) => this.clusterCounts[stratum] > 0)],
      [cluster, "cluster", this.clusters?.second ?? []],
    ];
    return used.flatMap(([code, what, levels]) => {
      const name = code && Array.from(levels, (level) => texts[code.field].levels[level]).find(isMissingCode);
      if (!code || name === undefined) return [];
      const message = `${this.table.name}, column ${quoted(this.table.columns[code.column])}: the records with ${quoted(name)} were taken as one ${what}. If it means that their ${what} is unknown, fill it in.`;
      return [{ code: "design-code-may-be-missing", message }];
    });
  }

  /** Each stratum's sampling fraction. `fpc` holds numbers of clusters if any exceeds 1, and fractions otherwise. */
  fractions(): number[] {
    const areCounts = this.corrections.some((value) => value > 1);
    return this.clusterCounts.map((sampled, stratum) => {
      const value = this.corrections[stratum] ?? 0;
      if (!areCounts || sampled === 0) return value;
      if (value >= sampled) return sampled / value;
      const column = this.table.columns[this.fields.fpc?.column ?? 0];
      throw new AreawiseError(
        "invalid-value",
        `${this.table.name}, column ${quoted(column)}: ${this.describe([stratum])} has ${counted(sampled, this.clusters ? "cluster" : "record")} in the sample but only ${value} in the population. ` +
          `${mention("fpc")} must hold each stratum's number of population clusters, or else the sampling fraction in every stratum.`,
        { file: this.table.name, column, value: String(value) },
      );
    });
  }

  describe(strata: readonly number[]): string {
    const { names } = this;
    if (!names) return "the sample";
    return `${strata.length === 1 ? "stratum" : "strata"} ${listed(strata.map((stratum) => names.levels[stratum]).sort())}`;
  }

  private requireCodes(batch: Batch, { column, field }: Field, what: string, outside: readonly number[]): Int32Array {
    const codes = batch.texts[field].codes.subarray(0, batch.length);
    const excused = new Set(outside);
    let row = codes.indexOf(-1);
    while (excused.has(row)) row = codes.indexOf(-1, row + 1);
    if (row < 0) return codes;
    throw cellError(
      this.table,
      { position: batch.positions[row], column, value: "" },
      `names no ${what}. Every record needs one: fill it in, or remove the row.`,
    );
  }

  private noteCorrections(batch: Batch, { column, field }: Field, strata: Int32Array): void {
    const values = batch.numbers[field];
    for (let row = 0; row < batch.length; row++) {
      const value = values[row];
      const earlier = this.corrections[strata[row]];
      if (value === earlier || strata[row] < 0) continue;
      this.corrections[strata[row]] = value;
      if (value >= 0 && earlier === undefined) continue;
      const complaint =
        value >= 0
          ? `differs from the ${earlier} given earlier for ${this.describe([strata[row]])}. ${mention("fpc")} needs one value in each stratum; check ${mention("strata")}.`
          : "is no finite-population correction. Give the stratum's number of population clusters, or its sampling fraction.";
      throw cellError(
        this.table,
        { position: batch.positions[row], column, value: Number.isNaN(value) ? "" : String(value) },
        complaint,
      );
    }
  }
}
