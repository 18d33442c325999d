import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { folded } from "../fold-text.js";
import { nearest } from "../nearest-name.js";
import { type CovariateColumn, labelledCategories, numbersOrCategories } from "./covariate-column.js";
import type { Batch, Mark, ScanRequest, Table, TextColumn, Word } from "./table.js";

type TableHeading = Pick<Table, "name" | "columns"> & Partial<Pick<Table, "descriptions">>;

/** The column of this name: exactly, else ignoring case and spaces, else by its description. */
export function lookUpColumn(table: TableHeading, name: string): number | undefined {
  const where = (names: readonly (string | undefined)[], matches: (text: string) => boolean): number[] =>
    names.flatMap((text, column) => (text !== undefined && matches(text) ? [column] : []));
  let found = where(table.columns, (text) => text === name);
  if (found.length === 0) {
    const wanted = folded(name);
    found = where(table.columns, (text) => folded(text) === wanted);
    // Only a description of several words counts. A one-word description, such as a unit, would match by accident.
    const described = found.length === 0 && wanted.includes(" ") ? (table.descriptions ?? []) : [];
    const byDescription = where(described, (text) => folded(text) === wanted);
    if (byDescription.length === 1) return byDescription[0];
  }
  if (found.length <= 1) return found[0];
  const names = found.map((column) => table.columns[column]);
  const cure = new Set(names).size === names.length ? "Write the name exactly." : "Rename all but one of them.";
  throw new AreawiseError(
    "ambiguous-input",
    `${table.name} has ${found.length} columns that ${quoted(name)} could mean: ${listed(names)} (columns ${found
      .slice(0, 5)
      .map((column) => column + 1)
      .join(", ")}). ${cure}`,
    { file: table.name, column: name },
  );
}

/** Someone who cannot open the file has no other way to learn the names, so the list is long. */
export function itsColumns({ columns }: TableHeading): string {
  return `Its columns are ${listed(columns, 50)}.`;
}

/** The column that an option names. If there is none, the error suggests the nearest name. */
export function findColumn(table: TableHeading, name: string, option: string, aside = ""): number {
  const column = lookUpColumn(table, name);
  if (column !== undefined) return column;
  const guess = nearest(name, table.columns);
  const suggestion = guess === undefined ? "" : `Did you mean ${quoted(guess)}? `;
  throw new AreawiseError(
    "unknown-column",
    `${table.name} has no column ${quoted(name)}, which ${mention(option)}${aside} names. ${suggestion}${itsColumns(table)}`,
    { file: table.name, column: name },
  );
}

export interface ColumnsRequest extends ScanRequest {
  /** Columns that are read as numbers or as categories, whichever their cells hold. */
  covariates?: readonly number[];
}

export interface NumberColumn {
  values: Float64Array;
  percent: boolean;
  /** The publisher's signs, by row. */
  marks: Map<number, Mark>;
  /** The cells of text, if the request kept them. */
  words: Word[];
}

export interface WholeColumns {
  rows: number;
  positions: Float64Array;
  numbers: NumberColumn[];
  texts: TextColumn[];
  covariates: CovariateColumn[];
  missingFound: readonly string[];
  notices: Notice[];
  sha256: string | null;
}

/** Whole columns in one scan, for tables with a row for each area. `inspect` sees each batch as it is read. */
export function readColumns(table: Table, request: ColumnsRequest, inspect?: (batch: Batch) => void): WholeColumns {
  const covariates = (request.covariates ?? []).map((column) => ({
    column,
    keepWords: true,
    published: "warned" as const,
  }));
  const labelled = covariates.map(({ column }) => column).filter((column) => table.labelled?.[column]);
  const asked = { ...request, numbers: [...request.numbers, ...covariates], texts: [...request.texts, ...labelled] };
  const positionParts: Float64Array[] = [];
  const numberParts = asked.numbers.map((): Float64Array[] => []);
  const codeParts = asked.texts.map((): Int32Array[] => []);
  const marks = asked.numbers.map(() => new Map<number, Mark>());
  const words = asked.numbers.map((): Word[] => []);
  let latest: readonly TextColumn[] = [];
  let rows = 0;
  const report = table.scan(asked, (batch) => {
    positionParts.push(batch.positions.slice(0, batch.length));
    for (const [field, values] of batch.numbers.entries()) numberParts[field].push(values.slice(0, batch.length));
    for (const [field, text] of batch.texts.entries()) codeParts[field].push(text.codes.slice(0, batch.length));
    for (const mark of batch.marks) marks[mark.field].set(rows + mark.row, { ...mark, row: rows + mark.row });
    for (const word of batch.words ?? []) words[word.field].push({ ...word, row: rows + word.row });
    inspect?.(batch);
    latest = batch.texts;
    rows += batch.length;
  });

  const notices = [...report.notices];
  const positions = joined(positionParts, new Float64Array(rows));
  const numbers = numberParts.map((parts, field) => ({
    values: joined(parts, new Float64Array(rows)),
    percent: report.percent[field],
    marks: marks[field],
    words: words[field],
  }));
  const texts = codeParts.map((parts, field) => ({
    codes: joined(parts, new Int32Array(rows)),
    levels: latest[field]?.levels ?? [],
    labels: latest[field]?.labels ?? [],
  }));
  return {
    rows,
    positions,
    numbers: numbers.slice(0, request.numbers.length),
    texts: texts.slice(0, request.texts.length),
    covariates: covariates.map(({ column }, index) => {
      const field = request.numbers.length + index;
      const { values } = numbers[field];
      const text = labelled.includes(column) ? texts[request.texts.length + labelled.indexOf(column)] : undefined;
      return (
        (text && labelledCategories(text, values)) ??
        numbersOrCategories(table, column, values, words[field], positions, notices)
      );
    }),
    missingFound: report.missingFound,
    notices,
    sha256: report.sha256,
  };
}

/** Copies the parts, one after another, into `whole`. */
export function joined<Whole extends Float64Array | Int32Array | Uint8Array>(
  parts: readonly Whole[],
  whole: Whole,
): Whole {
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
