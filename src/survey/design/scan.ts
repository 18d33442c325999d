import { unusedCodesNotice } from "../../io/cells/missing-codes.js";
import { findColumn } from "../../io/table/columns.js";
import { type Field, FieldList } from "../../io/table/fields.js";
import { lookAlikeNotice } from "../../io/table/join.js";
import { type Batch, cellError, type ScanReport, type Table, type TextColumn } from "../../io/table/table.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { refuseRoundedCodes } from "../areas/doubtful-codes.js";
import { AreaKey, type RowKeys, TOTAL_ROW } from "../areas/key.js";
import { withJoinedColumn } from "../areas/key-columns.js";
import { Namesakes } from "../areas/namesakes.js";
import { Selection } from "../areas/selection.js";
import { hasRelativeLine } from "../indicators/line.js";
import { type OutcomeReader, outcomeReader } from "../indicators/outcomes.js";
import type { RecordDesign } from "./design.js";
import { replicateColumns } from "./replicate-columns.js";
import { Strata } from "./strata.js";
import { type Rows, Totals } from "./totals.js";

/** What one outcome's values were like, within the domains. */
export interface OutcomeSummary {
  name: string;
  least: number;
  greatest: number;
  onlyZeroOrOne: boolean;
  missing: number;
  /** Its cells carried percent signs. */
  percent: boolean;
}

export interface ScannedRecords {
  totals: Totals;
  strata: Strata;
  areas: TextColumn;
  groups: TextColumn | undefined;
  outcomes: OutcomeSummary[];
  notices: Notice[];
  sha256: string | null;
}

/** Something that learns from the records as they pass. It is made before the scan, and may ask for columns of its own. */
export type RecordSink = (
  fields: FieldList,
  totals: Totals,
) => (rows: Rows, values: readonly Float64Array[], batch: Batch) => void;

/** Streams the records into totals by domain, stratum and cluster. Each sink sees every batch as it is added. */
export function scanRecords(table: Table, design: RecordDesign, sinks: readonly RecordSink[] = []): ScannedRecords {
  const source = design.strata === undefined ? table : withJoinedColumn(table, design.strata, "strata");
  const scanner = new RecordScanner(source, design, sinks);
  return scanner.finish(source.scan(scanner.fields, (batch) => scanner.add(batch)));
}

class RecordScanner {
  readonly fields: FieldList;
  private readonly design: RecordDesign;
  private readonly table: Table;
  private readonly selection: Selection;
  private readonly key: AreaKey;
  private readonly weight: Field | undefined;
  private readonly persons: Field | undefined;
  private readonly replicates: Field[];
  /** The national median needs the weights of the records outside every domain too. */
  private readonly weighsEveryRecord: boolean;
  /** The columns in which two spellings of one code would split an area, a subpopulation or a stratum. */
  private readonly codeFields: Field[];
  private readonly cluster: Field | undefined;
  private readonly namesakes: Namesakes | undefined;
  private readonly readers: OutcomeReader[];
  private readonly summaries: OutcomeSummary[];
  private readonly strata: Strata;
  private readonly totals: Totals;
  private readonly sinks: ReturnType<RecordSink>[];
  private rows = blankRows(0);
  private ones = new Float64Array(0);
  private lastTexts: readonly TextColumn[] = [];
  /** 1 for the records of the batch that are selected and have a key. */
  private inDomain = new Uint8Array(0);
  private keys: RowKeys | undefined;
  private readonly unplaced = { count: 0, first: 0 };
  private readonly nonRespondents = { count: 0, first: 0 };

  constructor(table: Table, design: RecordDesign, sinks: readonly RecordSink[]) {
    this.table = table;
    this.design = design;
    const fields = new FieldList(design);
    this.fields = fields;
    this.selection = new Selection(table, fields, design.where);
    this.key = new AreaKey(table, design, fields);
    const textOf = (name: string | undefined, option: string): Field | undefined =>
      name === undefined ? undefined : fields.addText(findColumn(table, name, option));
    const numberOf = (name: string | undefined, option: string): Field | undefined =>
      name === undefined ? undefined : fields.addNumber({ column: findColumn(table, name, option) });
    const values = design.value.map((name) => findColumn(table, name, "value"));
    this.readers = values.map((column) => outcomeReader(table, column, design, fields));
    this.summaries = values.map((column) => ({
      name: table.columns[column],
      least: Infinity,
      greatest: -Infinity,
      onlyZeroOrOne: true,
      missing: 0,
      percent: false,
    }));
    this.weight = numberOf(design.weight, "weight");
    this.persons = numberOf(design.persons, "persons");
    this.weighsEveryRecord = hasRelativeLine(design);
    const replicates = design.replicates ? replicateColumns(table, design.replicates, this.weight?.column ?? -1) : [];
    this.replicates = replicates.map((column) => fields.addNumber({ column }));
    const strata = textOf(design.strata, "strata");
    this.codeFields = [...this.key.parts, this.key.by, strata].filter((field) => field !== undefined);
    this.cluster = textOf(design.cluster, "cluster");
    this.namesakes = Namesakes.watch(table, this.key, strata, fields);
    this.strata = new Strata(table, {
      strata,
      cluster: this.cluster,
      fpc: numberOf(design.fpc, "fpc"),
    });
    const isClustered = design.cluster !== undefined;
    const withPairs = !isClustered && replicates.length === 0;
    this.totals = new Totals(values.length, replicates.length, { isClustered, withPairs });
    this.sinks = sinks.map((sink) => sink(fields, this.totals));
  }

  add(batch: Batch): void {
    const { length } = batch;
    if (this.rows.cell.length < length) {
      this.rows = blankRows(length);
      this.ones = new Float64Array(length).fill(1);
      this.inDomain = new Uint8Array(length);
    }
    const { rows } = this;
    rows.length = length;
    this.lastTexts = batch.texts;
    const keys = this.findDomains(batch);
    this.namesakes?.add(batch, keys.areas, this.inDomain);
    const values = this.readers.map((reader) => reader.read(batch, this.inDomain));
    this.strata.place(batch, rows.unit, this.rowsOutsideSample(batch, keys, values));
    this.placeInCells(keys, rows);
    for (let k = 0; k < values.length; k++) summarise(this.summaries[k], values[k], rows);
    this.weigh(batch, values);
    this.totals.add(rows, values);
    for (const sink of this.sinks) sink(rows, values, batch);
  }

  finish(report: ScanReport): ScannedRecords {
    const { table, design, summaries, unplaced, nonRespondents } = this;
    const ofSelection = this.selection.finish();
    const { areas, subpopulations } = this.keys as RowKeys;
    const notices = [...report.notices, ...ofSelection, ...this.codeNotices(areas)];
    notices.push(...this.readers.flatMap((reader) => reader.finish(report)));
    const missingFound = this.readers.flatMap((reader) => reader.missingFound(report));
    notices.push(...unusedCodesNotice(table.name, design.missing, missingFound));
    if (unplaced.count > 0) {
      const lacking = this.key.by ? "area or no subpopulation" : "area";
      notices.push({
        code: "records-without-area",
        message: `${table.name}: ${counted(unplaced.count, "record has", "records have")} no ${lacking} (the first on ${table.unit} ${unplaced.first}); they stay in the design but count toward no estimate.`,
      });
    }
    if (nonRespondents.count > 0) {
      notices.push({
        code: "non-respondents",
        message: `${table.name}: ${counted(nonRespondents.count, "row has", "rows have")} no answer to count and no weight, stratum or cluster (the first on ${table.unit} ${nonRespondents.first}); they were left out of the sample as non-respondents.`,
      });
    }
    summaries.forEach((summary, k) => {
      summary.percent = this.readers[k].isPercent(report);
      if (summary.missing === 0) return;
      notices.push({
        code: "missing-outcomes",
        message: `${table.name}: ${counted(summary.missing, "record has", "records have")} no value in column ${quoted(summary.name)}; they stay in the design but count toward no estimate of it.`,
      });
    });
    const { totals, strata } = this;
    return {
      totals,
      strata,
      areas,
      groups: subpopulations,
      outcomes: summaries,
      notices,
      sha256: report.sha256,
    };
  }

  /** What is doubtful about the codes of the areas and of the design. */
  private codeNotices(areas: TextColumn): Notice[] {
    const { table, lastTexts, codeFields, cluster } = this;
    const { keepCodes } = this.design;
    for (const { column, field } of keepCodes ? [] : [...codeFields, ...(cluster ? [cluster] : [])])
      refuseRoundedCodes(table, column, lastTexts[field].levels);
    return [
      ...codeFields.flatMap(
        ({ column, field }) => lookAlikeNotice(lastTexts[field].levels, table.name, table.columns[column]) ?? [],
      ),
      ...this.key.notices(),
      ...(keepCodes ? [] : [...(this.namesakes?.notices(areas) ?? []), ...this.strata.notices(lastTexts)]),
    ];
  }

  /** Reads the batch's keys, and fills `inDomain`. */
  private findDomains(batch: Batch): RowKeys {
    const { inDomain, unplaced } = this;
    const selected = this.selection.select(batch);
    const keys = this.key.read(batch, selected);
    const areas = keys.areas.codes;
    const groups = keys.subpopulations?.codes;
    inDomain.set(selected.subarray(0, batch.length));
    for (let row = 0; row < batch.length; row++) {
      if ((areas[row] >= 0 && (groups === undefined || groups[row] >= 0)) || inDomain[row] === 0) continue;
      inDomain[row] = 0;
      // The key itself reports the rows of unknown areas and of totals.
      if (areas[row] >= -1 && unplaced.count++ === 0) unplaced.first = batch.positions[row];
    }
    this.keys = keys;
    return keys;
  }

  /**
   * Rows of totals, and rows for people who were never interviewed. Those have no outcome or a weight of 0, and lack a
   * stratum or a cluster. Where each record is its own cluster, lacking both outcome and weight is enough.
   */
  private rowsOutsideSample(batch: Batch, keys: RowKeys, values: readonly Float64Array[]): number[] {
    const { nonRespondents } = this;
    const areas = keys.areas.codes;
    const weights = this.weight ? batch.numbers[this.weight.field] : this.ones;
    const first = values[0];
    const outside: number[] = [];
    for (let row = 0; row < batch.length; row++) {
      if (areas[row] === TOTAL_ROW) outside.push(row);
      else if (Number.isNaN(first[row]) || weights[row] === 0) {
        if (weights[row] !== 0 && !allMissing(values, row)) continue;
        if (!this.strata.lacksCode(batch, row) && (this.cluster || !Number.isNaN(weights[row]))) continue;
        outside.push(row);
        if (nonRespondents.count++ === 0) nonRespondents.first = batch.positions[row];
      }
    }
    return outside;
  }

  /** Finds each record's domain and cell. */
  private placeInCells(keys: RowKeys, { length, domain, cell, unit }: Rows): void {
    const { inDomain } = this;
    const { domains, cells } = this.totals;
    const areas = keys.areas.codes;
    domain.set(areas.subarray(0, length));
    const inside = inDomain.subarray(0, length);
    for (let row = inside.indexOf(0); row >= 0 && row < length; row++) if (inside[row] === 0) domain[row] = -1;
    // A non-respondent gets no cell, but its area is still listed, as one with no sample.
    domains.numberAll(length, domain, keys.subpopulations?.codes, domain);
    cells.numberAll(length, domain, unit, cell);
  }

  private weigh(batch: Batch, values: readonly Float64Array[]): void {
    const { rows } = this;
    rows.weight = this.weight ? this.checkedWeights(batch, this.weight, values, 0) : this.ones;
    // Calibration can make a replicate weight negative, as it does in the American Community Survey.
    rows.replicateWeights = this.replicates.map((field) => this.checkedWeights(batch, field, values, -Infinity));
    if (this.persons === undefined) return;
    const persons = this.checkedWeights(batch, this.persons, values, 0, "number of persons");
    if (this.weight === undefined) rows.weight = persons;
    for (const weights of this.weight ? [rows.weight, ...rows.replicateWeights] : [])
      for (let row = 0; row < batch.length; row++) weights[row] *= persons[row];
  }

  private checkedWeights(
    batch: Batch,
    { column, field }: Field,
    values: readonly Float64Array[],
    least: number,
    what = "weight",
  ): Float64Array {
    const place = this.weighsEveryRecord ? this.rows.unit : this.rows.cell;
    const weights = batch.numbers[field];
    for (let row = 0; row < batch.length; row++) {
      if (weights[row] >= least) continue;
      const absent = Number.isNaN(weights[row]);
      if (absent && (place[row] < 0 || allMissing(values, row))) continue;
      const cell = { position: batch.positions[row], column, value: absent ? "" : String(weights[row]) };
      throw cellError(
        this.table,
        cell,
        `${absent ? `gives this record no ${what}` : `is a negative ${what}`}. Correct it, or give 0 to leave the record out.`,
      );
    }
    return weights;
  }
}

function blankRows(length: number): Rows {
  const [domain, cell, unit] = [0, 1, 2].map(() => new Int32Array(length));
  return { length, domain, cell, unit, weight: new Float64Array(0), replicateWeights: [] };
}

function allMissing(values: readonly Float64Array[], row: number): boolean {
  for (const outcome of values) if (!Number.isNaN(outcome[row])) return false;
  return true;
}

function summarise(summary: OutcomeSummary, values: Float64Array, { length, cell }: Rows): void {
  let { least, greatest, onlyZeroOrOne, missing } = summary;
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (cell[row] < 0) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (Number.isNaN(value)) missing++;
    else if (value * value !== value) onlyZeroOrOne = false;
  }
  Object.assign(summary, { least, greatest, onlyZeroOrOne, missing });
}
