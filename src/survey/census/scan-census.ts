import { findColumn, lookUpColumn } from "../../io/table/columns.js";
import { type Field, FieldList } from "../../io/table/fields.js";
import { lookAlikeNotice } from "../../io/table/join.js";
import { type Batch, cellError, type ScanReport, type Table, type TextColumn } from "../../io/table/table.js";
import { AreawiseError, type ErrorCode } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, withRoom } from "../../numerics/vectors.js";
import type { AreaRows, AttributeRequest } from "../areas/area-rows.js";
import { AreaKey, type Guesses } from "../areas/key.js";
import { Selection } from "../areas/selection.js";
import { PairIndex } from "../design/pair-index.js";
import { AreaValues } from "./area-values.js";
import { type BinIndex, Bins, UNITS } from "./bins.js";
import { type Categorical, categoryOf, MISSING } from "./categories.js";
import { onLogScale } from "./log-covariates.js";
import type { LogScale, UnitCovariate } from "./respondents.js";

export interface CensusRequest extends Guesses {
  area: string;
  areaOption: string;
  where?: readonly string[];
  count?: string;
  persons?: string;
  denominator?: string;
  /** It is used only if the census has such a column. */
  cluster?: string;
  covariates: readonly UnitCovariate[];
  index: BinIndex;
  attributes: readonly AttributeRequest[];
}

/** All that is kept of a census. Its areas are numbered as in `bins`. */
export interface ScannedCensus {
  bins: Bins;
  /** The areas that have some units, and the number of each. */
  frame: AreaRows;
  numbers: number[];
  /** For each numeric covariate, in the order of the request: Σ persons·(x − centre)² over the census. */
  squares: Float64Array;
  /** For each covariate whose bins hold its log: Σ persons·(x − centre) in each area. */
  plainSums: Float64Array[];
  denominators: number[];
  /** Each pair of area and cluster, with its cluster's code and its units. */
  clusters?: { areas: number[]; codes: string[]; units: number[] };
  notices: Notice[];
  sha256: string | null;
}

/** Streams a census into each area's bins. A row that cannot be used is an error, or is counted in a notice. */
export function scanCensus(table: Table, request: CensusRequest): ScannedCensus {
  const scanner = new CensusScanner(table, request);
  return scanner.finish(table.scan(scanner.fields, (batch) => scanner.add(batch)));
}

class CensusScanner {
  readonly fields: FieldList;
  private readonly table: Table;
  private readonly request: CensusRequest;
  private readonly selection: Selection;
  private readonly key: AreaKey;
  private readonly bins: Bins;
  private readonly areaValues: AreaValues;
  private readonly count: Field | undefined;
  private readonly persons: Field | undefined;
  private readonly denominator: Field | undefined;
  private readonly cluster: Field | undefined;
  /** For a category, `meanings` says which of the survey's each of the census's levels is. */
  private readonly covariates: (Field & { meanings: number[] })[];
  private readonly squares: Float64Array;
  private readonly plainSums: Float64Array[];
  private readonly denominators: number[] = [];
  private readonly clusters = { pairs: new PairIndex(), units: [] as number[], levels: [] as readonly string[] };
  private readonly unplaced = { rows: 0, first: "" };
  private areas: TextColumn = { codes: new Int32Array(), levels: [], labels: [] };
  private x = new Float64Array(0);
  /** For each row of a batch: how many units it is, and how many persons each of those is. */
  private units = new Float64Array(0);
  private people = new Float64Array(0);

  constructor(table: Table, request: CensusRequest) {
    const fields = new FieldList(request);
    const numberOf = (name: string | undefined, option: string): Field | undefined =>
      name === undefined ? undefined : fields.addNumber({ column: findColumn(table, name, option), yesNo: true });
    const cluster = request.cluster === undefined ? undefined : lookUpColumn(table, request.cluster);
    this.fields = fields;
    this.table = table;
    this.request = request;
    this.selection = new Selection(table, fields, request.where, "censusWhere");
    this.key = new AreaKey(table, request, fields);
    this.bins = new Bins(request.index);
    this.areaValues = new AreaValues(table, request.attributes, fields);
    this.count = numberOf(request.count, "censusCount");
    this.persons = numberOf(request.persons, "persons");
    this.denominator = numberOf(request.denominator, "denominator");
    this.cluster = cluster === undefined ? undefined : fields.addText(cluster);
    this.covariates = request.covariates.map(({ name, kind }) => {
      const column = findColumn(table, name, "covariates");
      return {
        ...(kind === "number" ? fields.addNumber({ column, keepWords: true }) : fields.addText(column)),
        meanings: [],
      };
    });
    this.squares = new Float64Array(request.covariates.length);
    this.plainSums = request.covariates.map(() => new Float64Array(0));
  }

  add(batch: Batch): void {
    const { length } = batch;
    const size = this.request.index.coefficients.length;
    if (this.units.length < length) {
      [this.units, this.people] = [new Float64Array(length), new Float64Array(length)];
      this.x = new Float64Array(length * size);
      this.areas = { ...this.areas, codes: new Int32Array(length) };
    }
    this.place(batch);
    this.x.fill(0);
    this.request.covariates.forEach((covariate, k) => {
      if (covariate.kind === "category") this.readCategories(batch, k, covariate);
      else {
        this.readNumbers(batch, k, covariate.column, covariate.centre);
        if (covariate.log) this.takeLogs(batch, k, covariate.column, covariate.log);
      }
    });
    this.bins.add(length, this.areas.codes, this.units, this.people, this.x);
    this.areaValues.add(batch, this.areas);
    if (this.denominator) this.addDenominators(batch, this.denominator);
    if (this.cluster) this.addClusters(batch, batch.texts[this.cluster.field]);
  }

  finish(report: ScanReport): ScannedCensus {
    const { table, areas, bins, unplaced, clusters } = this;
    const notices = [...report.notices, ...this.selection.finish(), ...this.key.notices()];
    const numbers = indicesWhere(areas.levels.length, (area) => bins.totals(area)[UNITS] > 0);
    if (numbers.length === 0) {
      const message = `${table.name} has no unit with an area. Check ${mention(this.request.areaOption)}${this.count ? ` and ${mention("censusCount")}` : ""}.`;
      throw new AreawiseError("empty-file", message, { file: table.name });
    }
    const column = this.key.parts.map((part) => table.columns[part.column]).join(",");
    const lookAlikes = lookAlikeNotice(
      numbers.map((area) => areas.levels[area]),
      table.name,
      column,
    );
    if (lookAlikes) notices.push(lookAlikes);
    if (unplaced.rows > 0) {
      notices.push({
        code: "census-rows-without-area",
        message: `${counted(unplaced.rows, "row")} of ${table.name} ${unplaced.rows === 1 ? "has" : "have"} no area in column ${quoted(column)} (the first is ${unplaced.first}), and so ${unplaced.rows === 1 ? "counts" : "count"} toward no estimate.`,
      });
    }
    return {
      bins,
      frame: this.areaValues.frame(areas, numbers),
      numbers,
      squares: this.squares,
      plainSums: this.plainSums,
      denominators: this.denominators,
      clusters: this.cluster && {
        areas: clusters.pairs.first,
        codes: clusters.pairs.second.map((code) => clusters.levels[code]),
        units: clusters.units,
      },
      notices,
      sha256: report.sha256,
    };
  }

  /** Finds each row's area, units and persons. A row that is left out, or stands for nobody, gets the area -1. */
  private place(batch: Batch): void {
    const { units, people, table } = this;
    const selected = this.selection.select(batch);
    const given = this.key.read(batch, selected).areas;
    const { codes } = this.areas;
    this.areas = { codes, levels: given.levels, labels: given.labels };
    for (let row = 0; row < batch.length; row++) {
      codes[row] = selected[row] === 1 ? given.codes[row] : -1;
      if (selected[row] === 1 && given.codes[row] === -1 && this.unplaced.rows++ === 0)
        this.unplaced.first = `${table.name}, ${table.unit} ${batch.positions[row]}`;
    }
    const read = (own: Field | undefined, into: Float64Array, what: string): void => {
      if (!own) into.fill(1);
      for (let row = 0; own && row < batch.length; row++) {
        into[row] = batch.numbers[own.field][row];
        if (into[row] > 0 || codes[row] < 0) continue;
        if (into[row] !== 0)
          throw this.error(
            batch,
            row,
            own,
            String(into[row]).replace("NaN", ""),
            `is no number of ${what}. Give every row one that is not negative.`,
          );
        codes[row] = -1;
      }
    };
    read(this.count, units, "units");
    read(this.persons, people, "persons");
  }

  private readNumbers(batch: Batch, k: number, column: number, centre: number): void {
    const { x, units, people } = this;
    const { codes } = this.areas;
    const size = this.request.index.coefficients.length;
    const own = this.covariates[k];
    const values = batch.numbers[own.field];
    let squares = 0;
    for (let row = 0; row < batch.length; row++) {
      if (codes[row] < 0) continue;
      const gap = values[row] - centre;
      if (Number.isNaN(gap)) {
        const word = batch.words?.find((one) => one.row === row && one.field === own.field && !one.isMark);
        if (!word) throw this.missingCovariate(batch, row, own);
        throw this.error(
          batch,
          row,
          own,
          word.text,
          "is text, and in the survey this covariate is a number. Code it in the same way in both files.",
        );
      }
      x[row * size + column] = gap;
      squares += units[row] * people[row] * gap * gap;
    }
    this.squares[k] += squares;
  }

  /** The values as they were given are summed first, for the comparison with the survey. */
  private takeLogs(batch: Batch, k: number, column: number, log: LogScale): void {
    const { x, units, people } = this;
    const { codes, levels } = this.areas;
    const size = this.request.index.coefficients.length;
    const values = batch.numbers[this.covariates[k].field];
    const sums = withRoom(this.plainSums[k], levels.length, 0);
    this.plainSums[k] = sums;
    for (let row = 0; row < batch.length; row++) {
      if (codes[row] < 0) continue;
      sums[codes[row]] += units[row] * people[row] * x[row * size + column];
      x[row * size + column] = onLogScale(log, values[row]);
    }
  }

  private readCategories(batch: Batch, k: number, covariate: Categorical): void {
    const { x } = this;
    const { codes } = this.areas;
    const size = this.request.index.coefficients.length;
    const own = this.covariates[k];
    const { meanings } = own;
    const hasDummies = covariate.levels.length > 1;
    const text = batch.texts[own.field];
    while (meanings.length < text.levels.length) meanings.push(categoryOf(covariate, text, meanings.length));
    for (let row = 0; row < batch.length; row++) {
      if (codes[row] < 0) continue;
      const level = text.codes[row];
      const category = level < 0 ? MISSING : meanings[level];
      if (category >= 0) {
        // The first category has no column, and writes a 0 in the next one's. A branch would often be mispredicted.
        const hasColumn = Number(category > 0);
        if (hasDummies) x[row * size + covariate.column + category - hasColumn] = hasColumn;
        continue;
      }
      if (category === MISSING) throw this.missingCovariate(batch, row, own);
      const name = text.labels[level] ?? text.levels[level];
      const complaint = `is a category that no record of the survey has, so the model cannot predict it. The survey has ${listed(covariate.levels, 8)}. Merge it with one of those, or leave its rows out with ${mention("censusWhere", `${covariate.name}!=${name}`)}.`;
      throw this.error(batch, row, own, name, complaint);
    }
  }

  private addDenominators(batch: Batch, own: Field): void {
    const { denominators, areas } = this;
    while (denominators.length < areas.levels.length) denominators.push(0);
    for (let row = 0; row < batch.length; row++) {
      if (areas.codes[row] < 0) continue;
      const value = batch.numbers[own.field][row];
      if (Number.isNaN(value))
        throw this.error(batch, row, own, "", "leaves the ratio's denominator missing. Fill it in.");
      denominators[areas.codes[row]] += this.units[row] * this.people[row] * value;
    }
  }

  private addClusters(batch: Batch, { codes, levels }: TextColumn): void {
    const { pairs, units } = this.clusters;
    this.clusters.levels = levels;
    for (let row = 0; row < batch.length; row++) {
      if (this.areas.codes[row] < 0 || codes[row] < 0) continue;
      const pair = pairs.numberOf(this.areas.codes[row], codes[row]);
      units[pair] = (units[pair] ?? 0) + this.units[row];
    }
  }

  private missingCovariate(batch: Batch, row: number, own: Field): AreawiseError {
    const complaint = `leaves this covariate missing. Every unit needs every covariate: fill it in, drop the covariate, or leave such rows out with ${mention("censusWhere", `${this.table.columns[own.column]}!=`)}.`;
    return this.error(batch, row, own, "", complaint, "missing-covariate");
  }

  private error(
    batch: Batch,
    row: number,
    { column }: Field,
    value: string,
    complaint: string,
    code?: ErrorCode,
  ): AreawiseError {
    const area = this.areas.levels[this.areas.codes[row]];
    return cellError(
      this.table,
      { position: batch.positions[row], column, value },
      `in area ${quoted(area)} ${complaint}`,
      code,
    );
  }
}
