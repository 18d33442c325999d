import { findColumn } from "../../io/table/columns.js";
import { type CovariateColumn, labelledCategories, numbersOrCategories } from "../../io/table/covariate-column.js";
import type { Field } from "../../io/table/fields.js";
import { cellError, type Table, type TextColumn, type Word } from "../../io/table/table.js";
import { AreawiseError, type ErrorCode } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { pick, sum } from "../../numerics/vectors.js";
import { AreaKey } from "../areas/key.js";
import type { RecordDesign } from "../design/design.js";
import type { RecordSink } from "../design/scan.js";
import type { Respondents, UnitCovariate } from "./respondents.js";

/** The work grows with the square of the number of columns, and a census's bins with the number itself. */
const MOST_COLUMNS = 100;
const MOST_CELLS = 5e7;

/** A column's cells in the records that are kept. */
interface KeptNumbers extends Field {
  cells: number[];
}

interface KeptCodes extends KeptNumbers {
  text?: TextColumn;
}

export interface ReadRespondents {
  respondents: Respondents;
  /** An error about the value of the first record for which `isAtFault` holds, with how many there are. */
  valueError(isAtFault: (value: number) => boolean, complaint: (count: number) => string): AreawiseError | undefined;
  notices: Notice[];
}

/** Keeps the records that count toward the estimates, as the survey is scanned. */
export class RespondentReader {
  private readonly table: Table;
  private readonly design: RecordDesign;
  private readonly names: readonly string[];
  private readonly lineColumn: { name: string; option: string } | undefined;
  private readonly areas: string[] = [];
  private readonly positions: number[] = [];
  private readonly values: number[] = [];
  private readonly numbers: Partial<Record<"weight" | "persons" | "line", KeptNumbers>> = {};
  private readonly codes: Partial<Record<"strata" | "cluster", KeptCodes>> = {};
  private covariates: (KeptNumbers & { words: Word[]; labelled?: KeptCodes })[] = [];

  /** With a column of lines, each value is kept as a multiple of its own line. */
  constructor(
    table: Table,
    design: RecordDesign,
    covariates: readonly string[],
    lineColumn?: { name: string; option: string },
  ) {
    this.table = table;
    this.design = design;
    this.names = covariates;
    this.lineColumn = lineColumn;
  }

  readonly sink: RecordSink = (fields) => {
    const { table, design, lineColumn } = this;
    const key = new AreaKey(table, design, fields);
    const numbersOf = (name: string | undefined, option: string): KeptNumbers | undefined =>
      name === undefined ? undefined : { ...fields.addNumber({ column: findColumn(table, name, option) }), cells: [] };
    const codesOf = (column: number): KeptCodes => ({ ...fields.addText(column), cells: [] });
    this.numbers.weight = numbersOf(design.weight, "weight");
    this.numbers.persons = numbersOf(design.persons, "persons");
    this.numbers.line = lineColumn && numbersOf(lineColumn.name, lineColumn.option);
    for (const option of ["strata", "cluster"] as const)
      if (design[option] !== undefined) this.codes[option] = codesOf(findColumn(table, design[option], option));
    this.covariates = this.names.map((name) => {
      const column = findColumn(table, name, "covariates");
      const labelled = table.labelled?.[column] ? codesOf(column) : undefined;
      return { ...fields.addNumber({ column, keepWords: true }), cells: [], words: [], labelled };
    });
    // The scan's own outcome may already be a yes or a no, and the model needs the number.
    const column = findColumn(table, design.value[0], "value");
    const own =
      design.equals === undefined ? fields.addNumber({ column, missing: design.missing, yesNo: true }) : undefined;
    const numbers = [...Object.values(this.numbers), ...this.covariates].filter((kept) => kept !== undefined);
    const codes = [...Object.values(this.codes), ...this.covariates.map(({ labelled }) => labelled)].filter(
      (kept) => kept !== undefined,
    );
    return (rows, [outcomes], batch) => {
      const { areas } = key.read(batch, new Uint8Array(batch.length));
      const values = own ? batch.numbers[own.field].slice(0, batch.length) : outcomes;
      for (const { field, row, bound } of batch.marks) if (field === own?.field && bound) values[row] = bound.value;
      const places = new Int32Array(batch.length).fill(-1);
      for (let row = 0; row < batch.length; row++) {
        if (rows.cell[row] < 0 || Number.isNaN(outcomes[row]) || !(rows.weight[row] > 0)) continue;
        places[row] = this.values.push(values[row]) - 1;
        this.areas.push(areas.levels[areas.codes[row]]);
        this.positions.push(batch.positions[row]);
        for (const { field, cells } of numbers) cells.push(batch.numbers[field][row]);
        for (const { field, cells } of codes) cells.push(batch.texts[field].codes[row]);
      }
      for (const kept of codes) kept.text = batch.texts[kept.field];
      for (const word of batch.words ?? [])
        if (places[word.row] >= 0)
          this.covariates.find(({ field }) => field === word.field)?.words.push({ ...word, row: places[word.row] });
      this.requireRoom(numbers.length + codes.length + 3);
    };
  };

  /** Call after the scan, with each area's code in the survey, or undefined if it is unsampled. */
  finish(areas: readonly (string | undefined)[]): ReadRespondents {
    const notices: Notice[] = [];
    const read = this.covariates.map((_, k) => this.covariateColumn(k, notices));
    const values = Float64Array.from(this.values, (value, record) => value / this.lineAt(record));
    const place = new Map(areas.map((code, area) => [code, area]));
    const areaOf = this.areas.map((code) => place.get(code) ?? -1);
    const [strata, clusters] = [this.codes.strata, this.codes.cluster].map((kept) =>
      kept?.cells.map((code) => kept.text?.levels[code] ?? ""),
    );
    const groupOf =
      values.length > 0 && clusters ? clusters.map((code, record) => `${code}\n${strata?.[record] ?? ""}`) : undefined;
    const compareGroups = (a: number, b: number): number =>
      areaOf[a] - areaOf[b] || (!groupOf || groupOf[a] === groupOf[b] ? 0 : groupOf[a] < groupOf[b] ? -1 : 1);
    const order = Array.from(values.keys()).sort((a, b) => compareGroups(a, b) || values[a] - values[b]);
    const starts = Array.from(order.keys()).filter((at) => at === 0 || compareGroups(order[at - 1], order[at]) !== 0);
    const firstGroup = new Int32Array(areas.length + 1);
    for (const at of starts) firstGroup[areaOf[order[at]] + 1]++;
    for (let area = 0; area < areas.length; area++) firstGroup[area + 1] += firstGroup[area];
    const inOrder = (kept: KeptNumbers | undefined): Float64Array =>
      Float64Array.from(order, (record) => kept?.cells[record] ?? 1);
    return {
      respondents: {
        ...this.encoded(read, order),
        values: pick(values, order),
        weights: inOrder(this.numbers.weight),
        persons: inOrder(this.numbers.persons),
        firstGroup,
        firstRecord: Int32Array.from([...starts, order.length]),
        clusters: clusters && starts.map((at) => clusters[order[at]]),
      },
      valueError: (isAtFault, complaint) => {
        const record = values.findIndex(isAtFault);
        if (record < 0) return undefined;
        const column = findColumn(this.table, this.design.value[0], "value");
        return this.error(record, column, String(this.values[record]), complaint(values.filter(isAtFault).length));
      },
      notices,
    };
  }

  private lineAt(record: number): number {
    const { line } = this.numbers;
    if (!line || line.cells[record] > 0) return line?.cells[record] ?? 1;
    const complaint =
      "cannot be a line here, since each value is modelled as a multiple of its line. Give every record one above 0.";
    throw this.error(record, line.column, String(line.cells[record]), complaint);
  }

  private covariateColumn(k: number, notices: Notice[]): CovariateColumn {
    const { column, cells, words, labelled } = this.covariates[k];
    const numbers = Float64Array.from(cells);
    const read =
      (labelled?.text && labelledCategories({ ...labelled.text, codes: Int32Array.from(labelled.cells) }, numbers)) ??
      numbersOrCategories(this.table, column, numbers, words, Float64Array.from(this.positions), notices);
    const gaps = Array.from(cells.keys()).filter(
      (record) => read.values[record] === null || Number.isNaN(read.values[record]),
    );
    if (gaps.length === 0) return read;
    const others = gaps.length > 1 ? `, as it is in ${counted(gaps.length - 1, "other record")}` : "";
    const complaint = `leaves this covariate missing${others}. Every record needs every covariate: fill it in, drop the covariate, or leave such records out with ${mention("where", `${this.table.columns[column]}!=`)}.`;
    throw this.error(gaps[0], column, "", complaint, "missing-covariate");
  }

  /** Categories become indicators. The first in sorted order is the reference, so the order of rows does not matter. */
  private encoded(
    read: readonly CovariateColumn[],
    order: readonly number[],
  ): Pick<Respondents, "covariates" | "names" | "x"> {
    const names: string[] = [];
    const covariates = read.map(({ kind, values }, k): UnitCovariate => {
      const { column: own, cells, labelled } = this.covariates[k];
      const name = this.table.columns[own];
      const column = names.length;
      if (kind === "number") {
        const centre = sum(pick(values, order)) / order.length;
        names.push(name);
        return {
          name,
          column,
          kind,
          centre,
          sd: Math.sqrt(sum(pick(values, order).map((value) => (value - centre) ** 2)) / order.length),
        };
      }
      const levels = [...new Set(values as string[])].sort();
      if (levels.length < 2 || column + levels.length - 1 > MOST_COLUMNS)
        throw unusableCategories(name, levels.length, this.table.name);
      names.push(...levels.slice(1).map((level) => `${name}=${level}`));
      return {
        name,
        column,
        kind,
        levels,
        codes: levels.map((level) => (labelled ? String(cells[values.indexOf(level)]) : level)),
      };
    });
    if (names.length > MOST_COLUMNS)
      throw new AreawiseError(
        "limit-exceeded",
        `A unit-level model takes at most ${MOST_COLUMNS} coefficients. Use fewer ${mention("covariates")}.`,
      );
    const x = new Float64Array(order.length * names.length);
    covariates.forEach((covariate, k) => {
      order.forEach((record, at) => {
        const value = read[k].values[record];
        const cell = at * names.length + covariate.column;
        if (covariate.kind === "number") x[cell] = (value as number) - covariate.centre;
        else if (value !== covariate.levels[0]) x[cell + covariate.levels.indexOf(value as string) - 1] = 1;
      });
    });
    return { covariates, names, x };
  }

  private requireRoom(columns: number): void {
    if (this.values.length * columns <= MOST_CELLS) return;
    throw new AreawiseError(
      "limit-exceeded",
      `${this.table.name} has more than the ${counted(Math.floor(MOST_CELLS / columns), "record")} that a unit-level model can hold with these columns. Check that it is the survey and not the census, or use fewer ${mention("covariates")}.`,
      { file: this.table.name },
    );
  }

  private error(record: number, column: number, value: string, complaint: string, code?: ErrorCode): AreawiseError {
    const cell = { position: this.positions[record], column, value };
    return cellError(this.table, cell, `in area ${quoted(this.areas[record])} ${complaint}`, code);
  }
}

function unusableCategories(name: string, count: number, file: string): AreawiseError {
  const problem =
    count < 2
      ? `is the same in every record of ${file}, so it explains nothing. Remove it from ${mention("covariates")}.`
      : `has ${counted(count, "category", "categories")} in ${file}, and a unit-level model takes at most ${MOST_COLUMNS} coefficients. Merge categories or remove it.`;
  return new AreawiseError(
    count < 2 ? "collinear-covariates" : "limit-exceeded",
    `The covariate ${quoted(name)} ${problem}`,
    { file, column: name },
  );
}
