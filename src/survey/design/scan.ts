import { findColumn } from "../../io/table/columns.js";
import { type Field, FieldList } from "../../io/table/fields.js";
import { lookAlikeNotice } from "../../io/table/join.js";
import { type Batch, cellError, type ScanReport, type Table, type TextColumn } from "../../io/table/table.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { AreaKey } from "../areas/key.js";
import { Selection } from "../areas/selection.js";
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
export type RecordSink = (fields: FieldList) => (rows: Rows, values: readonly Float64Array[], batch: Batch) => void;

/** Streams the records into totals by domain, stratum and cluster. Each sink sees every batch as it is added. */
export function scanRecords(table: Table, design: RecordDesign, sinks: readonly RecordSink[] = []): ScannedRecords {
  const scanner = new RecordScanner(table, design, sinks);
  return scanner.finish(table.scan(scanner.fields, (batch) => scanner.add(batch)));
}

class RecordScanner {
  readonly fields = new FieldList();
  private readonly table: Table;
  private readonly selection: Selection;
  private readonly key: AreaKey;
  private readonly weight: Field | undefined;
  private readonly replicates: Field[];
  /** The columns in which two spellings of one code would split an area, a subpopulation or a stratum. */
  private readonly codeFields: Field[];
  private readonly readers: OutcomeReader[];
  private readonly summaries: OutcomeSummary[];
  private readonly strata: Strata;
  private readonly totals: Totals;
  private readonly sinks: ReturnType<RecordSink>[];
  private rows: Rows = { length: 0, domain: new Int32Array(0), cell: new Int32Array(0), weight: new Float64Array(0) };
  private lastTexts: readonly TextColumn[] = [];
  private kept = 0;
  private readonly unplaced = { count: 0, first: 0 };

  constructor(table: Table, design: RecordDesign, sinks: readonly RecordSink[]) {
    this.table = table;
    const { fields } = this;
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
    const replicates = design.replicates ? replicateColumns(table, design.replicates, this.weight?.column ?? -1) : [];
    this.replicates = replicates.map((column) => fields.addNumber({ column }));
    const strata = textOf(design.strata, "strata");
    this.codeFields = [this.key.area, this.key.by, strata].filter((field) => field !== undefined);
    this.strata = new Strata(table, {
      strata,
      cluster: textOf(design.cluster, "cluster"),
      fpc: numberOf(design.fpc, "fpc"),
    });
    this.totals = new Totals(values.length, replicates.length, design.cluster === undefined && replicates.length === 0);
    this.sinks = sinks.map((sink) => sink(fields));
  }

  add(batch: Batch): void {
    const { length } = batch;
    if (this.rows.cell.length < length) {
      this.rows = {
        length,
        domain: new Int32Array(length),
        cell: new Int32Array(length),
        weight: new Float64Array(length).fill(1),
      };
    }
    const { rows } = this;
    rows.length = length;
    this.lastTexts = batch.texts;
    this.strata.place(batch, rows.cell);
    this.placeInCells(batch, rows);
    const values = this.readers.map((reader) => reader.read(batch));
    for (let k = 0; k < values.length; k++) summarise(this.summaries[k], values[k], rows);
    if (this.weight) rows.weight = this.checkedWeights(batch, this.weight, values, 0);
    // Calibration can make a replicate weight negative, as it does in the American Community Survey.
    const replicateWeights = this.replicates.map((field) => this.checkedWeights(batch, field, values, -Infinity));
    this.totals.add(rows, values, replicateWeights);
    for (const sink of this.sinks) sink(rows, values, batch);
  }

  finish(report: ScanReport): ScannedRecords {
    const { table, lastTexts, summaries, unplaced } = this;
    this.selection.requireMatches(
      report.rows > 0 ? lastTexts : this.fields.texts.map(() => ({ codes: new Int32Array(), levels: [], labels: [] })),
      this.kept,
    );
    const ofOutcomes = this.readers.flatMap((reader) => reader.finish());
    const lookAlikes = this.codeFields.flatMap(
      ({ column, field }) => lookAlikeNotice(lastTexts[field].levels, table.name, table.columns[column]) ?? [],
    );
    const notices = [...report.notices, ...lookAlikes, ...ofOutcomes];
    if (unplaced.count > 0) {
      const lacking = this.key.by ? "area or no subpopulation" : "area";
      notices.push({
        code: "records-without-area",
        message: `${table.name}: ${counted(unplaced.count, "record has", "records have")} no ${lacking} (the first on ${table.unit} ${unplaced.first}); they stay in the design but count toward no estimate.`,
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
    const { areas, subpopulations } = this.key.read(lastTexts);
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

  /** Finds each record's domain and cell. On entry `cell` holds its cluster, or its stratum if there are no clusters. */
  private placeInCells(batch: Batch, { domain, cell }: Rows): void {
    const { selection } = this;
    const { domains, cells } = this.totals;
    const keys = this.key.read(batch.texts);
    const areas = keys.areas.codes;
    const groups = keys.subpopulations?.codes;
    const selective = !selection.keepsAll;
    let kept = 0;
    for (let row = 0; row < batch.length; row++) {
      if (selective && !selection.keeps(batch.texts, row)) {
        cell[row] = -1;
        continue;
      }
      kept++;
      const group = groups === undefined ? 0 : groups[row];
      if (areas[row] < 0 || group < 0) {
        if (this.unplaced.count++ === 0) this.unplaced.first = batch.positions[row];
        cell[row] = -1;
        continue;
      }
      domain[row] = domains.numberOf(areas[row], group);
      cell[row] = cells.numberOf(domain[row], cell[row]);
    }
    this.kept += kept;
  }

  private checkedWeights(
    batch: Batch,
    { column, field }: Field,
    values: readonly Float64Array[],
    least: number,
  ): Float64Array {
    const weights = batch.numbers[field];
    for (let row = 0; row < batch.length; row++) {
      if (weights[row] >= least) continue;
      const absent = Number.isNaN(weights[row]);
      if (absent && (this.rows.cell[row] < 0 || values.every((outcome) => Number.isNaN(outcome[row])))) continue;
      const cell = { position: batch.positions[row], column, value: absent ? "" : String(weights[row]) };
      throw cellError(
        this.table,
        cell,
        `${absent ? "gives this record no weight" : "is a negative weight"}. Correct it, or give 0 to leave the record out.`,
      );
    }
    return weights;
  }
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
